// Which reduce task gets a row.
//
// A result with several partitions is shared out by partition, so that one task writes all of a part file. A result
// with one is shared out by key, or by split where no rows need be together, and the driver merges what comes back.
import { keyAt, keySize } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import { ORDINAL_BYTES } from '../kernel/opcodes.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { isSingle } from '../plan/partitioning.ts';
import type { TaskSpec } from './task-spec.ts';

/** Not that of the partitioners, or an input that is one hash partition would all go one way. */
const SEED = 0;

/** How many reduce tasks could have anything to do. */
export function usefulReducers({ result, groups }: JobPlan, splits: number): number {
  const { partitioner } = result;
  if (splits === 0) return 1;
  if (isSingle(result))
    return groups === undefined ? splits : groups !== 'keyWithoutOrdinal' && groups.columns === 0 ? 1 : Infinity;
  if (partitioner.type === 'range') return partitioner.bounds.length + 1;
  return 'partitions' in partitioner ? partitioner.partitions : Infinity;
}

/** Returns what gives the reducer of each row of a split. */
export function router(heap: Heap, { result, groups }: JobPlan, spec: TaskSpec, split: number): (row: number) => number {
  const { reducers, splits } = spec;
  const byHash = (key: number, size: number): number => (heap.kernel.murmur3(key, size, SEED) >>> 0) % reducers;
  const byColumns =
    (columns: number) =>
    (row: number): number =>
      byHash(keyAt(heap, row), heap.kernel.prefixSize(keyAt(heap, row), columns, 0));
  if (result.prefix.bytes > 0) return (row) => heap.view.getInt32(keyAt(heap, row)) % reducers;
  if (result.prefix.columns > 0) return byColumns(result.prefix.columns);
  if (groups === 'keyWithoutOrdinal') return (row) => byHash(keyAt(heap, row), keySize(heap, row) - ORDINAL_BYTES);
  if (groups) return byColumns(groups.columns);
  // Earlier splits go to earlier reducers, which win ties in the merge, so equal keys stay in input order.
  const reducer = Math.floor((split * reducers) / splits.length);
  return () => reducer;
}
