// Rows as lines of text.

import { CHUNK } from '../../formats/chunks.ts';
import { after, type Blocks, endOf, nextRow, valueAt, valueSize } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';

const ROW_END = Buffer.from('\n');

/** Each chunk is borrowed, and is whole lines unless a row is larger than a chunk. No row waits for the next block. */
export async function* asLines(heap: Heap, blocks: Blocks): AsyncGenerator<Buffer> {
  const start = heap.allocate(CHUNK);
  let at = start;
  function take(): Buffer {
    const chunk = heap.slice(start, at - start);
    at = start;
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
      if (at > start) yield take();
    }
  } finally {
    heap.free(start);
  }
}

/** The rows of each block as one borrowed chunk, with a short ASCII text before and after every row. */
export async function* asFramedRows(heap: Heap, blocks: Blocks, opening: string, closing: string): AsyncGenerator<Buffer> {
  const text = new Region(heap, CHUNK);
  function putAscii(at: number, ascii: string): number {
    for (let index = 0; index < ascii.length; index++) heap.bytes[at + index] = ascii.charCodeAt(index);
    return at + ascii.length;
  }
  try {
    for await (const block of blocks) {
      let size = block.count * (opening.length + closing.length);
      for (let row = block.rows; row < endOf(block); row = nextRow(row)) size += valueSize(heap, row);
      let at = text.ensure(size);
      for (let row = block.rows; row < endOf(block); row = nextRow(row))
        at = putAscii(heap.kernel.copy(putAscii(at, opening), valueAt(heap, row), valueSize(heap, row)), closing);
      if (size > 0) yield heap.slice(text.at, size);
    }
  } finally {
    text.free();
  }
}
