// Reads zstd: streams of frames, and the blocks that Parquet pages are.
import { formatSize } from '../../../sizes.ts';
import type { Chunks } from '../../chunks.ts';
import { badData, type ReserveWindow, USUAL_WINDOW } from '../compression.ts';
import { type Decoded, decodeChunks, type StreamDecoder, tooLarge } from '../stream-decoder.ts';
import { LARGEST_WINDOW, ZstdError, zstdDecoder } from './decoder.ts';
import { headerSize, isDataFrame, isSkippableFrame, LONGEST_HEADER, parseHeader, setWindow } from './frame-header.ts';

function named(name: string, error: unknown): unknown {
  return error instanceof ZstdError ? badData(name, 'zstd', error.message) : error;
}

/**
 * Decodes one frame after another. A window takes memory only as it fills, so a frame whose window is too large is
 * refused only if its content is too large as well.
 */
class FrameDecoder implements StreamDecoder {
  readonly #name: string;
  readonly #reserveWindow: ReserveWindow;
  readonly #decoder = zstdDecoder.get();
  readonly #context = this.#decoder.createContext();
  readonly #header = Buffer.alloc(LONGEST_HEADER);
  #headerFilled = 0;
  #maxWindow = 0;
  /** The frame whose header has been read, until its end. */
  #frame: { window: number; written: number } | undefined;

  constructor(name: string, reserveWindow: ReserveWindow) {
    this.#name = name;
    this.#reserveWindow = reserveWindow;
  }

  decode(input: Buffer, output: Buffer): Decoded {
    try {
      const frame = this.#frame;
      if (!frame) return { read: this.#readHeader(input, output), written: 0 };
      const progress = this.#decoder.decodeStream(this.#context, input, output);
      frame.written += progress.written;
      this.#checkWindow(frame.window, frame.written);
      if (progress.endsFrame) this.#frame = undefined;
      return progress;
    } catch (error) {
      throw named(this.#name, error);
    }
  }

  /** Gathers a header, which chunks may cut anywhere. Returns how many bytes it took. */
  #readHeader(input: Buffer, output: Buffer): number {
    const missing = (): number => headerSize(this.#header.subarray(0, this.#headerFilled)) - this.#headerFilled;
    const read = input.copy(this.#header, this.#headerFilled, 0, missing());
    this.#headerFilled += read;
    if (missing() > 0) return read;
    const header = this.#header.subarray(0, this.#headerFilled);
    this.#headerFilled = 0;
    this.#frame = { window: isSkippableFrame(header) ? 0 : this.#fitWindow(header), written: 0 };
    this.#decoder.decodeStream(this.#context, header, output);
    return read;
  }

  /** Returns the window that a frame asks for, and makes its header ask for no more than can be used. */
  #fitWindow(header: Buffer): number {
    if (!isDataFrame(header)) throw new ZstdError('is damaged (there is more after its end)');
    const { window, contentSize } = parseHeader(header);
    const needed = Math.min(window, contentSize ?? window, LARGEST_WINDOW);
    this.#maxWindow = Math.max(this.#reserveWindow(needed), USUAL_WINDOW);
    this.#checkWindow(window, contentSize ?? 0);
    if (window > this.#maxWindow) setWindow(header, this.#maxWindow);
    return window;
  }

  #checkWindow(window: number, contentSize: number): void {
    const needed = Math.min(window, contentSize);
    if (needed <= this.#maxWindow) return;
    const pipe = 'pipe it through zstd -dc --long=31';
    const advice = window > LARGEST_WINDOW ? pipe : `raise --memory, or ${pipe}`;
    throw tooLarge(this.#name, 'zstd', `a window of ${formatSize(window)}`, this.#maxWindow, advice);
  }

  end(): void {
    if (this.#frame || this.#headerFilled > 0) throw badData(this.#name, 'zstd', 'is cut off');
  }

  close(): void {
    this.#decoder.freeContext(this.#context);
  }
}

/** Decodes every frame. Beside half a megabyte of buffers, it holds the frame's window. */
export function decompress(source: Chunks, name: string, reserveWindow: ReserveWindow = (size) => size): Chunks {
  return decodeChunks(source, () => new FrameDecoder(name, reserveWindow));
}

/** Decodes a block of a known size into `output`, which has that size. It holds a copy of both meanwhile. */
export function decompressBlock(block: Uint8Array, output: Uint8Array, name: string): void {
  try {
    zstdDecoder.get().decodeBlock(block, output);
  } catch (error) {
    throw named(name, error);
  }
}
