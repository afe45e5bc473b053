// Notices, progress and the summary, all on standard error.

import fs from 'node:fs';
import type { Writable } from 'node:stream';
import { counted, errorCode, failedTo, printable } from '../lib/errors.ts';
import type { Progress, Stats } from '../lib/runtime/counters.ts';
import { formatSize, MB } from '../lib/sizes.ts';
import { isTerminal } from '../lib/system/channels.ts';

const BAR = 20;
/** A job that is done sooner shows no progress. */
const FIRST_SECONDS = 0.2;
const CLEAR_LINE = '\r\x1b[K';

/** Never fails: with standard error gone, there is no one to tell. */
export function say(text: string): void {
  try {
    fs.writeFileSync(2, text);
  } catch (error) {
    if (errorCode(error) === 'EAGAIN') process.stderr.on('error', () => {}).write(text);
  }
}

/** For help and the version, which are all that goes to standard output outside a job. */
export function print(text: string): void {
  try {
    fs.writeFileSync(1, text);
  } catch (error) {
    throw failedTo('write to standard output', error);
  }
}

function duration(seconds: number): string {
  if (seconds < 90) return `${Math.ceil(seconds)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

export class Report {
  readonly #quiet: boolean;
  #showsProgress: boolean;
  #isShowing = false;
  #blankLines = 0;
  /** When the pass in hand began. */
  #pass = { phase: '', seconds: 0 };

  /** `isTyping` says that the input comes from the keyboard, and progress would be drawn over it. */
  constructor(quiet: boolean, isTyping: boolean) {
    this.#quiet = quiet;
    this.#showsProgress = !quiet && !isTyping && process.env.TERM !== 'dumb' && isTerminal(2);
  }

  /** Standard output. Where that is the terminal too, progress gives way to the first rows. */
  standardOutput(): Writable | '-' {
    if (!this.#showsProgress || !isTerminal(1)) return '-';
    const terminal = process.stdout.on('error', () => {});
    const stream = new (process.getBuiltinModule('node:stream').Writable)({
      write: (chunk, _, done) => {
        this.clear();
        this.#showsProgress = false;
        terminal.write(chunk, done);
      },
    });
    return Object.assign(stream, { isTTY: true, columns: terminal.columns });
  }

  clear(): void {
    if (this.#isShowing) say(CLEAR_LINE);
    this.#isShowing = false;
  }

  notice(message: string): void {
    this.clear();
    if (!this.#quiet) say(`rpart: notice: ${message}\n`);
  }

  hint(message: string): void {
    this.clear();
    if (!this.#quiet) say(`rpart: hint: ${message}\n`);
  }

  progress(progress: Progress): void {
    this.#blankLines = progress.blankLines;
    if (this.#pass.phase === 'surveying' && progress.phase !== 'surveying') this.#pass.seconds = progress.seconds;
    this.#pass.phase = progress.phase;
    if (!this.#showsProgress || progress.seconds < FIRST_SECONDS || progress.phase === 'done') return;
    const line = this.#line(progress).slice(0, (process.stderr.columns || 80) - 1);
    say(CLEAR_LINE + (process.env.NO_COLOR ? line : line.replace(/█+/, '\x1b[36m$&\x1b[39m')));
    this.#isShowing = true;
  }

  #line({ phase, rows, rowsOut, bytes, totalBytes, seconds }: Progress): string {
    if (phase !== 'reading' && phase !== 'surveying')
      return [
        phase,
        `${counted(rows, 'row')} in`,
        ...(rowsOut > 0 ? [`${counted(rowsOut, 'row')} out`] : []),
        duration(seconds),
      ].join('  ');
    const elapsed = Math.max(seconds - this.#pass.seconds, 0.001);
    const parts = [phase, ...(phase === 'surveying' ? [] : [counted(rows, 'row')]), `${(bytes / MB / elapsed).toFixed(0)} MB/s`];
    if (totalBytes && bytes > 0) {
      const share = Math.min(bytes / totalBytes, 1);
      parts.push(
        `${'█'.repeat(Math.round(share * BAR)).padEnd(BAR, '░')} ${Math.floor(share * 100)}%`,
        `${duration(elapsed / share - elapsed)} left`,
      );
    }
    return parts.join('  ');
  }

  summary(stats: Stats, out: string | undefined): void {
    this.clear();
    const { rowsIn, rowsOut, rowsRejected, filesWritten, spilledBytes, seconds } = stats;
    const parts = [
      `${counted(rowsIn, 'row')} in`,
      `${counted(rowsOut, 'row')} out${filesWritten > 0 ? ` to ${counted(filesWritten, 'file')} (${printable(out ?? '')})` : ''}`,
      rowsRejected > 0 && `${counted(rowsRejected, 'row')} rejected`,
      this.#blankLines > 0 && `${counted(this.#blankLines, 'blank line')} skipped`,
      spilledBytes > 0 && `${formatSize(spilledBytes)} spilled`,
      `${seconds.toFixed(2)} s`,
    ];
    if (!this.#quiet) say(`rpart: ${parts.filter(Boolean).join(', ')}\n`);
  }
}
