import type { Key } from '../lib/keys/key.ts';
import type { Partitioner } from '../lib/keys/partitioners.ts';
import { type Entry, movedTo } from '../lib/objects/entry.ts';
import type { Operator } from '../lib/objects/operator.ts';
import { checkedPartitioner } from '../lib/objects/partitioning.ts';
import { type SortWithinOptions, sortingPartitions } from '../lib/objects/sorting.ts';

/** `partitionBy` and `sortWithinPartition` in one stream, with the order, ties, memory and clean-up of the latter. */
export function repartitionAndSortWithinPartitions<K = Key, V = unknown>(
  partitioner: number | Partitioner<K>,
  options: SortWithinOptions<K, V> = {},
): Operator<Entry<K, V>> {
  const name = 'repartitionAndSortWithinPartitions';
  const { numPartitions, getPartition } = checkedPartitioner(partitioner, name);
  return sortingPartitions(name, options, (entry) => movedTo(entry, getPartition(entry.key), numPartitions));
}
