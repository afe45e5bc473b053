// Rows into a dataset.

import { basename, dirname } from 'node:path';
import { type CommitOptions, DatasetWriter } from '../../dataset/commit.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Description } from '../../dataset/manifest.ts';
import type { PartFiles, StagedFile } from '../../dataset/part-files.ts';
import { groupedMemory, type PartRules, stageParts } from '../../dataset/part-writer.ts';
import { failedTo, usage } from '../../errors.ts';
import type { Compression } from '../../formats/compression/compression.ts';
import { compressionOfName } from '../../formats/compression/index.ts';
import type { FormatName } from '../../formats/format.ts';
import { FORMATS, formatOfName, isTypedFormat, type OutputFormat } from '../../formats/index.ts';
import { isTyped } from '../../formats/schema.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import type { Runtime } from '../../runtime/runtime.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { parseSize } from '../../sizes.ts';
import { checkedForBase, hintAtPiling } from './additions.ts';
import { checkCompressionName, checkExtension, checkTextOptions, checkTypedName } from './names.ts';
import type { DatasetOptions, OutputOptions } from './options.ts';
import { type Output, type Result, wipeError, wouldWipe } from './output.ts';

type Caps = Pick<PartRules, 'maxRows' | 'maxSize'>;

export function capsOf({ maxRows, maxSize }: OutputOptions): Caps {
  return {
    maxSize: maxSize === undefined ? undefined : parseSize(maxSize, '--max-size'),
    maxRows,
  };
}

/** Writes rows to staged files, and yields those in the order of their partitions. */
export function stageRows(
  workspace: Workspace,
  caps: Caps,
  files: PartFiles,
  { prefix, grouped, holdsRows }: Omit<Result, keyof Description>,
  rows: (memory: number) => Blocks,
): AsyncIterable<StagedFile> {
  const { memory } = workspace;
  const own = grouped ? groupedMemory(memory) : holdsRows ? memory / 4 : memory;
  return stageParts(workspace, own, files, rows(memory - own), { ...prefix, ...caps, grouped });
}

interface PartForm {
  named: FormatName | undefined;
  compression: Compression | undefined;
}

/** The format and the compression that the extensions of `--name` ask for. `usual` applies if no option says. */
function formOfParts(options: DatasetOptions, usual: Compression | undefined): PartForm {
  const { name, to } = options;
  if (name === undefined) return { named: undefined, compression: usual };
  checkExtension(name);
  const format = formatOfName(name);
  const named = format === undefined || format === 'lines' ? undefined : FORMATS[format].writtenAs;
  if (to && named && to !== named) throw usage(`--to ${to} contradicts the name ${name}`);
  const ofName = compressionOfName(name);
  if (isTypedFormat(named)) checkTypedName(name);
  if (ofName) checkCompressionName(name, options);
  return { named, compression: ofName ?? usual };
}

/** A directory with a name such as `sales.parquet` gets Parquet, as in Spark, unless it holds a dataset of text already. */
function formatOfDirectory({ directory, old }: DatasetWriter): FormatName | undefined {
  const format = formatOfName(basename(directory));
  return isTypedFormat(format) && (!old || isTyped(old.manifest.schema.dialect)) ? format : undefined;
}

function commitOptions(options: DatasetOptions, compression: Compression | undefined): CommitOptions {
  const { mode = 'error', mergeColumns, name: template } = options;
  const manifest = options.manifest !== false && !options.noManifest;
  if (mergeColumns && mode !== 'append' && mode !== 'replace-partitions')
    throw usage('--merge-columns is for adding rows, so it needs --mode append or replace-partitions');
  if (!manifest && mode !== 'error')
    throw usage(`--no-manifest writes a new directory, which no later run can change, so it does not go with --mode ${mode}`);
  return { mode, compression, sync: options.sync === true, mergeColumns, template, manifest };
}

export interface StoredParts {
  description: Description;
  files: Pick<PartFiles, 'empty'>;
  staged: AsyncIterable<StagedFile>;
}

