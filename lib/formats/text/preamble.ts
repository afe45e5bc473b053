// Reads what stands above an input's rows, and settles its dialect and its columns.

import { counted, placeOf, RpartError } from '../../errors.ts';
import type { Heap } from '../../kernel/heap.ts';
import { isBlankRow } from '../csv/cell-kinds.ts';
import { detectJson, looksLikePreamble, TRIAL_ROWS } from '../csv/detect.ts';
import { detectDialect } from '../csv/dialect.ts';
import { looksLikeCaption, looksLikeData } from '../csv/header-doubts.ts';
import { hasSingleQuotes } from '../csv/quoting.ts';
import { CsvSample } from '../csv/sample.ts';
import { totalsLabelsIn } from '../csv/totals.ts';
import { areAllWider, hasRowNames, hasRunsOfSpaces, type Top, topOf } from '../csv/widths.ts';
import { type DecoderStart, decodedDialect, needsDecoder, skipLastRows, startDecoder } from '../decoders/index.ts';
import { FORMATS, formatOfName } from '../index.ts';
import { bulkPathOf } from '../json/bulk.ts';
import type { RowChecks } from '../scan/row-program.ts';
import { type Dialect, quoteCharOf, type Schema, schemaOf, standardDialect } from '../schema.ts';
import type { ReadSettings } from '../settings.ts';
import { LineReader, type PeekedRow } from './line-reader.ts';
import { SAMPLE, type Text } from './open.ts';

/** Spark's tasks are given this, so it must survive JSON. */
export interface Preamble {
  schema: Schema;
  /** The number of the first line after it. */
  line: number;
  blanks: number;
  /** Its bytes, counted from the decoder's start if there is one. */
  size: number;
  decoder?: DecoderStart;
  checks?: RowChecks;
  /** Whether the rows below the header changed how it is read. */
  isMended?: boolean;
  /** The labels of totals that rows at the top have. Undefined where a last row of totals gets no notice. */
  totalsLabels?: string[];
  /** Where the first JSON object has most of its bytes, if that is in an array of objects. */
  bulkPath?: string;
}

type DetectedPreamble = Omit<Preamble, 'line' | 'blanks' | 'size' | 'decoder'>;

class PreambleReader {
  readonly #heap: Heap;
  readonly #text: Text;
  readonly #name: string;
  readonly #settings: ReadSettings;
  readonly #notice: (message: string) => void;
  readonly #lines: LineReader;
  #decoder: DecoderStart | undefined;

  constructor(heap: Heap, text: Text, name: string, settings: ReadSettings, notice: (message: string) => void) {
    this.#heap = heap;
    this.#text = text;
    this.#name = name;
    this.#settings = settings;
    this.#notice = notice;
    this.#lines = new LineReader(heap, text, name, settings);
  }

