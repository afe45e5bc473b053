import type { Key } from '../lib/keys/key.ts';
import { type Entry, entryOf } from '../lib/streams/entry.ts';
import { type SortWithinOptions, sortingPartitions } from '../lib/streams/keyed/sorting.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/**
 * Gives the partitions in ascending order, each one sorted. Ties keep their input order.
 *
 * Nothing comes out until the input ends. What outgrows `memory` is spilled, and removed when the stream ends or
 * is destroyed.
 */
export function sortWithinPartition<K = Key, V = unknown>(
  options: SortWithinOptions<K, V> = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  return sortingPartitions('sortWithinPartition', options, {
    entry: (entry) => entryOf(entry.key, entry.value, entry),
    rows: (rows) => rows,
  });
}
