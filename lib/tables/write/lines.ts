// Rows as lines of text.

import { CHUNK } from '../../formats/chunks.ts';
import { after, type Blocks, valueAt, valueSize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';

/** Rows that trickle in are passed on after this long, without waiting for a whole chunk. */
const LINGER_MS = 10;
const ROW_END = Buffer.from('\n');

/** Each chunk is borrowed, and is whole lines unless a row is larger than a chunk. */
export async function* asLines(heap: Heap, blocks: Blocks): AsyncGenerator<Buffer> {
  const start = heap.allocate(CHUNK);
  let at = start;
  let lastTaken = Date.now();
  function take(): Buffer {
    const chunk = heap.slice(start, at - start);
    [at, lastTaken] = [start, Date.now()];
    return chunk;
  }
  try {
    for await (const block of blocks) {
      for (let rest = block; rest.count > 0; ) {
        rest = after(rest, heap.kernel.packRows(rest.rows, rest.count, at, start + CHUNK, true));
        at = heap.kernel.lastPassEnd();
        if (rest.count === 0) break;
        if (at > start) {
          yield take();
        } else {
          yield* [heap.slice(valueAt(heap, rest.rows), valueSize(heap, rest.rows)), ROW_END];
          rest = after(rest, 1);
        }
      }
      if (at > start && Date.now() - lastTaken >= LINGER_MS) yield take();
    }
    if (at > start) yield take();
  } finally {
    heap.free(start);
  }
}
