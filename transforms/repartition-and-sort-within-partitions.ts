import type { Key } from '../lib/keys/key.ts';
import type { Partitioner } from '../lib/keys/partitioners.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { placementBy } from '../lib/streams/keyed/partitioning.ts';
import { type SortWithinOptions, sortingPartitions } from '../lib/streams/keyed/sorting.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/** `partitionBy` and `sortWithinPartition` in one stream, with the order, ties, memory and clean-up of the latter. */
export function repartitionAndSortWithinPartitions<K = Key, V = unknown>(
  partitioner: number | Partitioner<K>,
  options: SortWithinOptions<K, V> = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  const name = 'repartitionAndSortWithinPartitions';
  return sortingPartitions(name, options, placementBy(partitioner, name));
}
