// `--type COL:TYPE`.
import { quoted, usage } from '../../errors.ts';
import { parseDeclaredType } from '../../formats/parquet/column-type.ts';
import type { ColumnType } from '../../formats/parquet/types.ts';
import { indexOfColumn, unknownColumn } from '../../keys/columns.ts';

/** A name may have commas and colons, and a type a comma between its brackets. */
const DECLARATION = /(.+?):\s*([a-z]\w*\s*(?:\([^)]*\))?)\s*(?:,|$)/gisy;

/** Each column's name as it was given, and its type. */
export function parseDeclarations(given: string | readonly string[] | undefined): [string, ColumnType][] {
  return [given ?? []].flat().flatMap((text) => {
    const found = [...text.matchAll(DECLARATION)];
    if (found.length === 0 || found.map(([all]) => all).join('') !== text)
      throw usage(`--type takes a column and a type, as in zip:text or price:decimal(10,2), not ${quoted(text)}`);
    return found.map(([, name = '', type = '']): [string, ColumnType] => [name, parseDeclaredType(type)]);
  });
}

/** The declared type of each of these columns that has one. */
export function declaredTypes(given: string | readonly string[] | undefined, columns: string[]): (ColumnType | undefined)[] {
  const types = columns.map((): ColumnType | undefined => undefined);
  for (const [name, type] of columns.length > 0 ? parseDeclarations(given) : []) {
    const index = indexOfColumn(name, columns);
    if (index < 0) throw unknownColumn(name, columns, "; --type names one of the result's columns");
    if ((types[index] ?? type) !== type) throw usage(`--type gives ${quoted(name)} two types`);
    types[index] = type;
  }
  return types;
}
