// What a run has done so far: its counts, its phase, and the reports of progress that come from them.

import { peakMemory } from '../system/machine.ts';
import { handled } from './promises.ts';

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

/** What one pass over an input has met. */
export interface ScanCounts {
  records: number;
  blanks: number;
  comments: number;
  uneven: number;
}

const PROGRESS_MS = 100;

export class Counters {
  rowsOut = 0;
  rowsRejected = 0;
  /** Rows that came in without being scanned: copied as bytes, or written to a stream as objects. */
  rowsCopied = 0;
  filesRead = 0;
  filesWritten = 0;
  shuffles = 0;
  bytesRead = 0;
  /** The size of all inputs as stored. Infinity if one of them is unknown. */
  totalBytes = 0;
  hasEmptyInput = false;
  /** Whether a row may spell its key otherwise than its partition does, with outer spaces or another Unicode composition. */
  hasNormalisedKeys = false;
  /** The counts of each pass over an input, pre-passes left out. */
  readonly scans: ScanCounts[] = [];
  /** Runs before anything is published, and at the end. */
  beforeCommit = (): void => {};
  readonly #onProgress: ((progress: Progress) => void) | undefined;
  readonly #started = Date.now();
  #phase: Phase = 'reading';
  #lastReport = Date.now();

  constructor(onProgress?: (progress: Progress) => void) {
    this.#onProgress = onProgress;
  }

  #total(counter: keyof ScanCounts): number {
    return this.scans.reduce((sum, counts) => sum + counts[counter], 0);
  }

  /** The rows read, less those rejected. */
  get rowsRead(): number {
    return this.#total('records') + this.rowsCopied;
  }

  get #seconds(): number {
    return (Date.now() - this.#started) / 1000;
  }

  enter(phase: Phase): void {
    if (phase === 'committing' || phase === 'done') this.beforeCommit();
    if (phase === this.#phase) return;
    if (this.#phase === 'surveying') this.bytesRead = 0;
    this.#phase = phase;
    this.#report();
  }

  reportIfDue(): void {
    if (Date.now() - this.#lastReport >= PROGRESS_MS) this.#report();
  }

  #report(): void {
    this.#lastReport = Date.now();
    handled(
      this.#onProgress?.({
        phase: this.#phase,
        rows: this.rowsRead + this.rowsRejected,
        rowsOut: this.rowsOut,
        blankLines: this.#total('blanks'),
        bytes: this.bytesRead,
        totalBytes: Number.isFinite(this.totalBytes) ? this.totalBytes : undefined,
        seconds: this.#seconds,
      }),
    );
  }

  stats(spilledBytes: number): Stats {
    const { rowsOut, rowsRejected, filesRead, filesWritten, shuffles } = this;
    const moved = { rowsIn: this.rowsRead + rowsRejected, rowsOut, rowsRejected, filesRead, filesWritten };
    return { ...moved, spilledBytes, shuffles, seconds: this.#seconds, peakMemory: peakMemory() };
  }
}
