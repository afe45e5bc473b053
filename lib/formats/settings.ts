// The options that say how to read an input, and their checks.
import { alternatives, quoted, usage } from '../errors.ts';
import {
  choiceOption,
  countOption,
  libraryOption,
  listOption,
  type OptionValues,
  optionGroup,
  sizeOption,
  switchOption,
  textOption,
} from '../runtime/options.ts';
import { MB, parseSize } from '../sizes.ts';
import type { FormatName } from './format.ts';
import { FORMATS, INPUT_FORMATS } from './index.ts';

export const ROW_ENDS = { lf: '\n', crlf: '\r\n', cr: '\r' };
export type RowEnd = keyof typeof ROW_ENDS;

/** These say how the text of an input is laid out. */
export const DIALECT_OPTIONS = optionGroup('Input', {
  /** Detected from the content if not given, as are the delimiter and the encoding. */
  format: choiceOption('--format <name>', INPUT_FORMATS, `${alternatives(INPUT_FORMATS)} (default: detected)`),
  delimiter: textOption('--delimiter <text>', 'what separates cells: any text, tab or whitespace (default: detected)'),
  /** The only row end of a CSV input. Other line breaks are then part of a cell. */
  rowEnd: choiceOption('--row-end <name>', ['lf', 'crlf', 'cr'], 'the only row end: lf, crlf or cr (default: any)'),
  /** The rows are the items of the JSON array at this dotted path. */
  records: textOption('--records <path>', 'the rows are the JSON array at this dotted path', checkRecords),
  encoding: textOption('--encoding <name>', 'such as utf-16le or shift_jis (default: detected)'),
  /** `false`, like `noHeader: true`, means that the first row is data. Columns are then named 1, 2, ... */
  header: switchOption('--no-header', 'the first row is data; columns are named 1, 2, ...'),
  noHeader: libraryOption<boolean>({ isLocal: false }),
  /** A row that repeats the header is a row, and is not skipped. */
  keepHeaders: switchOption('--keep-headers', 'keep rows that repeat the header'),
  /** Lines to pass over at the top. Any number, 0 too, says that the header comes next. */
  skip: countOption('--skip <lines>', 'pass over lines at the top; 0 keeps title rows', 0),
  /** Rows to pass over at the end of each input. Any number, 0 too, says that no row of totals is left. */
  skipLast: countOption('--skip-last <rows>', 'pass over rows at the end of each input', 0),
  /** Lines that start with this are not rows. */
  comment: textOption('--comment <prefix>', 'lines that start with this are not rows', checkComment),
  /** The quote character. `false`, like `noQuote: true`, means that quotes are plain text. */
  quote: textOption<string | boolean>('--quote <char>', 'the quote character (default: ")', checkQuote),
  noQuote: switchOption('--no-quote', 'quotes are plain text'),
  /** Reads quotes that were not doubled, as csv-parse's `relax_quotes` does. */
  relaxQuotes: switchOption('--relax-quotes', 'read quotes that were not doubled'),
  /** What stands before a quote inside quotes, if not another quote. */
  escape: textOption('--escape <char>', 'what stands before a quote inside quotes'),
  /** Rows may be shorter or longer than the header, and pass through as they are. */
  ragged: switchOption('--ragged', 'keep short and long rows as they are'),
  decimal: choiceOption('--decimal <char>', ['.', ','], 'the decimal mark, "." or "," (default: per column)'),
  /** Words that mean "no value" to orders and aggregates. */
  null: listOption('--null <text>', 'a word that means "no value"; may repeat'),
  keepBlank: switchOption('--keep-blank', 'blank lines are rows'),
  /** A larger record is bad data. The default is 16MB. */
  maxRecord: sizeOption('--max-record <size>', 'refuse a larger record (default: 16MB)'),
});

export interface DialectOptions extends OptionValues<typeof DIALECT_OPTIONS> {}

