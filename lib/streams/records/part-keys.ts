// What `writeParts` makes of an entry: the record to write, and the partition that it goes to.
import type { Partitioning } from '../../dataset/manifest.ts';
import { usage } from '../../errors.ts';
import { uniqueNames } from '../../formats/schema.ts';
import { FLAG_IDENTITY, PARTITION_BYTES } from '../../kernel/opcodes.ts';
import { type Columns, splitColumns } from '../../keys/columns.ts';
import { sharedEncoder } from '../../keys/encoder.ts';
import { hashPartition, keyOfCells } from '../../keys/hash.ts';
import { normaliseKey } from '../../keys/steps.ts';
import { NUMBER_PREFIX } from '../../plan/partitioning.ts';
import type { Prefix } from '../../shuffle/buckets.ts';
import { type Entry, partitionsOf } from '../entry.ts';
import { Column, hasColumn } from './columns.ts';
import type { Fields } from './fields.ts';
import { isPlainObject } from './formatter.ts';
import { cellText } from './text.ts';

const NONE: readonly string[] = [];

/** The key columns that an entry's value lacks, which go first in its record. */
export function lackedColumns({ value, keyColumns = NONE }: Entry<unknown>): readonly string[] {
  if (!isPlainObject(value)) return keyColumns;
  const lacks = (name: string): boolean => !Object.hasOwn(value, name) && !hasColumn(value, name);
  return keyColumns.some(lacks) ? keyColumns.filter(lacks) : NONE;
}

function nameOfValue(keyColumns: readonly string[]): string {
  return keyColumns.includes('value') ? (uniqueNames([...keyColumns, 'value']).pop() as string) : 'value';
}

/** A value's fields, or `value`, after those key columns that it lacks. If a key column has that name, it is `value_2`. */
export function recordOf(entry: Entry<unknown>): Fields {
  const { key, value, keyColumns = NONE } = entry;
  const lacked = lackedColumns(entry);
  const fields = isPlainObject(value) ? value : { [nameOfValue(keyColumns)]: value };
  if (lacked.length === 0) return fields;
  const cells = keyColumns.length > 1 && Array.isArray(key) ? key : [key];
  return { ...Object.fromEntries(lacked.map((column) => [column, cells[keyColumns.indexOf(column)] ?? null])), ...fields };
}

export interface PartKeys {
  /** The bytes that name the entry's partition. They last until the next `await`. */
  keyOf(entry: Entry<unknown>, record: Fields): Uint8Array;
  /** The record as it is written. */
  trim(record: Fields): Fields;
  /** What is true of the entries so far. */
  readonly partitioner: Partitioning;
  readonly prefix: Prefix;
  finish(): void;
}

/** Value directories. */
export class ValueKeys implements PartKeys {
  readonly #by: Columns;
  readonly #exact: boolean;
  readonly #drops: boolean;
  #columns: Column[];
  #isFirst = true;

  constructor(by: Columns, exact: boolean, drops: boolean) {
    this.#by = by;
    this.#exact = exact || drops;
    this.#drops = drops;
    this.#columns = this.#find({});
  }

  #find(record: Fields): Column[] {
    return [...new Set(splitColumns(this.#by, 'by', (name) => hasColumn(record, name)))].map((name) => new Column(name));
  }

  keyOf(_entry: Entry<unknown>, record: Fields): Uint8Array {
    if (this.#isFirst) this.#columns = this.#find(record);
    this.#isFirst = false;
    const encoder = sharedEncoder().start();
    for (const column of this.#columns)
      encoder.order(normaliseKey(cellText(column.read(record)).toWellFormed(), this.#exact), FLAG_IDENTITY);
    return encoder.bytes();
  }

  trim(record: Fields): Fields {
    if (!this.#drops) return record;
    const nested = this.#columns.find(({ name }) => !Object.hasOwn(record, name) && hasColumn(record, name));
    if (nested) throw usage(`dropKeys cannot take ${nested.name} out of the record, which has no field of exactly that name`);
    return Object.fromEntries(Object.entries(record).filter(([field]) => !this.#columns.some(({ name }) => name === field)));
  }

  get partitioner(): Partitioning {
    const by = this.#columns.map(({ name }) => ({ column: name, type: 'any', descending: false, decimal: '.' }) as const);
    return { type: 'value', by, exactKeys: this.#exact, dropKeys: this.#drops };
  }

  get prefix(): Prefix {
    return { bytes: 0, columns: this.#columns.length };
  }

  finish(): void {
    for (const column of this.#columns) column.checkFound();
  }
}

/** The entries' own partitions. They are recorded as hashed for as long as every row, as written, bears that out. */
export class NumberKeys implements PartKeys {
  readonly prefix = NUMBER_PREFIX;
  readonly #bytes = Buffer.alloc(PARTITION_BYTES);
  readonly #mayClaim: (names: readonly string[]) => boolean;
  #partitions = 0;
  #hashedBy: readonly string[] | undefined;

  constructor(mayClaim: (names: readonly string[]) => boolean) {
    this.#mayClaim = mayClaim;
  }

  keyOf(entry: Entry<unknown>, record: Fields): Uint8Array {
    const { partition = 0, keyColumns } = entry;
    const partitions = partitionsOf(entry);
    if (this.#partitions === 0) this.#hashedBy = keyColumns?.length && this.#mayClaim(keyColumns) ? keyColumns : undefined;
    else if (partitions !== this.#partitions) this.#hashedBy = undefined;
    this.#partitions = Math.max(this.#partitions, partitions);
    if (this.#hashedBy && !this.#isHashed(this.#hashedBy, record, partition)) this.#hashedBy = undefined;
    this.#bytes.writeInt32BE(partition);
    return this.#bytes;
  }

  #isHashed(names: readonly string[], record: Fields, partition: number): boolean {
    if (names.some((name) => name.includes('.') && !Object.hasOwn(record, name))) return false;
    const cells = names.map((name) => normaliseKey(cellText(Object.hasOwn(record, name) ? record[name] : null).toWellFormed()));
    return hashPartition(sharedEncoder(), keyOfCells(cells), this.#partitions, 'murmur3') === partition;
  }

  trim(record: Fields): Fields {
    return record;
  }

  get partitioner(): Partitioning {
    const partitions = Math.max(this.#partitions, 1);
    if (!this.#hashedBy) return { type: 'numbered', partitions };
    return { type: 'hash', by: [...this.#hashedBy], exactKeys: false, hash: 'murmur3', partitions };
  }

  finish(): void {}
}
