import type { Key } from '../lib/keys/key.ts';
import { partitionCount } from '../lib/runtime/checks.ts';
import { checkEntry, type Entry, movedTo } from '../lib/streams/entry.ts';
import { mapping } from '../lib/streams/node/mapping.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { placeRows } from '../lib/streams/rows/row-batch.ts';

/** Deals the entries round the partitions, the first to partition 0. It only relabels: order stays, and nothing is held. */
export function repartition<K = Key, V = unknown>(numPartitions: number): Operator<Entry<K, V>, Entry<K, V>> {
  partitionCount(numPartitions ?? 0, 'repartition');
  let count = 0;
  return mapping({
    chunk: (entry: Entry<K, V>) => movedTo(checkEntry(entry, 'repartition'), count++ % numPartitions, numPartitions),
    rows: (rows) => rows.labels && placeRows(rows, numPartitions, (index) => (count + index) % numPartitions),
    onRowsTaken: (taken) => (count += taken),
  });
}
