// A table's schema: its dialect, its columns, and the preamble of comments and header above its rows.

import { stringify } from 'csv-stringify/sync';
import type { CompressionName } from './compression/index.ts';
import type { FormatName } from './format.ts';
import { FORMATS, formatOf, isTypedFormat } from './index.ts';
import type { ColumnType, ParquetColumn } from './parquet/types.ts';

export interface Dialect {
  format: FormatName;
  /** Empty for the formats that have none. */
  delimiter: string;
  /** Whether cells may be quoted. */
  quote: boolean;
  /** The quote character, where that is not `"`. */
  quoteChar?: string;
  /** What stands before a quote inside quotes, where that is not another quote. */
  escape: string | null;
  /** A space follows each delimiter, and is no part of the cell. */
  spaced: boolean;
  header: boolean;
  ragged: boolean;
}

/** The fields that `--select` keeps, or those that `--exclude` leaves out. In JSON they may be paths to nested members. */
export interface Projection {
  isExclusion: boolean;
  fields: string[];
}

export interface Schema {
  dialect: Dialect;
  /** The names as written, which may repeat. Empty for JSON whose members have not been listed. */
  columns: string[];
  /** A different name for each column, by which the engine knows it. */
  fields: string[];
  /** The header as the input spelled it. */
  headerLine: string | null;
  comments: string[];
  /** The decimal mark of its numbers, if the user has stated it. */
  decimal?: '.' | ',';
  /** For rows that are being written: which of their source's fields they get, if not all. */
  projection?: Projection;
  /** For rows that are being written: the columns are the top-level members of JSON records, with nested values as text. */
  isFlattened?: boolean;
  /** In Parquet, the type of each field. For rows that are being written: the types that some fields had in the input. */
  types?: ReadonlyMap<string, ColumnType>;
  /** For rows that are being written as Parquet: the fields that come from JSON, whose strings are all in quotes. */
  jsonFields?: ReadonlySet<string>;
  /** For the same rows: the fields whose numbers have a decimal comma, because the user has stated it for their text. */
  commaFields?: ReadonlySet<string>;
  /** For a Parquet dataset: the compression that its later files get, unless another is asked for. */
  pageCompression?: CompressionName;
}

/** Whether a projection leaves a field as it is, with all that is nested in it. */
export function isKept(projection: Projection | undefined, field: string): boolean {
  if (!projection) return true;
  const isAbove = (other: string): boolean => other === field || field.startsWith(`${other}.`);
  const isBelow = (other: string): boolean => other.startsWith(`${field}.`);
  return projection.isExclusion
    ? !projection.fields.some((other) => isAbove(other) || isBelow(other))
    : projection.fields.some(isAbove);
}

export function standardDialect(format: FormatName, header = true): Dialect {
  const { delimiter } = FORMATS[format];
  const tabular = delimiter !== '';
  return { format, delimiter, quote: tabular, escape: null, spaced: false, header: tabular && header, ragged: false };
}

export function quoteCharOf({ quoteChar }: Dialect): string {
  return quoteChar ?? '"';
}

/** Whether each record names its own fields, as in JSON. */
export function isSelfDescribing(dialect: Dialect): boolean {
  return formatOf(dialect).isSelfDescribing;
}

/** Whether the rows are stored as Parquet is: in binary files, with a type for each column. */
export function isTyped({ format }: Dialect): boolean {
  return isTypedFormat(format);
}

/** The columns of a schema that has a type for each. */
export function storedColumns({ columns, fields, types }: Schema): ParquetColumn[] {
  return columns.map((name, index) => ({ name, type: types?.get(fields[index] as string) as ColumnType }));
}

/** Whether its values have kinds of their own, such as number and null, and are not all text. */
export function hasKinds(dialect: Dialect): boolean {
  return isSelfDescribing(dialect) || isTyped(dialect);
}

/** Whether a row in one dialect means the same in the other. */
export function isSameSyntax(a: Dialect, b: Dialect): boolean {
  if (isSelfDescribing(a) || isSelfDescribing(b)) return isSelfDescribing(a) && isSelfDescribing(b);
  const isSameQuoting = a.quote === b.quote && a.quoteChar === b.quoteChar && a.escape === b.escape;
  return isSameQuoting && a.delimiter === b.delimiter && a.spaced === b.spaced;
}

/** The decimal mark that all of these have had stated. */
export function sharedDecimal(schemas: readonly Schema[]): Schema['decimal'] {
  const decimal = schemas[0]?.decimal;
  return schemas.every((schema) => schema.decimal === decimal) ? decimal : undefined;
}

export function isSameList<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, index) => item === b[index]);
}

/** A repeated name gets `_2`, `_3` and so on, passing over names that are taken. */
export function uniqueNames(columns: readonly string[]): string[] {
  const taken = new Set(columns);
  const counts = new Map<string, number>();
  return columns.map((name) => {
    let count = (counts.get(name) ?? 0) + 1;
    while (count > 1 && taken.has(`${name}_${count}`)) count++;
    counts.set(name, count);
    if (count > 1) taken.add(`${name}_${count}`);
    return count > 1 ? `${name}_${count}` : name;
  });
}

export function schemaOf(dialect: Dialect, columns: string[], comments: string[] = []): Schema {
  return { dialect, columns, fields: uniqueNames(columns), headerLine: null, comments };
}

/** The comments and the header, with their row ends. */
export function preambleOf({ dialect, columns, headerLine, comments }: Schema): string {
  if (isSelfDescribing(dialect)) return '';
  const top = comments.map((line) => `${line}\n`).join('');
  if (!dialect.header || columns.length === 0) return top;
  if (headerLine !== null) return `${top}${headerLine}\n`;
  if (!dialect.quote) return `${top}${columns.join(dialect.delimiter)}\n`;
  const blank = columns.every((name) => name.trim() === '');
  const quote = quoteCharOf(dialect);
  const syntax = { delimiter: dialect.delimiter, quote, escape: dialect.escape ?? quote };
  return top + stringify([columns], { ...syntax, quoted_match: /^ |[\r\n]/, quoted_empty: blank });
}

export function extensionOf(dialect: Dialect): string {
  return formatOf(dialect).extensions[0] as string;
}

export const NO_COLUMNS = 'the records have no fields, so a table of them would have no columns; write NDJSON';
