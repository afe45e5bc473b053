import type { Key } from '../lib/keys/key.ts';
import { partitionCount } from '../lib/runtime/checks.ts';
import { checkEntry, type Entry, movedTo } from '../lib/streams/entry.ts';
import { mapping, type Operator } from '../lib/streams/node/operator.ts';

/** Deals the entries round the partitions, the first to partition 0. It only relabels: order stays, and nothing is held. */
export function repartition<K = Key, V = unknown>(numPartitions: number): Operator<Entry<K, V>> {
  partitionCount(numPartitions ?? 0, 'repartition');
  let count = 0;
  return mapping((entry: Entry<K, V>) => movedTo(checkEntry(entry, 'repartition'), count++ % numPartitions, numPartitions));
}
