// Partitioners as users give them.
import { quoted, usage } from '../../errors.ts';
import type { Key } from '../../keys/key.ts';
import { hashPartitioner, kindOfPartitioner, type Partitioner } from '../../keys/partitioners.ts';
import { partitionCount } from '../../runtime/checks.ts';
import { handled, refusePromise } from '../../runtime/promises.ts';
import { type Entry, isPartition, movedTo } from '../entry.ts';
import { hashPartitions, keysOf, movedRows, placeRows, type RowBatch } from '../rows/row-batch.ts';

/** Gives entries their partitions, one at a time or many as rows. */
export interface EntryPartitioner<K = Key> {
  entry<V>(entry: Entry<K, V>): Entry<K, V>;
  /** Undefined if these need objects. */
  rows(rows: RowBatch): RowBatch | undefined;
}

function defaultParallelism(): number {
  const text = process.env.RPART_PARALLELISM;
  if (!text) return process.getBuiltinModule('node:os').availableParallelism();
  if (!/^\d+$/.test(text.trim())) throw usage(`RPART_PARALLELISM takes a whole number of 1 or more, not ${quoted(text)}`);
  return partitionCount(Number(text), 'RPART_PARALLELISM');
}

/** A partitioner whose every answer is checked. A number stands for that many murmur3 partitions. */
export function checkedPartitioner<K>(given: number | Partitioner<K> | undefined, name: string): Partitioner<K> {
  if (given === undefined || typeof given === 'number') {
    return hashPartitioner(partitionCount(given ?? defaultParallelism(), name)) as Partitioner<K | Key>;
  }
  if (typeof given?.getPartition !== 'function') {
    throw usage(`${name} takes a number or a partitioner, as in { numPartitions, getPartition(key) }`);
  }
  const numPartitions = partitionCount(given.numPartitions ?? 0, 'numPartitions');
  if (kindOfPartitioner(given)) return given;
  return {
    numPartitions,
    getPartition(key) {
      refusePromise(key, 'a key');
      const partition = handled(given.getPartition(key));
      // `-2 % 2` is -0.
      if (isPartition(partition, numPartitions)) return partition | 0;
      const answer = `${quoted(String(partition))} for the key ${quoted(String(key))}`;
      throw usage(`getPartition must return a whole number from 0 to ${numPartitions - 1}, not ${answer}`);
    },
  };
}

function partitionRows(rows: RowBatch, partitioner: Partitioner): RowBatch | undefined {
  const { lines, labels } = rows;
  const { numPartitions, getPartition } = partitioner;
  const kind = kindOfPartitioner(partitioner);
  const columns = kind && labels?.keyFields && lines.columns(labels.keyFields);
  if (columns && kind === 'murmur3') return movedRows(rows, hashPartitions(lines, columns, numPartitions), numPartitions, true);
  const keyAt = columns && keysOf(rows);
  return keyAt && placeRows(rows, numPartitions, (index) => getPartition(keyAt(index)));
}

export function placementBy<K>(given: number | Partitioner<K> | undefined, name: string): EntryPartitioner<K> {
  const partitioner = checkedPartitioner(given, name);
  const { numPartitions, getPartition } = partitioner;
  return {
    entry: (entry) => movedTo(entry, getPartition(entry.key), numPartitions),
    rows: (rows) => partitionRows(rows, partitioner as Partitioner),
  };
}
