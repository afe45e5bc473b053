import { usage } from '../lib/errors.ts';
import { isSameList } from '../lib/formats/schema.ts';
import { type Columns, splitColumns } from '../lib/keys/columns.ts';
import type { Key } from '../lib/keys/key.ts';
import { normaliseKey } from '../lib/keys/steps.ts';
import { handled, refusePromise } from '../lib/runtime/promises.ts';
import { type Entry, keyed } from '../lib/streams/entry.ts';
import { type Mapping, mapping } from '../lib/streams/node/mapping.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { hasColumn, RecordColumn } from '../lib/streams/records/columns.ts';
import { ABSENT, cellText } from '../lib/streams/records/text.ts';
import type { RowBatch } from '../lib/streams/rows/row-batch.ts';

type TextKey = string | null;
type AnyRecord = Record<string, unknown>;

/**
 * Makes an entry of each record, in order, and holds nothing.
 *
 * A column gives its cell's text, without outer spaces and in NFC, or null if that is empty. Several columns give
 * an array of those. A column that no record has is an `UNKNOWN_COLUMN` error at the end of the input.
 */
export function keyBy<K extends Key, V>(keyOf: (record: V) => K): Operator<Entry<K, V>, V>;
export function keyBy<V = AnyRecord>(columns: readonly [string, string, ...string[]]): Operator<Entry<TextKey[], V>, V>;
export function keyBy<V = AnyRecord>(
  columns: readonly string[] | `${string},${string}`,
): Operator<Entry<TextKey | TextKey[], V>, V>;
export function keyBy<V = AnyRecord>(column: string): Operator<Entry<TextKey, V>, V>;
export function keyBy(by: Columns | ((record: unknown) => Key)): Operator<Entry> {
  if (typeof by === 'function') return mapping({ chunk: (value) => keyed(handled(by(value)), value) });
  const names = [by].flat();
  if (names.length === 0 || names.some((name) => typeof name !== 'string')) {
    throw usage('keyBy takes a function, a column name or an array of column names');
  }
  return mapping(new ColumnKeys(names));
}

function keyOf(column: RecordColumn, record: unknown): TextKey {
  const cell = column.read(record);
  if (typeof cell !== 'string') refusePromise(cell === ABSENT ? record : cell, 'a key');
  return normaliseKey(cellText(cell)) || null;
}

class ColumnKeys implements Mapping<unknown, Entry> {
  readonly #names: string[];
  #columns: RecordColumn[] = [];
  #keyColumns: readonly string[] = [];

  constructor(names: string[]) {
    this.#names = names;
  }

  chunk(value: unknown): Entry {
    const columns = this.#columnsFor(value);
    const key = columns.length === 1 ? keyOf(columns[0] as RecordColumn, value) : columns.map((column) => keyOf(column, value));
    return keyed(key, value, this.#spelledColumns());
  }

  rows({ lines, labels }: RowBatch): RowBatch | undefined {
    if (labels) return undefined;
    const first = lines.record(0);
    const fields = this.#columnsFor(first).map((column) => column.fieldIn(lines, first));
    if (!lines.columns(fields)) return undefined;
    const keyColumns = this.#spelledColumns();
    return { lines, labels: { keyColumns, keyFields: isSameList(fields, keyColumns) ? keyColumns : (fields as string[]) } };
  }

  finish(): void {
    for (const column of this.#columns) column.checkFound();
  }

  /** The first record shows which commas are part of a name. */
  #columnsFor(record: unknown): RecordColumn[] {
    if (this.#columns.length > 0) return this.#columns;
    this.#columns = splitColumns(this.#names, 'keyBy', (name) => hasColumn(record, name)).map((name) => new RecordColumn(name));
    return this.#columns;
  }

  /** The columns as the records spell them. Entries share one array for as long as that stays the same. */
  #spelledColumns(): readonly string[] {
    const columns = this.#columns;
    for (let index = 0; index < columns.length; index++)
      if (columns[index]?.name !== this.#keyColumns[index]) this.#keyColumns = columns.map(({ name }) => name);
    return this.#keyColumns;
  }
}
