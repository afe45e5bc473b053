// `_manifest.json`: what a dataset holds. It is one JSON document, laid out with a line per file so that
// it can be written and read without holding the list.

import fs from 'node:fs';
import { quoted, RpartError } from '../errors.ts';
import type { FormatName } from '../formats/format.ts';
import { formatOf, STORED_FORMATS } from '../formats/index.ts';
import { type Dialect, type Schema, uniqueNames } from '../formats/schema.ts';
import { ORDER_TYPES, type OrderColumn } from '../keys/columns.ts';
import { HASH_NAMES, type HashName } from '../keys/hash.ts';
import { linesOf, TextFile } from '../system/files.ts';
import { FEATURES, type FileSummary, savedFeatures } from './features.ts';
import { parseFlat } from './flat-json.ts';
import { among, having, isCount, isFlag, isText, listOf, matching, orNull, someOf, type Test } from './json-tests.ts';
import { isPartPath } from './names.ts';

/** Version 2 is version 1 with `features`. A dataset that uses none is written as version 1. */
const NEWEST_VERSION = 2;
/** Which of the kernel's key encodings range bounds are in. */
export const KEY_ENCODING = 1;

/**
 * How rows were assigned to partitions. `numbered` promises only their count, and `none` makes each file one. `escaped`
 * says that a row's key may have a `'` before it that its directory's has not.
 */
export type Partitioning =
  | { type: 'value'; by: OrderColumn[]; exactKeys: boolean; dropKeys: boolean; escaped?: true }
  | { type: 'hash'; by: string[]; exactKeys: boolean; hash: HashName; partitions: number }
  | { type: 'range'; by: OrderColumn[]; exactKeys: boolean; nulls: string[]; keyEncoding: number; bounds: string[] }
  | { type: 'numbered'; partitions: number }
  | { type: 'none' };

export interface SortOrder {
  by: OrderColumn[];
  exactKeys: boolean;
  nulls: string[];
}

export interface Description {
  schema: Schema;
  partitioner: Partitioning;
  /** The order within each partition. */
  sort: SortOrder | null;
}

export interface PartEntry {
  path: string;
  partition: number;
  /** The key, in a value partition. An empty string is the empty key. */
  values?: string[];
  rows: number;
  bytes: number;
  /** How many bytes of comments and header come before the rows, uncompressed. */
  head: number;
  crc32: string;
  /** Its name among a commit's staged files, until it is moved to `path`. */
  staged?: string;
}

const FILES_OPEN = '  "files": [';
const FILES_CLOSE = '  ]';

export function keyFields(partitioner: Partitioning): string[] {
  if (partitioner.type === 'hash') return partitioner.by;
  return 'by' in partitioner ? partitioner.by.map(({ column }) => column) : [];
}

/** The number of partitions, where it does not depend on the files. */
export function fixedPartitions(partitioner: Partitioning): number | undefined {
  if (partitioner.type === 'range') return partitioner.bounds.length + 1;
  return 'partitions' in partitioner ? partitioner.partitions : undefined;
}

/** A column as a manifest records it. */
export function recorded({ column, type, descending, decimal }: OrderColumn): OrderColumn {
  return { column, type, descending, decimal: decimal === ',' ? ',' : '.' };
}

export function writeManifest(path: string, description: Description, files: FileSummary, entries: Iterable<PartEntry>): void {
  const { schema, partitioner, sort } = description;
  const { format, ...dialect } = schema.dialect;
  const { columns, headerLine, comments } = schema;
  const features = savedFeatures(description, files);
  const version = features ? { version: NEWEST_VERSION, features } : { version: 1 };
  const head = { ...version, format, dialect, columns, headerLine, comments, partitioner, sort };
  const file = new TextFile(path);
  file.write(
    `{\n${Object.entries(head)
      .map(([name, value]) => `  "${name}": ${JSON.stringify(value)},\n`)
      .join('')}${FILES_OPEN}`,
  );
  let separator = '\n';
  for (const entry of entries) {
    file.write(`${separator}    ${JSON.stringify({ ...entry, staged: undefined })}`);
    separator = ',\n';
  }
  file.write(`\n${FILES_CLOSE}\n}\n`);
  file.flush();
}

