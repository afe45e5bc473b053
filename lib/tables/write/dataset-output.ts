// Rows into a dataset.
import { dirname } from 'node:path';
import { DatasetWriter } from '../../dataset/commit.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import type { Description } from '../../dataset/manifest.ts';
import type { PartFiles, StagedFile } from '../../dataset/part-files.ts';
import { groupedMemory, type PartRules, stageParts } from '../../dataset/part-writer.ts';
import type { Job } from '../../jobs/job.ts';
import type { OutputOptions } from '../../jobs/options.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import { wholeNumber } from '../../runtime/checks.ts';
import { parseSize } from '../../sizes.ts';
import { type Output, type Result, wipeError, wouldWipe } from './output.ts';

type Caps = Pick<PartRules, 'maxRows' | 'maxSize'>;

export function capsOf({ maxRows, maxSize }: OutputOptions): Caps {
  return {
    maxSize: maxSize === undefined ? undefined : parseSize(maxSize, '--max-size'),
    maxRows: wholeNumber(maxRows, '--max-rows'),
  };
}

/** Writes rows to staged files, and yields those in the order of their partitions. */
export function stageRows(
  job: Job,
  caps: Caps,
  files: PartFiles,
  { prefix, grouped, holdsRows }: Omit<Result, keyof Description>,
  rows: (memory: number) => Blocks,
): AsyncIterable<StagedFile> {
  const { memory } = job;
  const own = grouped ? groupedMemory(memory) : holdsRows ? memory / 4 : memory;
  return stageParts(job, own, files, rows(memory - own), { ...prefix, ...caps, grouped });
}

export class DatasetOutput implements Output {
  readonly isDataset = true;
  readonly options: OutputOptions;
  readonly writer: DatasetWriter;
  readonly caps: Caps;
  readonly #job: Job;

  private constructor(job: Job, options: OutputOptions, caps: Caps, writer: DatasetWriter) {
    this.#job = job;
    this.options = options;
    this.caps = caps;
    this.writer = writer;
  }

  /** Takes the lock. */
  static async open(job: Job, directory: string, options: OutputOptions): Promise<DatasetOutput> {
    const caps = capsOf(options);
    const rules = {
      mode: options.mode ?? 'error',
      gzip: options.gzip === true,
      sync: options.sync === true,
    };
    return new DatasetOutput(job, options, caps, await DatasetWriter.open(job, directory, rules));
  }

  get base(): Dataset | undefined {
    return this.writer.base;
  }

  get staging(): string {
    return dirname(this.writer.folder);
  }

  stage(files: PartFiles, rules: Omit<Result, keyof Description>, rows: (memory: number) => Blocks): AsyncIterable<StagedFile> {
    return stageRows(this.#job, this.caps, files, rules, rows);
  }

  async commit(description: Description, staged: (files: PartFiles) => AsyncIterable<StagedFile>): Promise<void> {
    const job = this.#job;
    const { writer } = this;
    const files = writer.partFiles(description);
    async function* counting(): AsyncGenerator<StagedFile> {
      for await (const file of staged(files)) {
        job.counters.rowsOut += file.rows;
        yield file;
      }
    }
    job.counters.filesWritten = await writer.commit(description, files, counting(), (replacesRows) => {
      if (replacesRows && wouldWipe(job, this.options)) throw wipeError(writer.directory);
      job.enter('committing');
    });
  }

  write(result: Result, rows: (memory: number) => Blocks): Promise<void> {
    const { schema, partitioner, sort } = result;
    return this.commit({ schema, partitioner, sort }, (files) => this.stage(files, result, rows));
  }
}
