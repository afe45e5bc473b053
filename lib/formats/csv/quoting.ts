// Finds how a file is quoted where the standard reading of its sample is malformed, or leaves quotes in the cells.
import { type Dialect, quoteCharOf } from '../schema.ts';
import type { ReadSettings } from '../settings.ts';
import type { CsvSample, Widths } from './sample.ts';

const LF = 10;
const CR = 13;

/** How well a dialect reads a sample, from worst to best. Rows that are all too long by the same may have row names. */
const MALFORMED = 0;
const EVENLY_LONG = 1;
const WELL_FORMED = 2;

/** A dialect to try where the standard one fails. */
export interface QuoteReading {
  dialect: Dialect;
  /** Follows the name of the input. There is none if the user has confirmed the reading. */
  notice?: string;
}

const ESCAPED = `has \\" inside quotes, which is read as a quote; --escape '\\' confirms that, and --escape '"' turns it off`;
const SPACED = `has spaces before opening quotes, so spaces after a separator are ignored; --quote '"' confirms that, and --escape '"' turns it off`;
const PLAIN = `is malformed if quotes enclose cells, so they are read as plain text; --no-quote confirms that, and --quote '"' turns it off`;

function fitOf({ header, rows }: Widths, { ragged }: Dialect): number {
  if (header === 0 || rows.includes(0)) return MALFORMED;
  if (ragged || rows.every((width) => width <= header)) return WELL_FORMED;
  return rows.every((width) => width === rows[0]) ? EVENLY_LONG : MALFORMED;
}

function isEven({ header, rows }: Widths): boolean {
  return header > 0 && rows.every((width) => width === header);
}

/** Whether a quote stands after a separator and spaces, and not at the end of a cell. */
function hasPaddedQuote(text: Buffer, dialect: Dialect): boolean {
  const delimiter = Buffer.from(dialect.delimiter);
  const sign = Buffer.from(` ${quoteCharOf(dialect)}`);
  for (let at = text.indexOf(sign); at >= 0; at = text.indexOf(sign, at + 1)) {
    let before = at;
    while (text[before] === sign[0]) before--;
    if (text[before] === delimiter.at(-1) && ![delimiter[0], LF, CR].includes(text[at + 2])) return true;
  }
  return false;
}

/** The other readings that some text has the signs of. Most text has none, and is spared their trials. */
export function otherReadings(text: Buffer, dialect: Dialect, settings: ReadSettings): QuoteReading[] {
  const { delimiter } = dialect;
  const quote = quoteCharOf(dialect);
  if (!dialect.quote || settings.isEscapeStated || settings.relaxQuotes || !text.includes(quote)) return [];
  const readings: QuoteReading[] = [];
  const hasEscapes = text.includes(`\\${quote}`);
  if (hasEscapes) readings.push({ dialect: { ...dialect, escape: '\\' }, notice: ESCAPED });
  if (!dialect.spaced && !delimiter.includes(' ') && hasPaddedQuote(text, dialect)) {
    readings.push({ dialect: { ...dialect, spaced: true }, notice: settings.isQuoteStated ? undefined : SPACED });
    if (hasEscapes) readings.push({ dialect: { ...dialect, spaced: true, escape: '\\' }, notice: ESCAPED });
  }
  if (delimiter === '\t' && !settings.isQuoteStated) readings.push({ dialect: { ...dialect, quote: false }, notice: PLAIN });
  return readings;
}

/** The first other reading that mends a sample which is malformed in the dialect, if it is and any does. */
export function mendQuoting(sample: CsvSample, dialect: Dialect, settings: ReadSettings): QuoteReading | undefined {
  const readings = otherReadings(sample.text, dialect, settings);
  if (readings.length === 0 || sample.isPlainlyEven(dialect)) return undefined;
  const fit = fitOf(sample.widths(dialect), dialect);
  if (fit === WELL_FORMED) return undefined;
  return readings.find((reading) => {
    const widths = sample.widths(reading.dialect);
    return reading.dialect.quote ? fitOf(widths, dialect) > fit : isEven(widths);
  });
}

/**
 * Whether single quotes enclose cells: they make even rows, and either the standard reading does not, or they stand around all
 * of a column or of the header. An apostrophe here and there does neither.
 */
export function hasSingleQuotes(sample: CsvSample, dialect: Dialect, rows: readonly string[][]): boolean {
  if (!rows.some((cells) => cells.some((cell) => cell.startsWith("'")))) return false;
  const single = { ...dialect, quoteChar: "'" };
  const isTable = ({ length }: readonly string[]): boolean => length === rows[0]?.length;
  if (!isEven(sample.widths(single))) return false;
  const areQuoted = (cells: readonly string[]): boolean => cells.length > 0 && cells.every((cell) => /^'.*'$/s.test(cell));
  const [header = [], ...below] = rows;
  const columnAt = (index: number): string[] => below.map((cells) => cells[index] ?? '').filter((cell) => cell !== '');
  return !rows.every(isTable) || areQuoted(header) || header.some((_, index) => areQuoted(columnAt(index)));
}
