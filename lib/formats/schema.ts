// How a table is spelled: its dialect, its columns and what stands above its rows.
import { stringify } from 'csv-stringify/sync';

export type Format = 'csv' | 'tsv' | 'ndjson' | 'json' | 'lines';
export type OutputFormat = 'csv' | 'tsv' | 'ndjson';

export interface Dialect {
  format: Format;
  /** Empty for the formats that have none. */
  delimiter: string;
  quote: boolean;
  /** What stands before a quote inside quotes, where that is not another quote. */
  escape: string | null;
  /** A space follows each delimiter, and is no part of the cell. */
  spaced: boolean;
  header: boolean;
  ragged: boolean;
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
}

export function standardDialect(format: Format, header = true): Dialect {
  const delimiter = format === 'csv' ? ',' : format === 'tsv' ? '\t' : '';
  const tabular = delimiter !== '';
  return { format, delimiter, quote: tabular, escape: null, spaced: false, header: tabular && header, ragged: false };
}

export function isJson({ format }: Dialect): boolean {
  return format === 'ndjson' || format === 'json';
}

/** Whether a row in one dialect means the same in the other. */
export function isSameSyntax(a: Dialect, b: Dialect): boolean {
  if (isJson(a) || isJson(b)) return isJson(a) && isJson(b);
  return a.delimiter === b.delimiter && a.quote === b.quote && a.escape === b.escape && a.spaced === b.spaced;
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
  if (isJson(dialect)) return '';
  const top = comments.map((line) => `${line}\n`).join('');
  if (!dialect.header || columns.length === 0) return top;
  if (headerLine !== null) return `${top}${headerLine}\n`;
  if (!dialect.quote) return `${top}${columns.join(dialect.delimiter)}\n`;
  const blank = columns.every((name) => name.trim() === '');
  const options = { delimiter: dialect.delimiter, escape: dialect.escape ?? '"', quoted_match: /^ |[\r\n]/, quoted_empty: blank };
  return top + stringify([columns], options);
}

export function extensionOf({ format }: Dialect): string {
  return format === 'lines' ? 'txt' : format;
}

const EXTENSIONS: Record<string, Format> = {
  csv: 'csv',
  tsv: 'tsv',
  tab: 'tsv',
  ndjson: 'ndjson',
  jsonl: 'ndjson',
  json: 'json',
  txt: 'lines',
};

/** The format that a file's name suggests. */
export function formatOfName(name: string): Format | undefined {
  return EXTENSIONS[/\.(csv|tsv|tab|ndjson|jsonl|json|txt)(\.gz)?$/i.exec(name)?.[1]?.toLowerCase() ?? ''];
}

export const NO_COLUMNS = 'the records have no fields, so a table of them would have no columns; write NDJSON';
