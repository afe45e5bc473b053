// Where a job's rows go: a dataset, one file or a stream.

import type { Dataset } from '../../dataset/dataset.ts';
import type { Description } from '../../dataset/manifest.ts';
import { RpartError } from '../../errors.ts';
import type { Format } from '../../formats/schema.ts';
import type { Job } from '../../jobs/job.ts';
import type { OutputOptions } from '../../jobs/options.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import type { Prefix } from '../../shuffle/buckets.ts';

/** The rows that a job makes. Each one's key starts with its partition. */
export interface Result extends Description {
  prefix: Prefix;
  /** Whether each partition's rows come together. */
  grouped: boolean;
  /** Whether making them takes memory, which the writer must then leave. */
  holdsRows: boolean;
}

export interface Output {
  readonly options: OutputOptions;
  readonly isDataset: boolean;
  /** The format that a file's name asks for. */
  readonly named?: Format;
  /** The version that the rows are added to. */
  readonly base?: Dataset;
  /** A folder beside the output for other processes to stage files in, removed when the job ends. A stream has none. */
  readonly staging?: string;
  /** Writes the rows and publishes them. `rows` is told how much memory it may use. */
  write(result: Result, rows: (memory: number) => Blocks): Promise<void>;
}

/** An export that came out empty must not wipe the last good one. */
export function wouldWipe(job: Job, { allowEmpty }: OutputOptions): boolean {
  return job.hasEmptyInput && !allowEmpty && (job.counters.rowsOut === 0 || job.rowsRead === 0);
}

export function wipeError(path: string): RpartError {
  return new RpartError(
    'EMPTY_INPUT',
    `an input has no rows, and ${path} has rows that would be lost; if that is meant, use --allow-empty`,
  );
}
