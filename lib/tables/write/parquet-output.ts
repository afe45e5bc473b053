// Rows into Parquet. A job stages them as CSV, as it would any table, and they are encoded once all of them are known.

import fs from 'node:fs';
import { join } from 'node:path';
import { formatChecksum } from '../../dataset/dataset.ts';
import { type Description, keyFields } from '../../dataset/manifest.ts';
import type { StagedFile } from '../../dataset/part-files.ts';
import { failedTo, isSystemError, quoted, RpartError } from '../../errors.ts';
import { fileChunks } from '../../formats/chunks.ts';
import { askedCompression, type CompressionName } from '../../formats/compression/index.ts';
import type { ColumnType, StagedColumn, TextFileToEncode } from '../../formats/parquet/types.ts';
import { encodeTable } from '../../formats/parquet/write/index.ts';
import { type Schema, uniqueNames } from '../../formats/schema.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { linesOfFile, TextFile } from '../../system/files.ts';
import { declaredTypes } from './declared-types.ts';
import { type KeyType, narrowKeyTypes } from './key-types.ts';
import { asLines } from './lines.ts';
import type { OutputOptions } from './options.ts';
import { spellingRule, withoutBrokenClaims } from './respelling.ts';
import type { ByteSink } from './sinks.ts';

export type ParquetOptions = Pick<OutputOptions, 'out' | 'type' | 'compress' | 'gzip'>;

function givenType(name: string, declared?: ColumnType, stored?: ColumnType, input?: ColumnType): StagedColumn['given'] {
  // A declared timestamp is in UTC if its values have zones.
  if (stored && declared && stored !== declared && !(declared === 'timestamp' && stored === 'timestamp(us,utc)')) {
    const message = `the column ${quoted(name)} has the type ${stored} in the dataset, and --type gives it ${declared}`;
    throw new RpartError('DATASET_MISMATCH', message);
  }
  if (declared) return { type: stored ?? declared, by: 'declared', isStored: stored !== undefined };
  if (stored) return { type: stored, by: 'dataset' };
  return input === undefined ? undefined : { type: input, by: 'input' };
}

/** `base` is the schema of a dataset that the rows are added to, whose columns come first. */
function stagedColumns(schema: Schema, declared: (ColumnType | undefined)[], base?: Schema): StagedColumn[] {
  return uniqueNames(schema.columns).map((name, index) => {
    const field = schema.fields[index] as string;
    const input = schema.types?.get(field);
    const quotesStrings = schema.jsonFields?.has(field) === true;
    const given = givenType(name, declared[index], base?.types?.get(base.fields[index] as string), input);
    const hasDecimalComma = schema.commaFields?.has(field) === true;
    return { name, given, hasDecimalComma, quotesStrings, hasEmptyStrings: quotesStrings || input !== undefined };
  });
}

/** The keys that are only in the paths. */
function droppedKeys({ partitioner }: Description): string[] {
  return partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
}

/** Makes the part files of one commit. Its options are checked when it is made, before any row is read. */
export class ParquetParts {
  readonly #workspace: Workspace;
  readonly #folder: string;
  readonly #description: Description;
  readonly #compression: CompressionName;
  readonly #keys: KeyType[];
  readonly #columns: StagedColumn[];
  readonly #isAddition: boolean;
  readonly #respelled = new Map<string, ColumnType>();
  #emptyCount = 0;

