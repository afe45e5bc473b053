import { RpartError } from '../lib/errors.ts';
import type { Key } from '../lib/keys/key.ts';
import { partitionCount } from '../lib/runtime/checks.ts';
import { checkEntry, type Entry, movedTo } from '../lib/streams/entry.ts';
import { mapping, type Operator } from '../lib/streams/node/operator.ts';
import { repartition } from './repartition.ts';

/**
 * Joins neighbouring partitions as Spark does, so that there are no more than `numPartitions`. With `shuffle` it is
 * `repartition`. It only relabels: order stays, and nothing is held.
 */
export function coalesce<K = Key, V = unknown>(
  numPartitions: number,
  options: { shuffle?: boolean } = {},
): Operator<Entry<K, V>> {
  partitionCount(numPartitions ?? 0, 'coalesce');
  if (options.shuffle) return repartition(numPartitions);
  return mapping((entry: Entry<K, V>) => {
    const { partition = 0, numPartitions: parents = 1 } = checkEntry(entry, 'coalesce');
    if (partition >= parents)
      throw new RpartError('BAD_INPUT', 'coalesce needs the numPartitions of each entry that has a partition');
    if (parents <= numPartitions) return entry;
    // The last i for which floor(i * parents / numPartitions) <= partition.
    return movedTo(entry, Math.ceil(((partition + 1) * numPartitions) / parents) - 1, numPartitions);
  });
}
