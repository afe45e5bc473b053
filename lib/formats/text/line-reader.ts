// Takes the lines and rows at the top of a text one at a time, and keeps count of them.

import { isUtf8 } from 'node:buffer';
import { type ErrorPlace, RpartError } from '../../errors.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { formatSize } from '../../sizes.ts';
import { type SplitRow, splitRows } from '../csv/split.ts';
import { reasonFor } from '../scan/faults.ts';
import { type Dialect, standardDialect } from '../schema.ts';
import { type ReadSettings, ROW_ENDS, type RowEnd } from '../settings.ts';
import { NOT_UTF8 } from './encoding.ts';
import { SAMPLE, type Text } from './open.ts';

/** A row or a line that has been peeked at. */
type Peeked = Pick<SplitRow, 'next' | 'lines'> & { bytes: Buffer };
export type PeekedRow = SplitRow & Peeked;

const LF = 10;
const CR = 13;
const BLANK_LINE = /^[ \t]*$/;
/** A column takes about 1 KB of memory, so the default --max-record allows a quarter of a million. */
const RECORD_BYTES_PER_COLUMN = 64;

/** Where the first line ends and where the next starts. Both are the size of the text if it has no row end. */
function firstLineOf(text: Buffer, rowEnd: RowEnd | undefined): [number, number] {
  const marks = rowEnd ? [ROW_ENDS[rowEnd]] : ['\n', '\r'];
  const end = Math.min(...marks.map((mark) => (text.includes(mark) ? text.indexOf(mark) : text.length)));
  const isCrlf = (rowEnd ?? 'crlf') === 'crlf' && text[end] === CR && text[end + 1] === LF;
  return [end, Math.min(end + (isCrlf ? 2 : 1), text.length)];
}

export class LineReader {
  /** The number of the next line. */
  line = 1;
  blanks = 0;
  readonly comments: string[] = [];
  /** The only row end, until a decoder has seen to that. */
  rowEnd: RowEnd | undefined;
  readonly #heap: Heap;
  readonly #text: Text;
  readonly #name: string;
  readonly #settings: ReadSettings;
  #commentBytes = 0;

  constructor(heap: Heap, text: Text, name: string, settings: ReadSettings) {
    this.#heap = heap;
    this.#text = text;
    this.#name = name;
    this.#settings = settings;
    this.rowEnd = settings.rowEnd;
  }

  get place(): ErrorPlace {
    return { file: this.#name, line: this.line };
  }

  #fail(status: number, dialect: Dialect, multiline = false): RpartError {
    const layout = { dialect, fields: [], pathFields: [], keepBlank: false };
    const stop = { status, layout, cells: 0, near: '', multiline, first: true, maxRecord: this.#settings.maxRecord };
    return new RpartError('BAD_RECORD', reasonFor(stop), this.place);
  }

  /** The next row, however far past the sample it goes. */
  async peekRow(dialect: Dialect): Promise<PeekedRow | undefined> {
    const { maxRecord } = this.#settings;
    const maxCells = Math.max(SAMPLE, Math.floor(maxRecord / RECORD_BYTES_PER_COLUMN));
    for (let size = 256; ; size = Math.min(size * 8, maxRecord + 2)) {
      const text = await this.#text.chunks.peek(size);
      const isWhole = text.length < size;
      const hasRowEnd = text.includes(LF) || text.includes(CR);
      const [row] = isWhole || hasRowEnd ? splitRows(this.#heap, text, dialect, isWhole, { maxCells }) : [];
      if (row ? row.end > maxRecord : size > maxRecord + 1) throw this.#fail(L.STATUS_TOO_LARGE, dialect, !row && hasRowEnd);
      if (!row && !isWhole) continue;
      if (row && row.status !== L.STATUS_OK) throw this.#fail(row.status, dialect);
      return row && { ...row, bytes: text.subarray(0, row.end) };
    }
  }

  /** The next line, whatever quotes it has. There may be millions to pass over, so this leaves the kernel alone. */
  async #peekLine(): Promise<Peeked | undefined> {
    const { maxRecord } = this.#settings;
    const { chunks } = this.#text;
    for (let size = 256; ; size = Math.min(size * 8, maxRecord + 3)) {
      const text = await (this.rowEnd ? chunks.peek(size) : chunks.peekLine(size));
      const [end, next] = firstLineOf(text, this.rowEnd);
      if (text.length === 0) return undefined;
      if (text.length === size && end + 1 >= size && size <= maxRecord + 2) continue;
      if (end > maxRecord) throw this.#fail(L.STATUS_TOO_LARGE, standardDialect('lines'));
      return { bytes: text.subarray(0, end), next, lines: 1 };
    }
  }

  drop(row: Peeked): void {
    if (!isUtf8(row.bytes)) throw new RpartError('BAD_ENCODING', this.#text.decoding.fault ?? NOT_UTF8, this.place);
    this.#text.chunks.drop(row.next);
    this.line += row.lines;
  }

  /** Drops the next line if there is one and it passes the test, and says whether it did. */
  async dropLine(test: (line: string) => boolean = () => true): Promise<boolean> {
    const line = await this.#peekLine();
    if (!line || !test(line.bytes.toString())) return false;
    this.drop(line);
    return true;
  }

  /** The comments go on top of every part, so they are held, and count as one record. */
  #keepComment(line: string): true {
    const { maxRecord } = this.#settings;
    this.#commentBytes += Buffer.byteLength(line) + 1;
    if (this.#commentBytes > maxRecord) {
      const reason = `the comments at the top are larger than ${formatSize(maxRecord)}; raise --max-record, or drop them with --skip`;
      throw new RpartError('BAD_RECORD', reason, this.place);
    }
    this.comments.push(line);
    return true;
  }

  async dropComments(blanksToo: boolean): Promise<void> {
    const prefix = Buffer.from(this.#settings.comment ?? '');
    while (true) {
      const start = await this.#text.chunks.peekLine(Math.max(prefix.length, 64));
      const mayBeBlank = blanksToo && /^[ \t]*[\r\n]/.test(start.toString('latin1'));
      if (prefix.length > 0 && start.subarray(0, prefix.length).equals(prefix))
        await this.dropLine((line) => this.#keepComment(line));
      else if (mayBeBlank && (await this.dropLine((line) => BLANK_LINE.test(line)))) this.blanks++;
      else return;
    }
  }
}
