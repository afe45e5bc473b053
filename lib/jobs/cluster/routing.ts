// Which reduce task gets a row.
//
// A result with several partitions is shared out by partition, so that one task writes all of a part file. A result
// with one is shared out by key, or by split where no rows need be together, and the driver merges what comes back.
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout.ts';
import { isSingle } from '../placing.ts';
import type { Recipe } from '../recipe.ts';
import type { Work } from './work.ts';

/** Not that of the partitioners, or an input that is one hash partition would all go one way. */
const SEED = 0;

/** How many reduce tasks could have anything to do. */
export function usefulReducers({ result, groups }: Recipe, splits: number): number {
  const { partitioner } = result;
  if (splits === 0) return 1;
  if (isSingle(result)) return groups === undefined ? splits : groups !== 'tailed' && groups.columns === 0 ? 1 : Infinity;
  if (partitioner.type === 'range') return partitioner.bounds.length + 1;
  return 'partitions' in partitioner ? partitioner.partitions : Infinity;
}

/** Returns what gives the reducer of each row of a split. */
export function router(heap: Heap, { result, groups }: Recipe, work: Work, split: number): (row: number) => number {
  const { reducers, splits } = work;
  const hashed = (key: number, size: number): number => (heap.kernel.murmur3(key, size, SEED) >>> 0) % reducers;
  const byColumns =
    (columns: number) =>
    (row: number): number =>
      hashed(heap.get(row, L.ROW_KEY), heap.kernel.prefixSize(heap.get(row, L.ROW_KEY), columns, 0));
  if (result.prefix.bytes > 0) return (row) => heap.view.getInt32(heap.get(row, L.ROW_KEY)) % reducers;
  if (result.prefix.columns > 0) return byColumns(result.prefix.columns);
  if (groups === 'tailed') return (row) => hashed(heap.get(row, L.ROW_KEY), heap.get(row, L.ROW_KEY_SIZE) - L.TAIL_BYTES);
  if (groups) return byColumns(groups.columns);
  // Earlier splits go to earlier reducers, which win ties in the merge, so equal keys stay in input order.
  const reducer = Math.floor((split * reducers) / splits.length);
  return () => reducer;
}
