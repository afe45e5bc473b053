// Reads what stands above an input's rows, and settles its dialect and its columns.

import { isUtf8 } from 'node:buffer';
import { counted, type ErrorPlace, placeOf, quoted, RpartError } from '../../errors.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { formatSize } from '../../sizes.ts';
import {
  chooseDelimiter,
  countTitles,
  DELIMITERS,
  detectJson,
  isDecimalColumn,
  isSpaced,
  looksLikePreamble,
  TRIAL_ROWS,
  type Trial,
} from '../csv/detect.ts';
import { looksLikeCaption, looksLikeData } from '../csv/header-doubts.ts';
import { type SplitRow, splitRows } from '../csv/split.ts';
import { FORMATS, formatOfName } from '../index.ts';
import { reasonFor } from '../scan/faults.ts';
import { type Dialect, type Schema, schemaOf, standardDialect } from '../schema.ts';
import type { ReadSettings } from '../settings.ts';
import { NOT_UTF8 } from './encoding.ts';
import { SAMPLE, type Text } from './open.ts';

export interface Preamble {
  schema: Schema;
  /** The number of the first line after it. */
  line: number;
  blanks: number;
}

/** A row or a line that has been peeked at. */
type Peeked = Pick<SplitRow, 'next' | 'lines'> & { bytes: Buffer };

const BLANK_LINE = /^[ \t]*$/;
/** A column takes about 1 KB of memory, so the default --max-record allows a quarter of a million. */
const RECORD_BYTES_PER_COLUMN = 64;

class PreambleReader {
  readonly #heap: Heap;
  readonly #text: Text;
  readonly #name: string;
  readonly #settings: ReadSettings;
  readonly #notice: (message: string) => void;
  readonly #comments: string[] = [];
  #line = 1;
  #blanks = 0;
  #commentBytes = 0;

  constructor(heap: Heap, text: Text, name: string, settings: ReadSettings, notice: (message: string) => void) {
    this.#heap = heap;
    this.#text = text;
    this.#name = name;
    this.#settings = settings;
    this.#notice = notice;
  }

  async read(): Promise<Preamble> {
    const { skip = 0, format, header, keepBlank } = this.#settings;
    while (this.#line <= skip && (await this.#dropLine(() => true)));
    let told: string | undefined;
    if (format === undefined || FORMATS[format].delimiter !== '') {
      told = /^"?sep=([^"\r\n])"?[\r\n]/i.exec((await this.#text.chunks.peek(12)).toString())?.[1];
      if (told !== undefined) await this.#dropLine(() => true);
    }
    await this.#dropComments((header && format !== 'lines') || !keepBlank);
    const schema = await this.#readSchema(told);
    if (schema.dialect.header) await this.#dropComments(false);
    return { schema, line: this.#line, blanks: this.#blanks };
  }

  #place(): ErrorPlace {
    return { file: this.#name, line: this.#line };
  }

  #fail(status: number, dialect: Dialect, multiline = false): RpartError {
    const layout = { dialect, fields: [], pathFields: [], keepBlank: false };
    const stop = { status, layout, cells: 0, near: '', multiline, first: true, maxRecord: this.#settings.maxRecord };
    return new RpartError('BAD_RECORD', reasonFor(stop), this.#place());
  }

  #checkText(bytes: Buffer): void {
    if (!isUtf8(bytes)) throw new RpartError('BAD_ENCODING', this.#text.decoding.fault ?? NOT_UTF8, this.#place());
  }

  /** The next row, however far past the sample it goes. */
  async #peekRow(dialect: Dialect): Promise<(SplitRow & Peeked) | undefined> {
    const { maxRecord } = this.#settings;
    const maxCells = Math.max(SAMPLE, Math.floor(maxRecord / RECORD_BYTES_PER_COLUMN));
    for (let size = 256; ; size = Math.min(size * 8, maxRecord + 2)) {
      const text = await this.#text.chunks.peek(size);
      const isWhole = text.length < size;
      const hasRowEnd = text.includes(10) || text.includes(13);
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
    for (let size = 256; ; size = Math.min(size * 8, maxRecord + 2)) {
      const text = await this.#text.chunks.peek(size);
      const end = Math.min(...[10, 13].map((byte) => (text.includes(byte) ? text.indexOf(byte) : text.length)));
      if (end > maxRecord) throw this.#fail(L.STATUS_TOO_LARGE, standardDialect('lines'));
      if (text.length === 0) return undefined;
      if (text.length === size && end + 1 >= size) continue;
      const next = Math.min(end + (text[end] === 13 && text[end + 1] === 10 ? 2 : 1), text.length);
      return { bytes: text.subarray(0, end), next, lines: 1 };
    }
  }

  #drop(row: Peeked): void {
    this.#checkText(row.bytes);
    this.#text.chunks.drop(row.next);
    this.#line += row.lines;
  }

