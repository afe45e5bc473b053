// The first rows of each key, or the last, in input order. Keys end in an ordinal.
//
// A hash table settles rows for as long as their keys fit. The rows that it cannot settle are deferred.
import { after, type Block, type Blocks } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { byOrdinal } from '../by-ordinal.ts';
import { RowArena } from '../row-arena.ts';
import { DeferredRows, type DistinctRule } from './deferred.ts';

/** For a table that counts the rows of each key, in a 64-bit float. */
const COUNTER_BYTES = 8;

/** Passes rows on while their keys fit in the table. After that, the rows that it does not rule out are deferred. */
async function* firstRows(
  heap: Heap,
  memory: number,
  blocks: Blocks,
  limit: number,
  deferred: DeferredRows,
): AsyncGenerator<Block> {
  const table = new RowArena(heap, memory, { indexed: true, trim: L.ORDINAL_BYTES, extra: limit > 1 ? COUNTER_BYTES : 0 });
  const counts = heap.allocate(L.COUNTS_BYTES);
  function keep({ rows, count }: Block, mayAdd: boolean): Block {
    heap.kernel.keepFirstRows(table.address, rows, count, limit, mayAdd, counts);
    return { rows, count: heap.get(counts, L.COUNTS_KEPT) };
  }
  let isFull = false;
  try {
    for await (const block of blocks) {
      let rest = block;
      if (!isFull) {
        table.fitToHeap();
        const kept = keep(block, true);
        rest = after(block, heap.get(counts, L.COUNTS_TAKEN));
        isFull = rest.count > 0;
        yield kept;
      }
      if (isFull) deferred.add(keep(rest, false));
    }
  } finally {
    table.free();
    heap.free(counts);
  }
}

/** Holds rows in a table, which forgets those that a later one supersedes. Whenever it is full, its rows are deferred. */
async function* lastRows(heap: Heap, memory: number, blocks: Blocks, deferred: DeferredRows): AsyncGenerator<Block> {
  const table = new RowArena(heap, memory, { indexed: true, trim: L.ORDINAL_BYTES, extra: 1 });
  function* liveRows(): Generator<Block> {
    for (const { rows, count } of table.rows()) yield { rows, count: heap.kernel.keepLiveRows(rows, count) };
  }
  function deferAll(): void {
    for (const block of liveRows()) deferred.add(block);
    table.clear();
  }
  try {
    for await (const block of blocks) {
      for (let rest = block; rest.count > 0; ) {
        table.fitToHeap();
        rest = after(rest, heap.kernel.keepLastRows(table.address, rest.rows, rest.count));
        if (rest.count === 0) break;
        if (table.count === 0) table.enlargeFor(rest.rows);
        else deferAll();
      }
    }
    if (deferred.isEmpty) yield* liveRows();
    else deferAll();
  } finally {
    table.free();
  }
}

async function* keptRows(workspace: Workspace, memory: number, blocks: Blocks, rule: DistinctRule): AsyncGenerator<Block> {
  const { heap } = workspace;
  const { keep } = rule;
  const deferred = new DeferredRows(workspace, memory, rule);
  try {
    yield* keep === 'last'
      ? lastRows(heap, memory / 2, blocks, deferred)
      : firstRows(heap, memory / 2, blocks, keep.first, deferred);
    yield* deferred.kept();
  } finally {
    deferred.free();
  }
}

/** The rows come out in input order, with keys that restore it: their partition's prefix and their ordinal. */
export function distinctBlocks(workspace: Workspace, memory: number, blocks: Blocks, rule: DistinctRule): AsyncGenerator<Block> {
  return byOrdinal(workspace.heap, keptRows(workspace, memory, blocks, rule), rule.prefix);
}
