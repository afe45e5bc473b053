// The partition that each row of `writeParts` goes to, as the start of its key.
import type { Partitioning } from '../../dataset/description.ts';
import { usage } from '../../errors.ts';
import { isSameList } from '../../formats/schema.ts';
import { FLAG_IDENTITY } from '../../kernel/opcodes.ts';
import { type Columns, splitColumns } from '../../keys/columns.ts';
import { type KeyEncoder, sharedEncoder } from '../../keys/encoder.ts';
import { hashPartition, keyOfCells } from '../../keys/hash.ts';
import { normaliseKey } from '../../keys/steps.ts';
import { NUMBER_PREFIX } from '../../plan/partitioning.ts';
import type { Prefix } from '../../shuffle/buckets.ts';
import { type Entry, type Labels, partitionsOf } from '../entry.ts';
import type { CellIndex } from '../rows/heap-cells.ts';
import { hashPartitions, type RowBatch } from '../rows/row-batch.ts';
import { hasColumn, RecordColumn } from './columns.ts';
import type { Fields } from './fields.ts';
import { cellText } from './text.ts';

/** How to write some rows that came as text. */
export interface RowKeys {
  append(encoder: KeyEncoder, index: number): void;
  /** The fields that are left out. */
  dropped: readonly string[];
}

export interface PartKeys {
  /** Appends the bytes that name the entry's partition. */
  append(encoder: KeyEncoder, entry: Entry<unknown>, record: Fields): void;
  /** The record as it is written. */
  trim(record: Fields): Fields;
  /** The same two for rows that have all their `keyColumns`. Undefined if they need objects; otherwise they must be written. */
  ofRows(rows: RowBatch): RowKeys | undefined;
  /** What is true of the entries so far. */
  readonly partitioner: Partitioning;
  readonly prefix: Prefix;
  /** Whether some directory does not spell a key as its rows do. */
  readonly hasNormalisedKeys: boolean;
  finish(): void;
}

/** Value directories. */
export class ValueKeys implements PartKeys {
  hasNormalisedKeys = false;
  readonly #by: Columns;
  readonly #exact: boolean;
  readonly #drops: boolean;
  #columns: RecordColumn[];
  #isFirst = true;

  constructor(by: Columns, exact: boolean, drops: boolean) {
    this.#by = by;
    this.#exact = exact || drops;
    this.#drops = drops;
    this.#columns = this.#find({});
  }

  append(encoder: KeyEncoder, _entry: Entry<unknown>, record: Fields): void {
    for (const column of this.#columnsFor(record)) this.#appendCell(encoder, cellText(column.read(record)));
  }

  trim(record: Fields): Fields {
    if (!this.#drops) return record;
    const nested = this.#columns.find(({ name }) => !Object.hasOwn(record, name) && hasColumn(record, name));
    if (nested) throw usage(`dropKeys cannot take ${nested.name} out of the record, which has no field of exactly that name`);
    return Object.fromEntries(Object.entries(record).filter(([field]) => !this.#columns.some(({ name }) => name === field)));
  }

  ofRows({ lines }: RowBatch): RowKeys | undefined {
    const first = lines.record(0);
    const fields = this.#columnsFor(first).map((column) => column.fieldIn(lines, first));
    const names = this.#columns.map(({ name }) => name);
    const canTrim = !this.#drops || (lines.shape.syntax === 'csv' && isSameList(fields, names));
    const columns = canTrim ? lines.columns(fields) : undefined;
    if (!columns) return undefined;
    const append = (encoder: KeyEncoder, index: number): void => {
      for (const cells of columns) {
        if (cells.isPlain(index)) encoder.tryOrder(cells.at(index), cells.size(index), FLAG_IDENTITY);
        else this.#appendCell(encoder, cells.text(index));
      }
    };
    return { append, dropped: this.#drops ? names : [] };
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

  #find(record: Fields): RecordColumn[] {
    return [...new Set(splitColumns(this.#by, 'by', (name) => hasColumn(record, name)))].map((name) => new RecordColumn(name));
  }

  /** The first record shows which commas are part of a name. */
  #columnsFor(record: Fields): RecordColumn[] {
    if (this.#isFirst) this.#columns = this.#find(record);
    this.#isFirst = false;
    return this.#columns;
  }

  #appendCell(encoder: KeyEncoder, cell: string): void {
    const text = cell.toWellFormed();
    const key = normaliseKey(text, this.#exact);
    this.hasNormalisedKeys ||= key !== text;
    encoder.order(key, FLAG_IDENTITY);
  }
}

/** The entries' own partitions. They are recorded as hashed for as long as every row, as written, bears that out. */
export class NumberKeys implements PartKeys {
  readonly prefix = NUMBER_PREFIX;
  readonly hasNormalisedKeys = false;
  readonly #mayClaim: (names: readonly string[]) => boolean;
  #partitions = 0;
  #hashedBy: readonly string[] | undefined;

  constructor(mayClaim: (names: readonly string[]) => boolean) {
    this.#mayClaim = mayClaim;
  }

  append(encoder: KeyEncoder, entry: Entry<unknown>, record: Fields): void {
    const { partition = 0 } = entry;
    this.#see(entry);
    if (this.#hashedBy && !this.#isHashed(this.#hashedBy, record, partition)) this.#hashedBy = undefined;
    encoder.partition(partition);
  }

  trim(record: Fields): Fields {
    return record;
  }

  ofRows({ lines, labels = {} }: RowBatch): RowKeys | undefined {
    const { partitions, numPartitions, keyColumns, keyFields = [], isHashed } = labels;
    // Each such entry would show another number of partitions.
    if (partitions && numPartitions === undefined) return undefined;
    if (this.#hashedBy && !isSameList(this.#hashedBy, keyColumns ?? [])) return undefined;
    this.#see({ numPartitions, keyColumns });
    const names = this.#hashedBy;
    if (names && this.#partitions > 1 && !(isHashed && isSameList(names, keyFields))) {
      const hashed = hashPartitions(lines, lines.columns(names) as CellIndex[], this.#partitions);
      if (hashed.some((partition, index) => partition !== (partitions?.[index] ?? 0))) this.#hashedBy = undefined;
    }
    return { append: (encoder, index) => encoder.partition(partitions?.[index] ?? 0), dropped: [] };
  }

  get partitioner(): Partitioning {
    const partitions = Math.max(this.#partitions, 1);
    if (!this.#hashedBy) return { type: 'numbered', partitions };
    return { type: 'hash', by: [...this.#hashedBy], exactKeys: false, hash: 'murmur3', partitions };
  }

  finish(): void {}

  #see(labels: Labels): void {
    const { keyColumns } = labels;
    const partitions = partitionsOf(labels);
    if (this.#partitions === 0) this.#hashedBy = keyColumns?.length && this.#mayClaim(keyColumns) ? keyColumns : undefined;
    else if (partitions !== this.#partitions) this.#hashedBy = undefined;
    this.#partitions = Math.max(this.#partitions, partitions);
  }

  #isHashed(names: readonly string[], record: Fields, partition: number): boolean {
    for (const name of names) if (!Object.hasOwn(record, name) && name.includes('.')) return false;
    if (this.#partitions === 1) return true;
    const cells = names.map((name) => normaliseKey(cellText(Object.hasOwn(record, name) ? record[name] : null).toWellFormed()));
    return hashPartition(sharedEncoder(), keyOfCells(cells), this.#partitions, 'murmur3') === partition;
  }
}
