// Columns whose values come from the path that an input was given by: `--path-keys` and `--filename`.
import { basename, dirname, normalize, sep } from 'node:path';
import { dataFileOf } from '../../dataset/foreign.ts';
import { parseDirectoryName } from '../../dataset/names.ts';
import { listed, quoted, usage } from '../../errors.ts';
import { isSelfDescribing } from '../../formats/schema.ts';
import { loosely } from '../../keys/columns.ts';
import { statOf } from '../../system/files.ts';
import type { Input } from './options.ts';
import type { RowOptions } from './row-options.ts';
import { sampleColumns, sampleMembers } from './sample.ts';
import type { Part, TableSource } from './source.ts';
import type { Table } from './table.ts';

/** An input as the user gave it, and what was found there. */
export interface OpenInput {
  input: Input;
  sources: TableSource[];
}

/** The keys in the directories of a path, which a source's own keys come after. Of two with one name, the inner one counts. */
function outerKeysOf(path: string, source: TableSource): NonNullable<TableSource['outerKeys']> {
  const folders = normalize(statOf(path)?.isDirectory() ? path : dirname(path)).split(sep);
  // An `=` that pads Base64 separates nothing.
  const keys = folders.flatMap((folder) => (folder.endsWith('=') ? [] : (parseDirectoryName(folder) ?? [])));
  const inner = (index: number): string[] => [...keys.slice(index + 1).map(({ column }) => column), ...source.pathColumns];
  const outer = keys.filter(({ column }, index) => !inner(index).includes(column));
  // Which files spell a missing value as `NULL` depends on their names, and rpart's never do.
  const { columns, values } = dataFileOf(path, source.dataset ? 'part-' : basename(source.name), 0, outer);
  return { columns, values };
}

/** A stream has no path, unless it reads a file. */
function filenameIn(input: Input, { source, entry }: Part): string {
  if (typeof input !== 'string') return 'path' in input && typeof input.path === 'string' ? input.path : '';
  if (input === '-' || (source.name === input && !entry)) return input;
  const inside = entry?.path ?? normalize(source.name).slice(normalize(`${input}/`).replace(/^\.[\\/]$/, '').length);
  return `${input.replace(/[\\/]$/, '')}/${inside}`;
}

/** Tells each source what the options take from its input's path. */
export function addPathValues({ input, sources }: OpenInput, { pathKeys, filename }: RowOptions): void {
  for (const source of sources) {
    if (pathKeys && typeof input === 'string' && input.includes('=')) source.outerKeys = outerKeysOf(input, source);
    if (filename !== undefined) source.filenameOf = (part) => filenameIn(input, part);
  }
}

/** A key in an input's path that its rows lack is lost without `--path-keys`. */
export async function noteUnreadKeys(table: Table, { input, sources }: OpenInput): Promise<void> {
  if (table.context.rowOptions.pathKeys || typeof input !== 'string' || !input.includes('=')) return;
  for (const source of sources) {
    const { dialect, columns } = source.schema;
    const names = (isSelfDescribing(dialect) ? await sampleMembers(table) : columns).map(loosely);
    const isKnown = (key: string): boolean => names.some((name) => `${loosely(key)}.`.startsWith(`${name}.`));
    const unread = outerKeysOf(input, source).columns.filter((key) => !isKnown(key));
    if (names.length === 0 || unread.length === 0) continue;
    const keys = `${unread.length === 1 ? 'key' : 'keys'} ${listed(unread)}`;
    table.context.notices.notice(
      `the rows lack the ${keys} of the directories in the input's path; --path-keys adds such columns`,
    );
    return;
  }
}

export async function addFilenameColumn(table: Table): Promise<void> {
  const { filename } = table.context.rowOptions;
  if (filename === undefined) return;
  if ((await sampleColumns(table)).includes(filename))
    throw usage(`--filename would add a column ${quoted(filename)}, which the input has already; choose another name`);
  table.appendColumn(filename);
}