export class DatasetOutput implements Output {
  readonly isDataset = true;
  readonly to: OutputFormat | undefined;
  readonly escapeFormulas: boolean | undefined;
  readonly named: FormatName | undefined;
  readonly mergeColumns: boolean | undefined;
  readonly compression: Compression | undefined;
  readonly writer: DatasetWriter;
  readonly #runtime: Runtime;
  readonly #caps: Caps;
  readonly #options: DatasetOptions;

  private constructor(runtime: Runtime, options: DatasetOptions, { named, compression }: PartForm, writer: DatasetWriter) {
    this.to = options.to;
    this.escapeFormulas = options.escapeFormulas;
    this.named = named ?? formatOfDirectory(writer);
    this.mergeColumns = options.mergeColumns;
    this.compression = compression;
    this.writer = writer;
    this.#runtime = runtime;
    this.#caps = capsOf(options);
    this.#options = options;
  }

  /** Takes the lock. */
  static async open(
    runtime: Runtime,
    directory: string,
    options: DatasetOptions,
    compression: Compression | undefined,
  ): Promise<DatasetOutput> {
    const form = formOfParts(options, compression);
    const writer = await DatasetWriter.open(runtime.workspace, directory, commitOptions(options, form.compression));
    return new DatasetOutput(runtime, options, form, writer);
  }

  get base(): Dataset | undefined {
    return this.writer.base;
  }

  get staging(): string {
    return dirname(this.writer.folder);
  }

  stage(files: PartFiles, rules: Omit<Result, keyof Description>, rows: (memory: number) => Blocks): AsyncIterable<StagedFile> {
    return stageRows(this.#runtime.workspace, this.#caps, files, rules, rows);
  }

  /** Turns staged text into the files that are stored, if those are not the same. `base` has the types that they must have. */
  async store(
    description: Description,
    files: PartFiles,
    staged: AsyncIterable<StagedFile>,
    base?: Dataset,
  ): Promise<StoredParts> {
    const { workspace } = this.#runtime;
    if (!isTyped(description.schema.dialect)) {
      checkTextOptions(this.#options);
      return { description, files, staged };
    }
    const { ParquetParts } = await import('./parquet-output.ts');
    // A dataset with no files has no values that its types came from.
    const stored = base && (base.totals.files > 0 ? base.manifest.schema : { ...base.manifest.schema, types: undefined });
    const parts = new ParquetParts(workspace, this.writer.folder, description, this.#options, stored);
    const encoded = await parts
      .encode(staged)
      .catch((error) => Promise.reject(failedTo(`write to ${this.writer.directory}`, error)));
    return { description: parts.description, files: parts, staged: encoded };
  }

  async commit(description: Description, staged: (files: PartFiles) => AsyncIterable<StagedFile>): Promise<void> {
    const { counters } = this.#runtime;
    const { writer } = this;
    const files = writer.partFiles(description);
    const rowsByPartition = new Map<StagedFile['key'], number>();
    const isRange = this.base?.manifest.partitioner.type === 'range';
    async function* counting(): AsyncGenerator<StagedFile> {
      for await (const file of staged(files)) {
        counters.rowsOut += file.rows;
        if (isRange) rowsByPartition.set(file.key, (rowsByPartition.get(file.key) ?? 0) + file.rows);
        yield file;
      }
    }
    const stored = await this.store(description, files, counting(), this.base);
    counters.filesWritten = await writer.commit(stored.description, stored.files, stored.staged, (replacesRows) => {
      if (replacesRows && wouldWipe(counters, this.#options.allowEmpty)) throw wipeError(writer.directory);
      if (this.base && isRange) hintAtPiling(this.#runtime.notices, this.base, rowsByPartition, counters.rowsOut);
      counters.enter('committing');
      return { normalisedKeys: counters.hasNormalisedKeys };
    });
  }

  write(result: Result, rows: (memory: number) => Blocks): Promise<void> {
    const { heap } = this.#runtime.workspace;
    const checked = (memory: number): Blocks => checkedForBase(this, heap, result.schema, rows(memory));
    return this.commit(result, (files) => this.stage(files, result, checked));
  }
}
