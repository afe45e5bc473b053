import type { Key } from '../lib/keys/key.ts';
import type { Partitioner } from '../lib/keys/partitioners.ts';
import { checkEntry, type Entry, movedTo } from '../lib/streams/entry.ts';
import { checkedPartitioner } from '../lib/streams/keyed/partitioning.ts';
import { mapping, type Operator } from '../lib/streams/node/operator.ts';

/**
 * Labels each entry with the partition of its key, in order, and holds nothing. A number means that many murmur3
 * partitions; with no argument it is `RPART_PARALLELISM`, else the number of cores.
 */
export function partitionBy<K extends Key = Key, V = unknown>(partitioner?: number | Partitioner<K>): Operator<Entry<K, V>> {
  const { numPartitions, getPartition } = checkedPartitioner(partitioner, 'partitionBy');
  return mapping((entry: Entry<K, V>) => movedTo(entry, getPartition(checkEntry(entry, 'partitionBy').key), numPartitions));
}
