// The record that `writeParts` writes for an entry, unless the user makes it.
import { uniqueNames } from '../../formats/schema.ts';
import type { Entry } from '../entry.ts';
import { hasColumn } from './columns.ts';
import { type Fields, isPlainObject } from './fields.ts';

const NONE: readonly string[] = [];

/** The key columns that an entry's value lacks, which go first in its record. */
export function lackedColumns({ value, keyColumns = NONE }: Entry<unknown>): readonly string[] {
  if (!isPlainObject(value)) return keyColumns;
  if (keyColumns.length === 1 && Object.hasOwn(value, keyColumns[0] as string)) return NONE;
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
  const [only] = lacked;
  if (keyColumns.length === 1 && only !== undefined && only !== 'value' && !isPlainObject(value))
    return { [only]: key ?? null, value };
  const fields = isPlainObject(value) ? value : { [nameOfValue(keyColumns)]: value };
  if (lacked.length === 0) return fields;
  const cells = keyColumns.length > 1 && Array.isArray(key) ? key : [key];
  return { ...Object.fromEntries(lacked.map((column) => [column, cells[keyColumns.indexOf(column)] ?? null])), ...fields };
}