  async read(): Promise<Preamble> {
    const { skip = 0, format, header, keepBlank } = this.#settings;
    const lines = this.#lines;
    while (lines.line <= skip && (await lines.dropLine()));
    let told: string | undefined;
    if (format === undefined || FORMATS[format].delimiter !== '') {
      told = /^"?sep=([^"\r\n])"?[\r\n]/i.exec((await this.#text.chunks.peek(12)).toString())?.[1];
      if (told !== undefined) await lines.dropLine();
    }
    await lines.dropComments((header && format !== 'lines') || !keepBlank);
    const findings = await this.#readSchema(this.#settings.delimiter ?? told);
    if (findings.schema.dialect.header) await lines.dropComments(false);
    return { ...findings, line: lines.line, blanks: lines.blanks, size: this.#text.chunks.dropped, decoder: this.#decoder };
  }

  /** Starts the decoder that the settings ask for, if any, and returns the dialect of the text from here on. */
  #decode(dialect: Dialect): Dialect {
    if (!needsDecoder(dialect, this.#settings)) return dialect;
    this.#decoder = { offset: this.#text.chunks.dropped, line: this.#lines.line, dialect };
    this.#lines.rowEnd = undefined;
    startDecoder(this.#text, this.#name, this.#decoder, this.#settings);
    return decodedDialect(dialect, this.#settings);
  }

  async #sample(): Promise<CsvSample> {
    return new CsvSample(this.#heap, await this.#text.chunks.peek(SAMPLE), this.#settings);
  }

  async #readSchema(delimiter: string | undefined): Promise<DetectedPreamble> {
    const settings = this.#settings;
    const { format, records } = settings;
    if (format === 'lines') return { schema: schemaOf(this.#decode(standardDialect('lines')), ['1'], this.#lines.comments) };
    if (records !== undefined) return { schema: schemaOf(this.#decode(standardDialect('json')), []) };
    if (format && FORMATS[format].isSelfDescribing) return { schema: schemaOf(standardDialect(format), []) };
    const sample = await this.#sample();
    const json = format === undefined && delimiter === undefined && this.#detectJson(sample.text.toString());
    if (json) return json;
    const { dialect, isMended } = detectDialect(sample, { name: this.#name, settings, delimiter, notice: this.#notice });
    const findings = await this.#readColumns(this.#decode(dialect), await this.#sample());
    return isMended ? { ...findings, isMended } : findings;
  }

  #detectJson(sample: string): DetectedPreamble | undefined {
    const named = formatOfName(this.#name);
    const format = detectJson(sample, named);
    // A file that is named as NDJSON has a record on each line, even if it has only one.
    return (
      format && { schema: schemaOf(standardDialect(format), []), bulkPath: named === 'ndjson' ? undefined : bulkPathOf(sample) }
    );
  }

  /** Drops blank rows and titles, and returns the row after them. */
  async #peekFirstRow(dialect: Dialect, titles: number): Promise<PeekedRow | undefined> {
    const lines = this.#lines;
    for (let dropped = 0; ; await lines.dropComments(false)) {
      const row = await lines.peekRow(dialect);
      if (!row) return undefined;
      const blank = isBlankRow(row.bytes.toString(), dialect);
      if (blank ? !dialect.header && this.#settings.keepBlank : dropped++ === titles) return row;
      lines.drop(row);
      if (blank) lines.blanks++;
    }
  }

  async #readColumns(dialect: Dialect, sample: CsvSample): Promise<DetectedPreamble> {
    const { skip, skipLast, isQuoteStated, keepHeaders } = this.#settings;
    const trial = sample.trial(dialect);
    const isGuessing = dialect.header && skip === undefined;
    const titles = isGuessing ? trial.titles : 0;
    const top = topOf(trial, titles, dialect);
    const first = this.#lines.place;
    const row = await this.#peekFirstRow(dialect, titles);
    if (isGuessing && looksLikePreamble(top.rows, titles)) {
      const reason = 'this row leaves columns unnamed, so it looks like more of a preamble than the header';
      const advice = 'say how many lines to pass over with --skip, and add --no-header if there is none';
      throw new RpartError('BAD_RECORD', `${reason}; ${advice}`, this.#lines.place);
    }
    if (titles > 0)
      this.#notice(`${placeOf(first)}: skipped ${counted(titles, 'title row')} above the header; --skip 0 keeps them`);
    const isSplitWell = !this.#doubtSplitting(dialect, sample, top);
    const header = dialect.header ? row : undefined;
    const schema = header ? this.#readHeader(dialect, header, top, isSplitWell) : this.#numberColumns(dialect, row, top);
    const isTable = schema.columns.length > 1;
    const aboveLast = sample.isWhole && trial.rows.length < TRIAL_ROWS ? top.lines.slice(0, -1) : top.lines;
    return {
      schema,
      checks: { header: isTable && !keepHeaders ? header?.cells : undefined, strayQuotes: isTable && !isQuoteStated },
      isMended: header && header.cells.length < schema.columns.length,
      totalsLabels: skipLast === undefined ? totalsLabelsIn(aboveLast.slice(header ? 1 : 0), dialect) : undefined,
    };
  }

  /** Gives a notice if the cells look split in the wrong places, and says whether they do. */
  #doubtSplitting(dialect: Dialect, sample: CsvSample, top: Top): boolean {
    const { isWhitespace, isQuoteStated, quote } = this.#settings;
    let doubt: string | undefined;
    if (dialect.delimiter === ' ' && !isWhitespace && hasRunsOfSpaces(top))
      doubt = 'has runs of spaces, which are read as empty cells; to split at each run, use --delimiter whitespace';
    else if (quote && dialect.quote && !isQuoteStated && hasSingleQuotes(sample, dialect, top.rows))
      doubt = `has cells in single quotes, which are read as plain text; if they are quotes, use --quote "'"; if not, --quote '"'`;
    if (doubt) this.#notice(`${this.#name} ${doubt}`);
    return doubt !== undefined;
  }

  #numberColumns(dialect: Dialect, row: PeekedRow | undefined, { rows }: Top): Schema {
    const first = row && isBlankRow(row.bytes.toString(), dialect) ? (rows[0]?.length ?? 1) : (row?.cells.length ?? 0);
    const width = Math.max(first, ...(row && dialect.ragged ? rows.map(({ length }) => length) : []));
    const names = Array.from({ length: width }, (_, index) => String(index + 1));
    return schemaOf(dialect, names, this.#lines.comments);
  }

  #readHeader(dialect: Dialect, row: PeekedRow, top: Top, isSplitWell: boolean): Schema {
    const place = placeOf(this.#lines.place);
    const line = row.bytes.toString();
    const schemaWith = (columns: string[], headerLine: string): Schema => ({
      ...schemaOf(dialect, columns, this.#lines.comments),
      headerLine,
    });
    this.#lines.drop(row);
    if (isSplitWell && !dialect.ragged && hasRowNames(top, dialect)) {
      this.#notice(
        `${place}: the rows have one cell more than the header, which is read as a first column with no name, as R writes row names; --ragged leaves the last cell unnamed instead`,
      );
      const quote = quoteCharOf(dialect);
      const unnamed = dialect.quote && (line.startsWith(quote) || dialect.delimiter === ' ') ? quote + quote : '';
      return schemaWith(['', ...row.cells], unnamed + dialect.delimiter + (dialect.spaced ? ' ' : '') + line);
    }
    if (isSplitWell && dialect.ragged && areAllWider(top.rows) && top.rows.length > 2)
      this.#notice(
        `${place}: every row at the top is wider than the header, so its names may be over the wrong cells; if the rows start with row names, leave out --ragged; else check --delimiter, --skip and --no-header`,
      );
    else if (!this.#settings.trustsHeader) this.#doubtHeader(place, top);
    return schemaWith(row.cells, line);
  }

  #doubtHeader(place: string, { rows }: Top): void {
    const doubt = (looks: string, advice: string): void =>
      this.#notice(`${place} is read as the header, but looks like ${looks}; if it is, ${advice}; if not, --skip 0`);
    if (looksLikeData(rows)) doubt('data', 'use --no-header');
    else if (this.#settings.skip === undefined && looksLikeCaption(rows))
      doubt('a caption above it', 'pass over the preamble with --skip N');
  }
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

/** Takes a text that has been opened again to its rows, by what its preamble was found to be. */
export async function skipPreamble(
  text: Text,
  name: string,
  { decoder, size, schema }: Preamble,
  settings: ReadSettings,
): Promise<void> {
  if (decoder) {
    await text.chunks.skip(decoder.offset);
    startDecoder(text, name, decoder, settings);
  }
  await text.chunks.skip(size);
  skipLastRows(text, name, schema.dialect, settings);
}
