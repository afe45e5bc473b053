// Where a job's rows go: a dataset, one file or a stream.

import type { Dataset } from '../../dataset/dataset.ts';
import type { Description } from '../../dataset/manifest.ts';
import { RpartError } from '../../errors.ts';
import type { FormatName } from '../../formats/format.ts';
import type { OutputFormat } from '../../formats/index.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import type { Counters } from '../../runtime/counters.ts';
import type { Prefix } from '../../shuffle/buckets.ts';

/** The rows that a job makes. Each one's key starts with its partition. */
export interface Result extends Description {
  prefix: Prefix;
  /** Whether each partition's rows come together. */
  grouped: boolean;
  /** Whether making them takes memory, which the writer must then leave. */
  holdsRows: boolean;
}

/** What is asked of the form of a result's rows. */
export interface Target {
  /** Parquet input gives a dataset of Parquet, and is otherwise written as text. */
  readonly isDataset?: boolean;
  readonly to?: OutputFormat;
  /** The format that a file's name asks for. */
  readonly named?: FormatName;
  readonly escapeFormulas?: boolean;
  /** The version of a dataset that the rows are added to. */
  readonly base?: Dataset;
  /** Whether their columns may differ from its own. */
  readonly mergeColumns?: boolean;
}

export interface Output extends Target {
  readonly isDataset: boolean;
  /** A folder beside the output for other processes to stage files in, removed when the job ends. A stream has none. */
  readonly staging?: string;
  /** Writes the rows and publishes them. `rows` is told how much memory it may use. */
  write(result: Result, rows: (memory: number) => Blocks): Promise<void>;
}

/** An export that came out empty must not wipe the last good one. */
export function wouldWipe(counters: Counters, allowEmpty: boolean | undefined): boolean {
  return counters.hasEmptyInput && !allowEmpty && (counters.rowsOut === 0 || counters.rowsRead === 0);
}

export function wipeError(path: string): RpartError {
  return new RpartError(
    'EMPTY_INPUT',
    `an input has no rows, and ${path} has rows that would be lost; if that is meant, use --allow-empty`,
  );
}
