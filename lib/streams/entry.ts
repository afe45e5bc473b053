// Entries are what flows between the library's operators.
import { RpartError } from '../errors.ts';
import type { Key } from '../keys/key.ts';
import { MAX_PARTITIONS } from '../runtime/checks.ts';
import { refusePromise } from '../runtime/promises.ts';

/** A value and its key, as plain data. An entry with no partition is in partition 0 of 1. */
export interface Entry<K = Key, V = unknown> {
  key: K;
  value: V;
  partition?: number;
  numPartitions?: number;
  /** The names under which `writeParts` writes the key, if the value lacks them. */
  keyColumns?: readonly string[];
}

/** All of an entry but its key and value. */
export type Labels = Omit<Entry, 'key' | 'value'>;

/** A new entry, with no field for a label that is undefined. */
export function entryOf<K, V>(key: K, value: V, { partition, numPartitions, keyColumns }: Labels): Entry<K, V> {
  if (partition !== undefined && numPartitions !== undefined) {
    return keyColumns ? { key, value, partition, numPartitions, keyColumns } : { key, value, partition, numPartitions };
  }
  const entry: Entry<K, V> = keyColumns ? { key, value, keyColumns } : { key, value };
  if (partition !== undefined) entry.partition = partition;
  if (numPartitions !== undefined) entry.numPartitions = numPartitions;
  return entry;
}

/** A copy of the entry in another partition. */
export function movedTo<K, V>({ key, value, keyColumns }: Entry<K, V>, partition: number, numPartitions: number): Entry<K, V> {
  return entryOf(key, value, { partition, numPartitions, keyColumns });
}

export function isPartition(partition: number, numPartitions: number): boolean {
  return Number.isInteger(partition) && partition >= 0 && partition < numPartitions;
}

/** How many partitions there are at least, going by one entry. */
export function partitionsOf({ partition = 0, numPartitions = partition + 1 }: Labels): number {
  return numPartitions;
}

/** Returns the chunk if it is an entry. `name` is the operator that got it. */
export function checkEntry<E extends Entry<unknown>>(chunk: E, name: string): E {
  if (typeof chunk !== 'object' || chunk === null || !('key' in chunk)) {
    refusePromise(chunk, 'an entry');
    throw new RpartError('BAD_INPUT', `${name} takes entries, as in { key, value }; put keyBy before it`);
  }
  if (chunk.partition === undefined && chunk.numPartitions === undefined) return chunk;
  const { partition = 0, numPartitions = MAX_PARTITIONS } = chunk;
  if (Number.isInteger(numPartitions) && numPartitions <= MAX_PARTITIONS && isPartition(partition, numPartitions)) return chunk;
  const label = `partition ${String(chunk.partition)} and numPartitions ${String(chunk.numPartitions)}`;
  throw new RpartError('BAD_INPUT', `${name} got an entry with ${label}; partitions are whole numbers, counted from 0`);
}
