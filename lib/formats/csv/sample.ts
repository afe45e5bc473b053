// The top of a CSV input, read on trial in one dialect after another.
import type { Heap } from '../../kernel/heap.ts';
import type { Dialect } from '../schema.ts';
import type { ReadSettings } from '../settings.ts';
import { SAMPLE } from '../text/open.ts';
import { isBlankRow } from './cell-kinds.ts';
import { countTitles, TRIAL_ROWS, type Trial } from './detect.ts';
import { splitRows } from './split.ts';

/** A quoted cell that is still open where the sample ends is taken for unclosed once it has this many lines. */
const UNCLOSED_LINES = 8;

/** The number of cells in each row below the header, with 0 for a malformed row, and in the header. */
export interface Widths {
  header: number;
  rows: number[];
}

export class CsvSample {
  readonly text: Buffer;
  /** Whether it is all of the input. */
  readonly isWhole: boolean;
  readonly #heap: Heap;
  readonly #settings: ReadSettings;

  constructor(heap: Heap, text: Buffer, settings: ReadSettings) {
    this.text = text;
    this.isWhole = text.length < SAMPLE;
    this.#heap = heap;
    this.#settings = settings;
  }

  withText(text: Buffer): CsvSample {
    return new CsvSample(this.#heap, text, this.#settings);
  }

  /** The first rows that are not blank, less those that `--skip-last` will drop. */
  #read(dialect: Dialect, limit: number): { rows: string[][]; lines: string[]; end: number } {
    const { comment, skipLast = 0 } = this.#settings;
    const rows: string[][] = [];
    const lines: string[] = [];
    let end = 0;
    for (const row of splitRows(this.#heap, this.text, dialect, this.isWhole, { comment })) {
      const line = this.text.toString('utf8', row.start, row.end);
      end = row.next;
      if (row.cells.length > 0 && isBlankRow(line, dialect)) continue;
      lines.push(line);
      if (rows.push(row.cells) === limit + skipLast) break;
    }
    const count = Math.min(limit, this.isWhole ? Math.max(rows.length - skipLast, 1) : rows.length);
    return { rows: rows.slice(0, count), lines: lines.slice(0, count), end };
  }

  #countTitles(rows: readonly string[][], { header }: Dialect): number {
    return header && this.#settings.skip !== 0 ? countTitles(rows) : 0;
  }

  trial(dialect: Dialect): Trial {
    const { rows, lines } = this.#read(dialect, TRIAL_ROWS);
    return { delimiter: dialect.delimiter, rows, lines, titles: this.#countTitles(rows, dialect) };
  }

  /** Unlike a trial, this reads all of the sample. */
  widths(dialect: Dialect): Widths {
    const { rows, end } = this.#read(dialect, Infinity);
    const [header = 0, ...below] = rows.slice(this.#countTitles(rows, dialect)).map(({ length }) => length);
    return { header, rows: this.#isUnclosedFrom(end) ? [...below, 0] : below };
  }

  /** A quick way to know that `widths` would find nothing wrong: every row is well formed, and as wide as the first. */
  isPlainlyEven(dialect: Dialect): boolean {
    const rows = [
      ...splitRows(this.#heap, this.text, dialect, this.isWhole, { comment: this.#settings.comment, onlyWidths: true }),
    ];
    return rows.every(({ width }) => width > 0 && width === rows[0]?.width) && !this.#isUnclosedFrom(rows.at(-1)?.next ?? 0);
  }

  #isUnclosedFrom(lastRow: number): boolean {
    return !this.isWhole && this.text.toString('latin1', lastRow).split(/[\r\n]+/).length > UNCLOSED_LINES;
  }
}
