// Rows into a dataset.

import { dirname } from 'node:path';
import { DatasetWriter } from '../../dataset/commit.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Description } from '../../dataset/manifest.ts';
import type { PartFiles, StagedFile } from '../../dataset/part-files.ts';
import { groupedMemory, type PartRules, stageParts } from '../../dataset/part-writer.ts';
import type { Compression } from '../../formats/compression/compression.ts';
import type { OutputFormat } from '../../formats/index.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import type { Runtime } from '../../runtime/runtime.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { parseSize } from '../../sizes.ts';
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

export class DatasetOutput implements Output {
  readonly isDataset = true;
  readonly to: OutputFormat | undefined;
  readonly escapeFormulas: boolean | undefined;
  readonly compression: Compression | undefined;
  readonly writer: DatasetWriter;
  readonly #runtime: Runtime;
  readonly #caps: Caps;
  readonly #allowEmpty: boolean | undefined;

  private constructor(runtime: Runtime, options: DatasetOptions, compression: Compression | undefined, writer: DatasetWriter) {
    this.to = options.to;
    this.escapeFormulas = options.escapeFormulas;
    this.compression = compression;
    this.writer = writer;
    this.#runtime = runtime;
    this.#caps = capsOf(options);
    this.#allowEmpty = options.allowEmpty;
  }

  /** Takes the lock. */
  static async open(
    runtime: Runtime,
    directory: string,
    options: DatasetOptions,
    compression: Compression | undefined,
  ): Promise<DatasetOutput> {
    const rules = { mode: options.mode ?? 'error', compression, sync: options.sync === true };
    return new DatasetOutput(runtime, options, compression, await DatasetWriter.open(runtime.workspace, directory, rules));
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

  async commit(description: Description, staged: (files: PartFiles) => AsyncIterable<StagedFile>): Promise<void> {
    const { counters } = this.#runtime;
    const { writer } = this;
    const files = writer.partFiles(description);
    async function* counting(): AsyncGenerator<StagedFile> {
      for await (const file of staged(files)) {
        counters.rowsOut += file.rows;
        yield file;
      }
    }
    counters.filesWritten = await writer.commit(description, files, counting(), (replacesRows) => {
      if (replacesRows && wouldWipe(counters, this.#allowEmpty)) throw wipeError(writer.directory);
      counters.enter('committing');
    });
  }

  write(result: Result, rows: (memory: number) => Blocks): Promise<void> {
    return this.commit(result, (files) => this.stage(files, result, rows));
  }
}