  async #dropLine(test: (line: string) => boolean): Promise<boolean> {
    const line = await this.#peekLine();
    if (!line || !test(line.bytes.toString())) return false;
    this.#drop(line);
    return true;
  }

  /** The comments go on top of every part, so they are held, and count as one record. */
  #keepComment(line: string): true {
    const { maxRecord } = this.#settings;
    this.#commentBytes += Buffer.byteLength(line) + 1;
    if (this.#commentBytes > maxRecord) {
      const reason = `the comments at the top are larger than ${formatSize(maxRecord)}; raise --max-record, or drop them with --skip`;
      throw new RpartError('BAD_RECORD', reason, this.#place());
    }
    this.#comments.push(line);
    return true;
  }

  async #dropComments(blanksToo: boolean): Promise<void> {
    const prefix = Buffer.from(this.#settings.comment ?? '');
    while (true) {
      const start = await this.#text.chunks.peek(Math.max(prefix.length, 64));
      if (prefix.length > 0 && start.subarray(0, prefix.length).equals(prefix)) {
        await this.#dropLine((line) => this.#keepComment(line));
      } else if (
        blanksToo &&
        /^[ \t]*[\r\n]/.test(start.toString('latin1')) &&
        (await this.#dropLine((line) => BLANK_LINE.test(line)))
      ) {
        this.#blanks++;
      } else {
        return;
      }
    }
  }

  async #readSchema(told: string | undefined): Promise<Schema> {
    const { format, delimiter = told, header, quote, escape: escapeCharacter, ragged } = this.#settings;
    const sample = await this.#text.chunks.peek(SAMPLE);
    const named = formatOfName(this.#name);
    if (format === 'lines') return schemaOf(standardDialect('lines'), ['1'], this.#comments);
    if (format && FORMATS[format].isSelfDescribing) return schemaOf(standardDialect(format), []);
    const json = format === undefined && delimiter === undefined && detectJson(sample.toString(), named);
    if (json) return schemaOf(standardDialect(json), []);

    const base = { ...standardDialect('csv', header), quote, escape: escapeCharacter ?? null, ragged };
    const given = delimiter ?? (format === 'tsv' ? '\t' : undefined);
    const dialect = this.#detectDialect(sample, base, given ? [given] : DELIMITERS.filter((mark) => sample.includes(mark)));
    dialect.delimiter ||= given ?? (named === 'tsv' && format === undefined ? '\t' : ',');
    dialect.format = dialect.delimiter === '\t' ? 'tsv' : 'csv';
    return this.#readColumns(dialect, this.#trial(sample, dialect));
  }

  /** The sample's first rows that are not blank, and their text. */
  #trial(sample: Buffer, dialect: Dialect): Trial {
    const { comment, skip } = this.#settings;
    const rows: string[][] = [];
    const lines: string[] = [];
    for (const { status, cells, start, end } of splitRows(this.#heap, sample, dialect, sample.length < SAMPLE, { comment })) {
      const line = sample.toString('utf8', start, end);
      if (status === L.STATUS_OK && isBlankRow(line, dialect)) continue;
      lines.push(line);
      if (rows.push(cells) === TRIAL_ROWS) break;
    }
    return { delimiter: dialect.delimiter, rows, lines, titles: dialect.header && skip !== 0 ? countTitles(rows) : 0 };
  }

  /** The delimiter is left empty if none splits the rows. */
  #detectDialect(sample: Buffer, base: Dialect, candidates: string[]): Dialect {
    // A header that fills the sample is judged by what there is of it.
    const isOneLine = sample.length === SAMPLE && !sample.includes(10) && !sample.includes(13);
    const text = isOneLine ? Buffer.from(sample.toString('latin1', 1).replaceAll('"', ''), 'latin1') : sample;
    const trials = candidates.map((delimiter) => {
      const spaced = delimiter !== '\t' && !delimiter.includes(' ');
      return this.#trial(text, { ...base, delimiter, spaced });
    });
    const commas = trials.find(({ delimiter }) => delimiter === ',');
    const { delimiter: given, decimal, skip, ragged } = this.#settings;
    if (given === undefined && base.header && commas && isDecimalColumn(commas.rows, decimal === ','))
      return { ...base, delimiter: ';' };
    // Where the first row is known to be the header, what does not split it is text.
    const isPossible = ({ rows }: Trial): boolean => skip !== 0 || !base.header || ragged || rows[0]?.length !== 1;
    const { best, rival } = chooseDelimiter(trials.filter(isPossible), formatOfName(this.#name));
    const chosen = trials.find((trial) => trial === best);
    if (!chosen) return { ...base, delimiter: '' };
    if (rival)
      this.#notice(
        `${this.#name} is split at ${quoted(chosen.delimiter)}, though ${quoted(rival.delimiter)} fits too; choose with --delimiter`,
      );
    const { titles } = chosen;
    return {
      ...base,
      delimiter: chosen.delimiter,
      spaced: isSpaced(chosen.lines.slice(titles), chosen.rows.slice(titles), chosen.delimiter),
    };
  }

  async #readColumns(dialect: Dialect, { rows, titles: found }: Trial): Promise<Schema> {
    const guessing = dialect.header && this.#settings.skip === undefined;
    const titles = guessing ? found : 0;
    const first = this.#place();
    let row = await this.#peekRow(dialect);
    for (let dropped = 0; row; row = await this.#peekRow(dialect)) {
      const blank = isBlankRow(row.bytes.toString(), dialect);
      if (blank ? !dialect.header && this.#settings.keepBlank : dropped++ === titles) break;
      this.#drop(row);
      if (blank) this.#blanks++;
      await this.#dropComments(false);
    }
    if (guessing && looksLikePreamble(rows.slice(titles), titles)) {
      const reason = 'this row leaves columns unnamed, so it looks like more of a preamble than the header';
      throw new RpartError(
        'BAD_RECORD',
        `${reason}; say how many lines to pass over with --skip, and add --no-header if there is none`,
        this.#place(),
      );
    }
    if (titles > 0)
      this.#notice(`${placeOf(first)}: skipped ${counted(titles, 'title row')} above the header; --skip 0 keeps them`);
    if (!row || !dialect.header) {
      const top = row && isBlankRow(row.bytes.toString(), dialect) ? (rows[0]?.length ?? 1) : (row?.cells.length ?? 0);
      const width = Math.max(top, ...(row && dialect.ragged ? rows.map(({ length }) => length) : []));
      return schemaOf(
        dialect,
        Array.from({ length: width }, (_, index) => String(index + 1)),
        this.#comments,
      );
    }
    if (!this.#settings.trustsHeader) this.#doubtHeader(rows.slice(titles), guessing);
    this.#drop(row);
    return { ...schemaOf(dialect, row.cells, this.#comments), headerLine: row.bytes.toString() };
  }

  #doubtHeader(rows: readonly string[][], guessing: boolean): void {
    const doubt = (looks: string, advice: string): void =>
      this.#notice(
        `${placeOf(this.#place())} is read as the header, but looks like ${looks}; if it is, ${advice}; if not, --skip 0`,
      );
    if (looksLikeData(rows)) doubt('data', 'use --no-header');
    else if (guessing && looksLikeCaption(rows)) doubt('a caption above it', 'pass over the preamble with --skip N');
  }
}

function isBlankRow(line: string, { delimiter }: Dialect): boolean {
  return BLANK_LINE.test(line.replaceAll(delimiter, ''));
}

/** Leaves `text` at the first row. */
export function readPreamble(
  heap: Heap,
  text: Text,
  name: string,
  settings: ReadSettings,
  notice: (message: string) => void,
): Promise<Preamble> {
  return new PreambleReader(heap, text, name, settings, notice).read();
}