/** The options for one input, with their defaults filled in. */
export interface ReadSettings {
  format: FormatName | undefined;
  delimiter: string | undefined;
  /** Any run of spaces and tabs separates cells. The delimiter is then one space. */
  isWhitespace: boolean;
  rowEnd: RowEnd | undefined;
  records: string | undefined;
  encoding: string | undefined;
  header: boolean;
  keepHeaders: boolean;
  quote: boolean;
  /** Undefined for `"`. */
  quoteChar: string | undefined;
  /** Undefined where a quote is doubled. */
  escape: string | undefined;
  /** The user has named the quote or the escape, if only the usual one, so no other is guessed. */
  isQuoteStated: boolean;
  isEscapeStated: boolean;
  relaxQuotes: boolean;
  skip: number | undefined;
  skipLast: number | undefined;
  /** The user has said where the header is. */
  trustsHeader: boolean;
  comment: string | undefined;
  ragged: boolean;
  keepBlank: boolean;
  maxRecord: number;
  decimal: '.' | ',' | undefined;
  nulls: string[];
}

/** A record, its keys and its rewritten form must fit in the heap's 2 GB together. */
const LARGEST_RECORD = 1024 * MB;

/** How far a record is followed in the hope that it ends. */
export function maxLookahead(maxRecord: number): number {
  return Math.max(maxRecord, MB) + 2;
}

function delimiterOf(given: string | undefined, quoteChar: string): string | undefined {
  if (given === undefined) return undefined;
  if (given === 'whitespace') return ' ';
  if (given === '\\t' || given === 'tab') return '\t';
  if (given === '' || /["\r\n]/.test(given) || given.includes(quoteChar)) throw usage(`--delimiter cannot be ${quoted(given)}`);
  return given;
}

function escapeOf(given: string | undefined, quote: boolean, quoteChar: string): string | undefined {
  if (given === undefined || given === quoteChar) return undefined;
  if (!/^[!-~]$/.test(given)) throw usage(`--escape takes one ASCII character, not ${quoted(given)}`);
  if (!quote) throw usage('--escape applies inside quotes, so it does not go with --no-quote');
  return given;
}

function checkQuote(quote: string | boolean): void {
  if (typeof quote === 'boolean' || (typeof quote === 'string' && /^[!-/:-@[-`{-~]$/.test(quote) && !/[,.+-]/.test(quote)))
    return;
  throw usage(
    `--quote takes one ASCII symbol that is no part of a number, not ${quoted(String(quote))}; for none, use --no-quote`,
  );
}

function checkRecords(path: string): void {
  if (typeof path !== 'string' || path === '') throw usage('--records takes the dotted path of an array, such as data.items');
}

/** Refuses options that contradict each other. */
function checkTogether({ format, records, relaxQuotes, ...options }: DialectOptions, quote: boolean): void {
  if (!quote && typeof options.quote === 'string') throw usage('--quote does not go with --no-quote');
  if (!quote && relaxQuotes) throw usage('--relax-quotes applies inside quotes, so it does not go with --no-quote');
  if (records !== undefined && format !== undefined && !FORMATS[format].isSelfDescribing)
    throw usage(`--records is for JSON, so it does not go with --format ${format}`);
}

function checkComment(prefix: string): void {
  if (prefix === '' || /[\r\n]/.test(prefix)) throw usage('--comment takes the text that starts a comment line');
}

/** Each option must have had its own check. */
export function readSettings(options: DialectOptions): ReadSettings {
  const quote = options.quote !== false && !options.noQuote;
  const quoteChar = typeof options.quote === 'string' ? options.quote : '"';
  checkTogether(options, quote);
  return {
    format: options.format,
    delimiter: delimiterOf(options.delimiter, quoteChar),
    isWhitespace: options.delimiter === 'whitespace' && options.format !== 'lines',
    rowEnd: options.rowEnd,
    records: options.records,
    encoding: options.encoding,
    header: options.header !== false && !options.noHeader,
    keepHeaders: options.keepHeaders === true,
    quote,
    quoteChar: quoteChar === '"' ? undefined : quoteChar,
    escape: escapeOf(options.escape, quote, quoteChar),
    isQuoteStated: typeof options.quote === 'string',
    isEscapeStated: options.escape !== undefined,
    relaxQuotes: options.relaxQuotes === true,
    skip: options.skip,
    skipLast: options.skipLast,
    trustsHeader: options.skip !== undefined,
    comment: options.comment,
    ragged: options.ragged === true,
    keepBlank: options.keepBlank === true,
    maxRecord: Math.min(parseSize(options.maxRecord ?? '16MB', '--max-record'), LARGEST_RECORD),
    decimal: options.decimal,
    nulls: [options.null ?? []].flat().map((word) => word.trim()),
  };
}
