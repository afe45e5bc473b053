// Reads zstd: streams, and the blocks that Parquet's pages are.
import type { Workspace } from '../../../runtime/workspace.ts';
import { CHUNK, type Chunks } from '../../chunks.ts';
import { badData, type ReserveWindow } from '../compression.ts';
import { FrameDecoder } from './frames.ts';

const NOTHING: Buffer = Buffer.alloc(0);

/** Gives the decoder some bytes a piece at a time, and stops at each batch that it has started. */
function* batchesIn(decoder: FrameDecoder, bytes: Uint8Array): Generator<void> {
  for (let at = 0; at < bytes.length; at += CHUNK) {
    decoder.append(bytes.subarray(at, at + CHUNK));
    while (decoder.startBatch()) yield;
  }
}

/** Whether a promise is still pending after a turn of the event loop, as a read from an idle pipe is. */
function stalls(promise: Promise<unknown>): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const turn = setImmediate(resolve, true);
    promise.then(() => resolve(false), reject).finally(() => clearImmediate(turn));
  });
}

/** Decodes every frame. It keeps one batch back, so that a worker can decode the next while the reader takes that one. */
export async function* decompress(
  source: Chunks,
  name: string,
  workspace: Workspace,
  reserveWindow: ReserveWindow = (size) => size,
): AsyncGenerator<Buffer> {
  const chunks = source[Symbol.asyncIterator]();
  const decoder = new FrameDecoder(workspace, name, reserveWindow);
  const free = workspace.defer(() => decoder.free());
  let ready = NOTHING;
  let isWaiting = false;
  try {
    while (true) {
      const next = chunks.next();
      if (ready.length > 0 && (await stalls(next))) {
        isWaiting = true;
        yield ready;
        [ready, isWaiting] = [NOTHING, false];
      }
      const { done, value } = await next;
      // The decoder is freed once the work has stopped, so this check follows every wait.
      await workspace.yieldAndCheckAbort();
      if (done) break;
      for (const _ of batchesIn(decoder, value)) {
        if (ready.length > 0) yield ready;
        await workspace.yieldAndCheckAbort();
        ready = decoder.finishBatch();
      }
    }
    if (ready.length > 0) yield ready;
    decoder.end();
  } finally {
    free();
    // A source that is waiting for input would not answer; its owner closes it.
    const closing = Promise.resolve(chunks.return?.()).catch(() => {});
    if (!isWaiting) await closing;
  }
}

/** Decodes a block of a known size into `output`, which has that size. */
export function decompressBlock(workspace: Workspace, block: Uint8Array, output: Buffer, name: string): void {
  const decoder = new FrameDecoder(workspace, name, () => output.length);
  try {
    let size = 0;
    for (const _ of batchesIn(decoder, block)) {
      const batch = decoder.finishBatch();
      if (size + batch.length > output.length) throw badData(name, 'zstd', 'is damaged (it is longer than it claims)');
      // Unlike `set`, `fill` is a plain memcpy even in shared memory.
      if (batch.length > 0) output.fill(batch, size, size + batch.length);
      size += batch.length;
    }
    decoder.end();
    if (size < output.length) throw badData(name, 'zstd', 'is damaged (it is shorter than it claims)');
  } finally {
    decoder.free();
  }
}
