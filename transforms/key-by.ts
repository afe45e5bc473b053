import { usage } from '../lib/errors.ts';
import { type Columns, splitColumns } from '../lib/keys/columns.ts';
import type { Key } from '../lib/keys/key.ts';
import { normaliseKey } from '../lib/keys/steps.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { mapping, type Operator } from '../lib/streams/node/operator.ts';
import { Column, hasColumn } from '../lib/streams/records/columns.ts';
import { cellText } from '../lib/streams/records/text.ts';

type Cell = string | null;
type Fields = Record<string, unknown>;

/**
 * Makes an entry of each record, in order, and holds nothing.
 *
 * A column gives its cell's text, without outer spaces and in NFC, or null if that is empty. Several columns give
 * an array of those. A column that no record has is an `UNKNOWN_COLUMN` error at the end of the input.
 */
export function keyBy<K extends Key, V>(keyOf: (record: V) => K): Operator<Entry<K, V>>;
export function keyBy<V = Fields>(columns: readonly [string, string, ...string[]]): Operator<Entry<Cell[], V>>;
export function keyBy<V = Fields>(columns: readonly string[] | `${string},${string}`): Operator<Entry<Cell | Cell[], V>>;
export function keyBy<V = Fields>(column: string): Operator<Entry<Cell, V>>;
export function keyBy(by: Columns | ((record: unknown) => Key)): Operator<Entry> {
  if (typeof by === 'function') return mapping((value) => ({ key: by(value), value }));
  const names = [by].flat();
  if (names.length === 0 || names.some((name) => typeof name !== 'string')) {
    throw usage('keyBy takes a function, a column name or an array of column names');
  }
  return keyByColumns(names);
}

function keyByColumns(names: string[]): Operator<Entry> {
  let columns: Column[] = [];
  let keyColumns: readonly string[] = [];
  const cellOf = (column: Column, record: unknown): Cell => normaliseKey(cellText(column.read(record))) || null;

  function toEntry(value: unknown): Entry {
    if (columns.length === 0) {
      columns = splitColumns(names, 'keyBy', (name) => hasColumn(value, name)).map((name) => new Column(name));
    }
    const key = columns.length === 1 ? cellOf(columns[0] as Column, value) : columns.map((column) => cellOf(column, value));
    if (columns.some(({ name }, index) => name !== keyColumns[index])) keyColumns = columns.map(({ name }) => name);
    return { key, value, keyColumns };
  }

  return mapping(toEntry, () => {
    for (const column of columns) column.checkFound();
  });
}
