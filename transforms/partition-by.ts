import type { Key } from '../lib/keys/key.ts';
import type { Partitioner } from '../lib/keys/partitioners.ts';
import { checkEntry, type Entry, movedTo } from '../lib/objects/entry.ts';
import { mapping, type Operator } from '../lib/objects/operator.ts';
import { checkedPartitioner } from '../lib/objects/partitioning.ts';

/**
 * Labels each entry with the partition of its key, in order, and holds nothing. A number means that many murmur3
 * partitions; with no argument it is `RPART_PARALLELISM`, else the number of cores.
 */
export function partitionBy<K extends Key = Key, V = unknown>(partitioner?: number | Partitioner<K>): Operator<Entry<K, V>> {
  const { numPartitions, getPartition } = checkedPartitioner(partitioner, 'partitionBy');
  return mapping((entry: Entry<K, V>) => movedTo(entry, getPartition(checkEntry(entry, 'partitionBy').key), numPartitions));
}