  constructor(workspace: Workspace, folder: string, description: Description, options: ParquetOptions, base?: Schema) {
    const { schema } = description;
    this.#workspace = workspace;
    this.#folder = folder;
    this.#description = description;
    this.#isAddition = base !== undefined;
    this.#compression = askedCompression(options) ?? (base ?? schema).pageCompression ?? 'snappy';
    const keys = droppedKeys(description);
    const declared = declaredTypes(options.type, [...schema.columns, ...keys]);
    this.#columns = stagedColumns(schema, declared, base);
    this.#keys = keys.map((name, index) => {
      const asked = declared[schema.columns.length + index];
      // The keys from CSV are integers if they all look so. Those from JSON may have been strings.
      const own = schema.types?.get(name) ?? (schema.jsonFields?.has(name) ? undefined : 'int');
      return { name, type: base?.types ? base.types.get(name) : (asked ?? own), isDeclared: asked !== undefined };
    });
  }

  /** The description of the rows, with the types that `encode` has settled. */
  get description(): Description {
    const { schema } = this.#description;
    const types = new Map(this.#columns.map(({ name, given }) => [name, given?.type as ColumnType]));
    for (const { name, type } of this.#keys) if (type !== undefined) types.set(name, type);
    // Numbers are read back with a point, whatever mark they had.
    const stored = { ...schema, types, pageCompression: this.#compression, decimal: undefined };
    return withoutBrokenClaims({ ...this.#description, schema: stored }, this.#respelled);
  }

  #toEncode(file: StagedFile): TextFileToEncode & { file: StagedFile } {
    return { path: join(this.#folder, file.staged), head: file.head, bytes: file.bytes, file };
  }

  /** `onEncoded` starts afresh for each attempt. */
  async #encode(staged: () => Iterable<StagedFile>, begin: () => (file: StagedFile) => void): Promise<void> {
    const toEncode = (file: StagedFile) => this.#toEncode(file);
    function* files(): Generator<ReturnType<typeof toEncode>> {
      for (const file of staged()) yield toEncode(file);
    }
    const { fields } = this.#description.schema;
    const columns = this.#columns.map((column, index) => ({
      ...column,
      spelling: spellingRule(this.#description, fields[index] as string, this.#isAddition),
    }));
    const encoded = await encodeTable(this.#workspace, { columns, files }, this.#compression, () => {
      const add = begin();
      return {
        pathOf: ({ path }) => `${path}p`,
        onEncoded: ({ file }, { bytes, crc32 }) =>
          add({ ...file, staged: `${file.staged}p`, bytes, head: 0, crc32: formatChecksum(crc32) }),
      };
    });
    encoded.forEach(({ type, isRespelled }, index) => {
      this.#columns[index] = { ...(columns[index] as StagedColumn), given: { type, by: 'dataset' } };
      if (isRespelled) this.#respelled.set(fields[index] as string, type);
    });
  }

  /** Replaces staged text with Parquet. The lists of files are on disk, since there may be a million. */
  async encode(staged: AsyncIterable<StagedFile>): Promise<AsyncIterable<StagedFile>> {
    const workspace = this.#workspace;
    const texts = new TextFile(join(this.#folder, '..', 'text-files'));
    let encoded!: TextFile;
    for await (const file of staged) {
      texts.write(`${JSON.stringify(file)}\n`);
      if (Array.isArray(file.key)) narrowKeyTypes(this.#keys, file.key);
    }
    texts.flush();
    await this.#encode(
      () => listedIn(texts.path),
      () => {
        const path = join(this.#folder, '..', 'parquet-files');
        fs.rmSync(path, { force: true });
        encoded = new TextFile(path);
        return (file) => encoded.write(`${JSON.stringify(file)}\n`);
      },
    );
    encoded.flush();
    for await (const file of workspace.abortable(listedIn(texts.path))) fs.unlinkSync(join(this.#folder, file.staged));
    return workspace.abortable(listedIn(encoded.path));
  }

  /** A file with the settled types and no rows. */
  async empty(partition: number): Promise<StagedFile> {
    let file: StagedFile = { staged: `empty-${this.#emptyCount++}`, key: partition, rows: 0, bytes: 0, head: 0, crc32: '' };
    const text = [file];
    await this.#encode(
      () => text,
      () => (encoded) => (file = encoded),
    );
    return file;
  }
}

function* listedIn(path: string): Generator<StagedFile> {
  for (const line of linesOfFile(path)) yield JSON.parse(line) as StagedFile;
}

/** Writes rows to a sink as one Parquet file. They wait beside the output, or for a stream among the spills. */
export async function printParquet(
  workspace: Workspace,
  sink: ByteSink,
  schema: Schema,
  options: ParquetOptions,
  rows: Blocks,
): Promise<void> {
  const columns = stagedColumns(schema, declaredTypes(options.type, schema.columns));
  const text = { path: sink.staging === undefined ? workspace.spillPath() : join(sink.staging, 'rows'), head: 0, bytes: 0 };
  const target = `${text.path}p`;
  try {
    fs.writeFileSync(text.path, '');
    for await (const chunk of asLines(workspace.heap, rows)) {
      fs.appendFileSync(text.path, chunk);
      text.bytes += chunk.length;
    }
    const destination = { pathOf: () => target, onEncoded() {} };
    await encodeTable(workspace, { columns, files: () => [text] }, askedCompression(options) ?? 'snappy', () => destination);
    fs.unlinkSync(text.path);
  } catch (error) {
    throw sink.staging === undefined && isSystemError(error)
      ? workspace.spillError(error)
      : failedTo(`write to ${options.out}`, error);
  }
  for await (const chunk of fileChunks(workspace, target)) {
    await sink.write(chunk);
    await workspace.yieldAndCheckAbort();
  }
}
