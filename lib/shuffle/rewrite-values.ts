// Changes the text of some rows in JavaScript, for cases too rare to be worth the kernel's code.
import { type Block, type Blocks, endOf, nextRow } from '../kernel/blocks.ts';
import { type Heap, Region } from '../kernel/heap.ts';
import { ROW_VALUE, ROW_VALUE_SIZE } from '../kernel/layout/index.ts';

/** Passes blocks on, with a new value in each row for which `rewrite` has one. */
export async function* rewriteValues(
  heap: Heap,
  blocks: Blocks,
  rewrite: (row: number) => string | undefined,
): AsyncGenerator<Block> {
  const texts = new Region(heap);
  try {
    for await (const block of blocks) {
      const changes = new Map<number, Buffer>();
      for (let row = block.rows; row < endOf(block); row = nextRow(row)) {
        const text = rewrite(row);
        if (text !== undefined) changes.set(row, Buffer.from(text));
      }
      let at = texts.ensure([...changes.values()].reduce((size, { length }) => size + length, 0));
      for (const [row, bytes] of changes) {
        heap.set(row, ROW_VALUE, at);
        heap.set(row, ROW_VALUE_SIZE, bytes.length);
        at = heap.write(at, bytes);
      }
      yield block;
    }
  } finally {
    texts.free();
  }
}
