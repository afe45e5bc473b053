// What the job functions take and give. The names are the command's flags, in camel case.
import type { Writable } from 'node:stream';
import type { Mode } from '../dataset/placement.ts';
import type { ByteStream } from '../formats/chunks.ts';
import type { OutputFormat } from '../formats/schema.ts';
import type { ReadOptions } from '../formats/settings.ts';
import type { HashName } from '../keys/hash.ts';
import type { Size } from '../sizes.ts';

/** A file, a dataset, a directory of data files, `-` for standard input, or a stream of bytes, which is destroyed at the end. */
export type Input = string | ByteStream;

export interface Stats {
  /** Rejected rows included. */
  rowsIn: number;
  rowsOut: number;
  rowsRejected: number;
  filesRead: number;
  filesWritten: number;
  spilledBytes: number;
  /** 0 if the rows did not have to be brought together by key, else 1. */
  shuffles: number;
  seconds: number;
  /** The most resident memory that the whole process has had, in bytes. */
  peakMemory: number;
}

/** `surveying` is a first pass over the input, to list its JSON members or to find range bounds. */
export type Phase = 'surveying' | 'reading' | 'writing' | 'committing' | 'done';

export interface Progress {
  phase: Phase;
  /** Rows read so far. */
  rows: number;
  rowsOut: number;
  blankLines: number;
  /** Bytes read so far, as they are stored. */
  bytes: number;
  /** Unknown if an input is a pipe or a stream. */
  totalBytes: number | undefined;
  seconds: number;
}

export interface JobOptions extends ReadOptions {
  /** What rpart's buffers may hold. The default is 256MB. */
  memory?: Size;
  /** A ceiling. The default is the number of cores. */
  threads?: number;
  /** Where to spill. The default is the system's temporary directory. */
  tmp?: string;
  signal?: AbortSignal;
  /** Called at each change of phase, and up to ten times a second in between. */
  onProgress?(progress: Progress): void;
  onNotice?(message: string): void;
}

export interface InputOptions {
  /** Several inputs are read in turn, and aligned by column name. */
  input: Input | readonly Input[];
}

export interface OutputOptions {
  /** A dataset, a file with a data extension, `-` for standard output, or a stream, which is ended at the end. */
  out?: string | Writable;
  partitions?: number;
  hash?: HashName;
  to?: OutputFormat;
  gzip?: boolean;
  mode?: Mode;
  maxRows?: number;
  /** For one file, before compression. */
  maxSize?: Size;
  dropKeys?: boolean;
  escapeFormulas?: boolean;
  /** An input with no rows may replace existing rows. */
  allowEmpty?: boolean;
  /** Sync the data to disk even if it replaces none. */
  sync?: boolean;
}

export interface EngineOptions {
  engine?: 'local' | 'spark';
  /** Spark's master URL. */
  master?: string;
  /** `KEY=VALUE` settings for Spark. */
  conf?: string | readonly string[];
}
