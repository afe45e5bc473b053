// Drives a decoder that works on the main thread, in steps that are short enough for the event loop.
import { RpartError } from '../../errors.ts';
import { formatSize } from '../../sizes.ts';
import { release } from '../../system/buffers.ts';
import { CHUNK, type Chunks } from '../chunks.ts';

const YIELD_MS = 8;

/** How many bytes one step of a decoder took and gave. */
export interface Decoded {
  read: number;
  written: number;
}

export interface StreamDecoder {
  /** Decodes from the start of `input` to the start of `output`. Empty input asks only for output that did not fit before. */
  decode(input: Buffer, output: Buffer): Decoded;
  /** Throws unless the input may end here. */
  end(): void;
  close(): void;
}

/** `need` names the buffer and its size, as in "a window of 1 GB". */
export function tooLarge(name: string, compression: string, need: string, allowed: number, advice: string): RpartError {
  const message = `${name}: the ${compression} data needs ${need}, and there is room for ${formatSize(allowed)}; ${advice}`;
  return new RpartError('OUT_OF_MEMORY', message, { file: name });
}

/** Gives the output in one buffer, again and again. The decoder is opened when the first chunk is asked for. */
export async function* decodeChunks(source: Chunks, open: () => StreamDecoder): AsyncGenerator<Buffer> {
  const output = Buffer.allocUnsafeSlow(CHUNK);
  const decoder = open();
  let lastYield = Date.now();
  try {
    for await (let input of source) {
      for (let size = 0, hasMore = true; hasMore; ) {
        const { read, written } = decoder.decode(input, output.subarray(size));
        input = input.subarray(read);
        size += written;
        const isFull = size === output.length;
        hasMore = input.length > 0 || isFull;
        if (isFull || (!hasMore && size > 0)) {
          yield output.subarray(0, size);
          size = 0;
        }
        // Padding and empty frames give no output, so the reader cannot be relied on to pause.
        if (Date.now() - lastYield >= YIELD_MS) {
          await new Promise(setImmediate);
          lastYield = Date.now();
        }
      }
    }
    decoder.end();
    release(output);
  } finally {
    decoder.close();
  }
}
