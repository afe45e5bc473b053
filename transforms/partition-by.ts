import type { Key } from '../lib/keys/key.ts';
import type { Partitioner } from '../lib/keys/partitioners.ts';
import { checkEntry, type Entry } from '../lib/streams/entry.ts';
import { placementBy } from '../lib/streams/keyed/partitioning.ts';
import { mapping } from '../lib/streams/node/mapping.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/**
 * Labels each entry with the partition of its key, in order, and holds nothing. A number means that many murmur3
 * partitions; with no argument it is `RPART_PARALLELISM`, else the number of cores.
 */
export function partitionBy<K extends Key = Key, V = unknown>(
  partitioner?: number | Partitioner<K>,
): Operator<Entry<K, V>, Entry<K, V>> {
  const placement = placementBy(partitioner, 'partitionBy');
  return mapping({ chunk: (entry: Entry<K, V>) => placement.entry(checkEntry(entry, 'partitionBy')), rows: placement.rows });
}
