import { RpartError } from '../lib/errors.ts';
import type { Key } from '../lib/keys/key.ts';
import { partitionCount } from '../lib/runtime/checks.ts';
import { checkOptionNames } from '../lib/runtime/options.ts';
import { checkEntry, type Entry, movedTo } from '../lib/streams/entry.ts';
import { mapping } from '../lib/streams/node/mapping.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { placeRows } from '../lib/streams/rows/row-batch.ts';
import { repartition } from './repartition.ts';

/**
 * Joins neighbouring partitions as Spark does, so that there are no more than `numPartitions`. With `shuffle` it is
 * `repartition`. It only relabels: order stays, and nothing is held.
 */
export function coalesce<K = Key, V = unknown>(
  numPartitions: number,
  options: { shuffle?: boolean } = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  partitionCount(numPartitions ?? 0, 'coalesce');
  checkOptionNames(options, ['shuffle'], 'coalesce');
  if (options.shuffle) return repartition(numPartitions);
  // The last i for which floor(i * parents / numPartitions) <= partition.
  const groupOf = (partition: number, parents: number): number => Math.ceil(((partition + 1) * numPartitions) / parents) - 1;
  return mapping({
    chunk(entry: Entry<K, V>) {
      const { partition = 0, numPartitions: parents = 1 } = checkEntry(entry, 'coalesce');
      if (partition >= parents)
        throw new RpartError('BAD_INPUT', 'coalesce needs the numPartitions of each entry that has a partition');
      return parents <= numPartitions ? entry : movedTo(entry, groupOf(partition, parents), numPartitions);
    },
    rows(rows) {
      const { partitions, numPartitions: parents } = rows.labels ?? {};
      if (!partitions || parents === undefined) return rows.labels && !partitions && parents === undefined ? rows : undefined;
      return parents <= numPartitions
        ? rows
        : placeRows(rows, numPartitions, (index) => groupOf(partitions[index] as number, parents));
    },
  });
}
