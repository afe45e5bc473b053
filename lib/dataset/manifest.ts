// `_manifest.json`: what a dataset holds. It is one JSON document, laid out with a line per file so that
// it can be written and read without holding the list.

import { quoted, RpartError } from '../errors.ts';
import type { FormatName } from '../formats/format.ts';
import { formatOf } from '../formats/index.ts';
import { type Dialect, type Schema, uniqueNames } from '../formats/schema.ts';
import type { OrderColumn } from '../keys/columns.ts';
import { linesOf, type RandomAccess, TextFile } from '../system/files.ts';
import type { Description, PartEntry, Partitioning, SortOrder } from './description.ts';
import { FEATURES, type FileSummary, savedFeatures } from './features.ts';
import { parseFlat } from './flat-json.ts';
import { having, isText, listOf } from './json-tests.ts';
import { HEADER_CHECKS, isEntry, NEWEST_VERSION } from './manifest-checks.ts';
import { isNamedPath, isPartPath } from './names.ts';

export type { Description, PartEntry, Partitioning, SortOrder } from './description.ts';
export { KEY_ENCODING } from './manifest-checks.ts';

const FILES_OPEN = '  "files": [';
const FILES_CLOSE = '  ]';

export function keyFields(partitioner: Partitioning): string[] {
  if ('hash' in partitioner) return partitioner.by;
  return 'by' in partitioner ? partitioner.by.map(({ column }) => column) : [];
}

/** The number of partitions, where it does not depend on the files. */
export function fixedPartitions(partitioner: Partitioning): number | undefined {
  if (partitioner.type === 'range') return partitioner.bounds.length + 1;
  if (partitioner.type === 'coalesced') return partitioner.starts.length;
  return 'partitions' in partitioner ? partitioner.partitions : undefined;
}

/** A column as a manifest records it. */
export function recorded({ column, type, descending, decimal }: OrderColumn): OrderColumn {
  return { column, type, descending, decimal: decimal === ',' ? ',' : '.' };
}

export async function writeManifest(
  path: string,
  description: Description,
  files: FileSummary,
  entries: AsyncIterable<PartEntry>,
): Promise<void> {
  const { schema, partitioner, sort } = description;
  const { format, ...dialect } = schema.dialect;
  const { columns, headerLine, comments } = schema;
  const features = savedFeatures(description, files);
  const version = features ? { version: NEWEST_VERSION, features } : { version: 1 };
  const keys = description.hasNormalisedKeys ? { normalisedKeys: true } : {};
  const head = { ...version, format, dialect, columns, headerLine, comments, partitioner, sort, ...keys };
  const file = new TextFile(path);
  file.write(
    `{\n${Object.entries(head)
      .map(([name, value]) => `  "${name}": ${JSON.stringify(value)},\n`)
      .join('')}${FILES_OPEN}`,
  );
  let separator = '\n';
  for await (const entry of entries) {
    file.write(`${separator}    ${JSON.stringify({ ...entry, staged: undefined })}`);
    separator = ',\n';
  }
  file.write(`\n${FILES_CLOSE}\n}\n`);
  file.flush();
}

interface ManifestHeader extends Omit<Description, 'schema'>, Omit<Schema, 'dialect' | 'fields'> {
  version: unknown;
  features?: Record<string, unknown>;
  format: FormatName;
  dialect: Omit<Dialect, 'format'>;
  normalisedKeys?: true;
  files: unknown;
}

/** Reads a manifest from a file that stays the caller's. Nothing in it is used before it is checked. */
export class Manifest implements Description {
  readonly schema: Schema;
  readonly partitioner: Partitioning;
  readonly sort: SortOrder | null;
  template?: string;
  readonly hasNormalisedKeys: boolean;
  readonly #file: RandomAccess;
  readonly #size: number;
  readonly #name: string;
  /** The list of files, if something has laid the document out in another way. */
  #files: unknown[] | undefined;

  constructor(file: RandomAccess, size: number, name: string) {
    this.#file = file;
    this.#size = size;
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
    this.hasNormalisedKeys = head.normalisedKeys === true;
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
    const lines = linesOf(this.#file);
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
    this.#file.read(found, this.#size - found.length);
    return found.equals(ending);
  }

  *#listed(): Generator<unknown> {
    if (this.#files) return yield* this.#files;
    let inList = false;
    for (const line of linesOf(this.#file)) {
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
      if (!(this.template === undefined ? isPartPath(entry.path, depth) : isNamedPath(entry.path)))
        throw this.#damaged(`the path ${quoted(entry.path)} is outside the dataset, or is not one of its parts`);
      const hasKey = depth === 0 ? entry.values === undefined : listOf(isText)(entry.values) && entry.values?.length === depth;
      const follows = entry.partition === partition || entry.partition === partition + 1;
      if (!hasKey || !follows)
        throw this.#damaged(`the partition of ${quoted(entry.path)} is wrong, or one before it is missing`);
      if ((entry.width ?? 0) > this.schema.columns.length) throw this.#damaged(`the width of ${quoted(entry.path)} is wrong`);
      partition = entry.partition;
      yield entry;
    }
    if (limit !== undefined && partition + 1 !== limit) throw this.#damaged(`it lists ${partition + 1} partitions of ${limit}`);
  }
}
