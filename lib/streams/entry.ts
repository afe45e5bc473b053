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

/**
 * Makes plain objects, as a literal would. But once a sort has held many objects of one literal, V8 makes all its later ones in
 * the old generation, which doubles the time that it spends collecting. It does not do that for a constructor.
 */
function PlainEntry<K, V>(
  this: Entry<K, V>,
  key: K,
  value: V,
  partition?: number,
  numPartitions?: number,
  keyColumns?: readonly string[],
): void {
  this.key = key;
  this.value = value;
  if (partition !== undefined) this.partition = partition;
  if (numPartitions !== undefined) this.numPartitions = numPartitions;
  if (keyColumns) this.keyColumns = keyColumns;
}
PlainEntry.prototype = Object.prototype;

const NewEntry = PlainEntry as unknown as new <K, V>(...fields: Parameters<typeof PlainEntry<K, V>>) => Entry<K, V>;

/** A new entry, with no field for a label that is undefined. */
export function entryOf<K, V>(key: K, value: V, { partition, numPartitions, keyColumns }: Labels): Entry<K, V> {
  return new NewEntry(key, value, partition, numPartitions, keyColumns);
}

/** A new entry that is in no partition. */
export function keyed<K, V>(key: K, value: V, keyColumns?: readonly string[]): Entry<K, V> {
  return new NewEntry(key, value, undefined, undefined, keyColumns);
}

/** A copy of the entry in another partition. */
export function movedTo<K, V>({ key, value, keyColumns }: Entry<K, V>, partition: number, numPartitions: number): Entry<K, V> {
  return new NewEntry(key, value, partition, numPartitions, keyColumns);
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
