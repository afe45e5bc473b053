// Merges sorted blocks.
import { BLOCK_ROWS, type Block, endOf } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';

/** An order that is not that of the keys. Each row is decoded once. */
export interface RowOrder<T = unknown> {
  decode(row: number): T;
  compare(a: T, b: T): number;
}

/** Ties go to the earlier source. No source may yield an empty block. */
export function* mergeBlocks(heap: Heap, sources: Iterator<Block>[], order?: RowOrder): Generator<Block> {
  const merge = heap.allocateZeroed(L.MERGE_BYTES);
  const cursors = heap.allocate(sources.length * L.CURSOR_BYTES);
  const tree = heap.allocate(sources.length * L.NODE_BYTES);
  const rows = heap.allocate(BLOCK_ROWS * L.ROW_BYTES);
  const decoded: ({ row: number; value: unknown } | undefined)[] = [];
  const rowOf = (index: number): number => heap.get(cursors + index * L.CURSOR_BYTES, L.CURSOR_ROW);

  function refill(index: number): void {
    const next = (sources[index] as Iterator<Block>).next();
    heap.set(cursors + index * L.CURSOR_BYTES, L.CURSOR_ROW, next.done ? 0 : next.value.rows);
    heap.set(cursors + index * L.CURSOR_BYTES, L.CURSOR_END, next.done ? -1 : endOf(next.value));
    heap.set(cursors + index * L.CURSOR_BYTES, L.CURSOR_TOUCHED, 0);
    decoded[index] = undefined;
  }

  function current(index: number): unknown {
    if (decoded[index]?.row !== rowOf(index)) decoded[index] = { row: rowOf(index), value: order?.decode(rowOf(index)) };
    return decoded[index]?.value;
  }

  const compareCursors = (a: number, b: number): number => Math.sign(order?.compare(current(a), current(b)) ?? 0);
  try {
    heap.set(merge, L.MERGE_COUNT, sources.length);
    heap.set(merge, L.MERGE_CURSORS, cursors);
    heap.set(merge, L.MERGE_TREE, tree);
    heap.set(merge, L.MERGE_BY_HOST, order ? 1 : 0);
    for (let index = 0; index < sources.length; index++) refill(index);
    heap.host.compareCursors = compareCursors;
    heap.kernel.startMerge(merge);
    while (true) {
      heap.host.compareCursors = compareCursors;
      const count = heap.kernel.mergeRows(merge, rows, BLOCK_ROWS);
      if (count === 0) return;
      yield { rows, count };
      const winner = heap.get(tree, L.NODE_CURSOR);
      if (rowOf(winner) === heap.get(cursors + winner * L.CURSOR_BYTES, L.CURSOR_END)) refill(winner);
    }
  } finally {
    for (const source of sources) source.return?.();
    heap.free(merge, cursors, tree, rows);
  }
}
