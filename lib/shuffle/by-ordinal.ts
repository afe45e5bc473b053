// Restores the order of the input, for rows whose keys end in an ordinal.
import type { Block, Blocks } from '../kernel/blocks.ts';
import { type Heap, Region } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';

/** Gives rows the keys that restore input order, within the partition that the first `prefix` bytes name. */
export async function* byOrdinal(heap: Heap, blocks: Blocks, prefix: number): AsyncGenerator<Block> {
  const keys = new Region(heap);
  try {
    for await (const block of blocks) {
      heap.kernel.useOrdinalKeys(block.rows, block.count, prefix, keys.ensure(block.count * (prefix + L.ORDINAL_BYTES)));
      yield block;
    }
  } finally {
    keys.free();
  }
}