const isPartitionCount: Test = (value) => isCount(value) && value !== 0;
const isOrder = someOf(
  having({ column: isText, type: among('any', ...ORDER_TYPES), descending: isFlag, decimal: among('.', ',') }),
);
const PARTITIONINGS = [
  having({ type: among('value'), by: isOrder, exactKeys: isFlag, dropKeys: isFlag, escaped: among(true, undefined) }),
  having({
    type: among('hash'),
    by: someOf(isText),
    exactKeys: isFlag,
    hash: among(...HASH_NAMES),
    partitions: isPartitionCount,
  }),
  having({
    type: among('range'),
    by: isOrder,
    exactKeys: isFlag,
    nulls: listOf(isText),
    keyEncoding: among(KEY_ENCODING),
    bounds: listOf(matching(/^([0-9a-f]{2})+$/)),
  }),
  having({ type: among('numbered'), partitions: isPartitionCount }),
  having({ type: among('none') }),
];
const HEADER_CHECKS: Record<string, Test> = {
  version: among(1, NEWEST_VERSION),
  features: (value) => value === undefined || having({})(value),
  format: among(...STORED_FORMATS),
  dialect: having({
    delimiter: matching(/^[^"\r\n]*$/),
    quote: isFlag,
    escape: orNull(matching(/^[!-~]$/)),
    spaced: isFlag,
    header: isFlag,
    ragged: isFlag,
  }),
  columns: listOf(isText),
  headerLine: orNull(isText),
  comments: listOf(isText),
  partitioner: (value) => PARTITIONINGS.some((test) => test(value)),
  sort: orNull(having({ by: isOrder, exactKeys: isFlag, nulls: listOf(isText) })),
};
const isEntry = having({ path: isText, partition: isCount, rows: isCount, bytes: isCount, head: isCount, crc32: isText });

interface ManifestHeader extends Omit<Description, 'schema'>, Omit<Schema, 'dialect' | 'fields'> {
  version: unknown;
  features?: Record<string, unknown>;
  format: FormatName;
  dialect: Omit<Dialect, 'format'>;
  files: unknown;
}

/** Reads a manifest from an open file, which stays the caller's. Nothing in it is used before it is checked. */
export class Manifest implements Description {
  readonly schema: Schema;
  readonly partitioner: Partitioning;
  readonly sort: SortOrder | null;
  readonly #fd: number;
  readonly #name: string;
  /** The list of files, if something has laid the document out in another way. */
  #files: unknown[] | undefined;

  constructor(fd: number, name: string) {
    this.#fd = fd;
    this.#name = name;
    const head = this.#readHeader();
    this.#refuseNewer(head);
    const wrong = Object.keys(HEADER_CHECKS).find((field) => !HEADER_CHECKS[field]?.(Reflect.get(Object(head), field)));
    if (wrong || !Array.isArray(head.files)) throw this.#damaged(`its "${wrong ?? 'files'}" is missing or wrong`);
    if (head.dialect.delimiter === '' && formatOf(head).delimiter !== '') throw this.#damaged('its "dialect" has no delimiter');
    const { columns, headerLine, comments } = head;
    this.schema = {
      dialect: { ...head.dialect, format: head.format },
      columns,
      fields: uniqueNames(columns),
      headerLine,
      comments,
    };
    this.partitioner = head.partitioner;
    this.sort = head.sort;
    for (const [feature, value] of Object.entries(head.features ?? {})) {
      if (!FEATURES[feature]?.isValid(value)) throw this.#damaged(`its feature "${feature}" is wrong`);
      FEATURES[feature].load?.(value as never, this);
    }
  }

  #refuseNewer(head: ManifestHeader | null): void {
    const refuse = (what: string): never => {
      const message = `${this.#name} has ${what}, which is newer than this rpart reads; upgrade rpart`;
      throw new RpartError('BAD_MANIFEST', message, { file: this.#name });
    };
    if (typeof head?.version === 'number' && head.version > NEWEST_VERSION) refuse(`format version ${head.version}`);
    const names = having({})(head?.features) ? Object.keys(head?.features ?? {}) : [];
    const unknown = names.find((feature) => !Object.hasOwn(FEATURES, feature));
    if (unknown !== undefined) refuse(`the feature ${quoted(unknown)}`);
  }

  #damaged(why: string): RpartError {
    return new RpartError('BAD_MANIFEST', `the manifest ${this.#name} is damaged: ${why}`, { file: this.#name });
  }

  #parse(text: string): unknown {
    try {
      return parseFlat(text);
    } catch {
      throw this.#damaged('it is not valid JSON');
    }
  }

  #readHeader(): ManifestHeader {
    let text = '';
    const lines = linesOf(this.#fd);
    for (const line of lines) {
      text += `${line}\n`;
      if (line !== FILES_OPEN) continue;
      const first = lines.next().value ?? '';
      if (/^ {4}\{.*\},?$/s.test(first) && this.#endsAsWritten()) return this.#parse(`${text}]}`) as ManifestHeader;
      text += first;
    }
    const head = this.#parse(text) as ManifestHeader;
    this.#files = head?.files as unknown[];
    return head;
  }

  #endsAsWritten(): boolean {
    const ending = Buffer.from(`}\n${FILES_CLOSE}\n}\n`);
    const found = Buffer.alloc(ending.length);
    fs.readSync(this.#fd, found, 0, found.length, fs.fstatSync(this.#fd).size - found.length);
    return found.equals(ending);
  }

  *#listed(): Generator<unknown> {
    if (this.#files) return yield* this.#files;
    let inList = false;
    for (const line of linesOf(this.#fd)) {
      if (inList && line === FILES_CLOSE) return;
      if (inList) yield this.#parse(line.replace(/,$/, ''));
      inList ||= line === FILES_OPEN;
    }
  }

  /** The files, in reading order. */
  *entries(): Generator<PartEntry> {
    const depth = this.partitioner.type === 'value' ? this.partitioner.by.length : 0;
    const limit = fixedPartitions(this.partitioner);
    let partition = -1;
    for (const item of this.#listed()) {
      if (!isEntry(item)) throw this.#damaged('an entry of its "files" is incomplete');
      const { staged: _, ...entry } = item as PartEntry;
      if (!isPartPath(entry.path, depth))
        throw this.#damaged(`the path ${quoted(entry.path)} is outside the dataset, or is not one of its parts`);
      const hasKey = depth === 0 ? entry.values === undefined : listOf(isText)(entry.values) && entry.values?.length === depth;
      const follows = entry.partition === partition || entry.partition === partition + 1;
      if (!hasKey || !follows)
        throw this.#damaged(`the partition of ${quoted(entry.path)} is wrong, or one before it is missing`);
      partition = entry.partition;
      yield entry;
    }
    if (limit !== undefined && partition + 1 !== limit) throw this.#damaged(`it lists ${partition + 1} partitions of ${limit}`);
  }
}
