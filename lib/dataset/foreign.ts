// Directories of data files that another tool wrote.

import { join } from 'node:path';
import { listed, RpartError } from '../errors.ts';
import { formatOfName } from '../formats/index.ts';
import { isSameList } from '../formats/schema.ts';
import { FLAG_IDENTITY, TYPE_NATURAL } from '../kernel/opcodes.ts';
import type { KeyEncoder } from '../keys/encoder.ts';
import { entriesOf, isSameFile, statOf } from '../system/files.ts';
import { type DirectoryKey, isDesktopFile, parseDirectoryName } from './names.ts';

export interface ForeignFile {
  path: string;
  size: number;
  /** The key columns in its path, and their values. */
  columns: string[];
  values: string[];
  /** Named as an engine names its parts, which have no title rows and no row of totals. */
  isPart?: boolean;
}

/** What Spark passes over, and so do the markers, checksums and staging folders of most tools. */
export function isHidden(name: string): boolean {
  return name.startsWith('.') || (name.startsWith('_') && !name.includes('=')) || name === 'lost+found' || isDesktopFile(name);
}

/** How engines name their parts when they give them no extension. */
const BARE_PART_NAMES = [
  // Spark, Hadoop and Flink.
  /part-[^.]*/,
  // Hive, with a suffix for each file that an insert adds.
  /\d+_\d+(_\d+)?(_copy_\d+)*/,
  // Redshift's UNLOAD, after any prefix: `0000_part_00`, or `000` with PARALLEL OFF.
  /.*\d{4}_part_\d{2,}|\d{3}/,
  // Glue: `run-1700000000000-part-r-00000`.
  /run-.*-part-([a-z]|block-\d+-[a-z])-\d{5,}/,
  // BigQuery's export, which puts twelve digits in the place of a `*`.
  /.*\d{12}/,
  // Athena and Trino: the query's id, then the bucket or a UUID.
  /\d{8}_\d{6}_\d{5}_[a-z\d]{5}_(bucket-\d+|[\da-f-]{36})/,
];
const BARE_PART_NAME = new RegExp(`^(${BARE_PART_NAMES.map(({ source }) => source).join('|')})$`, 'i');

export function isDataName(name: string): boolean {
  return (
    formatOfName(name) !== undefined ||
    BARE_PART_NAME.test(name) ||
    /^x[a-z]{2}$|\.(gz|psv|parquet|orc|avro|xlsx|zst|bz2|xz)$/i.test(name)
  );
}

const PART_NAME = /^(part-\d|data_\d+\.|\d{6}_\d|run-.*-part-.*\d{5})|\d{4}_part_\d\d|(^|\D)0{6}\d{6}(\.|$)/;

export function dataFileOf(path: string, name: string, size: number, keys: DirectoryKey[]): ForeignFile {
  // Some versions of DuckDB write `NULL` for a missing value. To Spark, whose files start with `part-`, it is text.
  const values = keys.map(({ value, spellsNull }) => (spellsNull && !name.startsWith('part-') ? '' : value));
  return { path, size, columns: keys.map(({ column }) => column), values, isPart: PART_NAME.test(name) };
}

/** A sort key for the names in one directory: value directories in untyped ORDER, and other names in natural order. */
export function nameOrder(encoder: KeyEncoder, name: string): string {
  const key = parseDirectoryName(name);
  encoder.start().byte(key ? 1 : 0);
  if (key) encoder.text(key.column).order(key.value, FLAG_IDENTITY);
  return encoder
    .order(name, TYPE_NATURAL | FLAG_IDENTITY)
    .bytes()
    .toString('latin1');
}

type Notify = (message: string) => void;

/** Tells of the visible files that do not look like data. If no data file was found, that is an error, which ends with `advice`. */
export function reportSkipped(directory: string, found: number, skipped: string[], notice: Notify, advice: string): void {
  if (skipped.length === 0) return;
  if (found === 0)
    throw new RpartError('INPUT_MISSING', `${directory} has no files that are named as data, only ${listed(skipped)}; ${advice}`);
  notice(`passed over ${listed(skipped)}, which ${directory} does not name as data`);
}

/** The data files, in the order of `nameOrder`. */
export function listForeign(encoder: KeyEncoder, directory: string, notice: Notify): ForeignFile[] {
  const files: ForeignFile[] = [];
  const skipped: string[] = [];

  function walk(folder: string, keys: DirectoryKey[], above: string[]): void {
    const visible = [...entriesOf(folder)].map(({ name }) => name).filter((name) => !isHidden(name));
    const names = visible.map((name) => ({ name, key: nameOrder(encoder, name) }));
    for (const { name } of names.sort((a, b) => (a.key < b.key ? -1 : 1))) {
      const path = join(folder, name);
      const stat = statOf(path);
      const key = parseDirectoryName(name, visible);
      if (stat?.isFile() && isDataName(name)) files.push(dataFileOf(path, name, stat.size, keys));
      else if (!stat?.isDirectory()) skipped.push(path);
      else if (above.some((parent) => isSameFile(parent, path))) continue;
      else walk(path, key ? [...keys, key] : keys, [...above, path]);
    }
  }

  walk(directory, [], [directory]);
  reportSkipped(directory, files.length, skipped, notice, 'give them as inputs to read them');
  return files;
}

/** The key columns, if every file has the same ones. */
export function commonColumns(files: readonly ForeignFile[]): string[] | undefined {
  const columns = files[0]?.columns ?? [];
  return files.every((file) => isSameList(file.columns, columns)) ? columns : undefined;
}
