// The first row of each key, in input order. Keys end in an ordinal.
import { after, type Block, type Blocks, endOf, filterBlock, HeldKey } from '../kernel/blocks.ts';
import { type Heap, Region } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { RowArena } from './row-arena.ts';
import { Sorter, sortBlocks } from './sort/sorter.ts';

/** Gives rows the keys that restore input order, within the partition that the first `prefix` bytes name. */
export async function* byOrdinal(heap: Heap, blocks: Blocks, prefix: number): AsyncGenerator<Block> {
  const keys = new Region(heap);
  try {
    for await (const block of blocks) {
      let key = keys.ensure(block.count * (prefix + L.ORDINAL_BYTES));
      for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
        const end = heap.kernel.putOrdinalKey(key, row, prefix);
        heap.set(row, L.ROW_KEY, key);
        heap.set(row, L.ROW_KEY_SIZE, end - key);
        key = end;
      }
      yield block;
    }
  } finally {
    keys.free();
  }
}

async function* firstOfEachKey(heap: Heap, sorted: Blocks): AsyncGenerator<Block> {
  const key = new HeldKey(heap);
  try {
    for await (const block of sorted) yield filterBlock(heap, block, (row) => key.advance(row, L.ORDINAL_BYTES));
  } finally {
    key.free();
  }
}

/** Passes rows on while their keys fit in the table. Once it is full, rows with new keys go to `later`. */
async function* whileKeysFit(heap: Heap, table: RowArena, blocks: Blocks, later: Sorter): AsyncGenerator<Block> {
  let full = false;
  for await (const block of blocks) {
    const frames = table.framesFor(block);
    const isNew = (_: number, index: number): boolean => heap.get(frames, index * 4) === 0;
    const taken: number = full ? 0 : heap.kernel.addKeys(table.address, block.rows, block.count, frames);
    if (taken > 0) yield filterBlock(heap, { rows: block.rows, count: taken }, isNew);
    full ||= taken < block.count;
    if (!full) continue;
    const rest = after(block, taken);
    heap.kernel.findRows(table.address, rest.rows, rest.count, frames);
    await later.add(filterBlock(heap, rest, isNew));
  }
}

/** The rows come out with ordinal keys, and in input order within each partition. */
export async function* distinctBlocks(
  workspace: Workspace,
  memory: number,
  blocks: Blocks,
  prefix: number,
): AsyncGenerator<Block> {
  const { heap } = workspace;
  const table = new RowArena(heap, memory / 2, { indexed: true, trim: L.ORDINAL_BYTES });
  const later = new Sorter(workspace, memory / 2);
  try {
    yield* byOrdinal(heap, whileKeysFit(heap, table, blocks, later), prefix);
    table.free();
    if (later.count > 0) yield* sortBlocks(workspace, memory / 2, byOrdinal(heap, firstOfEachKey(heap, later.sorted()), prefix));
  } finally {
    table.free();
    later.free();
  }
}
