// The options that say how to read an input, and their checks.
import { quoted, usage } from '../errors.ts';
import { oneOf, wholeNumber } from '../runtime/checks.ts';
import { MB, parseSize, type Size } from '../sizes.ts';
import type { Format } from './schema.ts';

export interface ReadOptions {
  /** Detected from the content if not given, as are the delimiter and the encoding. */
  format?: Format;
  delimiter?: string;
  encoding?: string;
  /** `false`, like `noHeader: true`, means that the first row is data. Columns are then named 1, 2, ... */
  header?: boolean;
  noHeader?: boolean;
  /** `false`, like `noQuote: true`, means that quotes are plain text. */
  quote?: boolean;
  noQuote?: boolean;
  /** What stands before a quote inside quotes, if not another quote. */
  escape?: string;
  /** Lines to pass over at the top. Any number, 0 too, says that the header comes next. */
  skip?: number;
  /** Lines that start with this are not rows. */
  comment?: string;
  /** Rows may be shorter or longer than the header, and pass through as they are. */
  ragged?: boolean;
  keepBlank?: boolean;
  /** A larger record is bad data. The default is 16MB. */
  maxRecord?: Size;
  decimal?: '.' | ',';
  /** Words that mean "no value" to orders and aggregates. */
  null?: string | readonly string[];
  /** Keys keep their outer spaces and their Unicode composition. */
  exactKeys?: boolean;
  /** A file for bad records, which then no longer stop the job. */
  rejects?: string;
  maxRejects?: number;
  /** Makes every notice an error. */
  strict?: boolean;
}

export interface ReadSettings {
  format: Format | undefined;
  delimiter: string | undefined;
  encoding: string | undefined;
  header: boolean;
  quote: boolean;
  escape: string | undefined;
  skip: number | undefined;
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

function delimiterOf(given: string | undefined): string | undefined {
  if (given === undefined) return undefined;
  if (given === '\\t' || given === 'tab') return '\t';
  if (given === '' || /["\r\n]/.test(given)) throw usage(`--delimiter cannot be ${quoted(given)}`);
  return given;
}

function escapeOf(given: string | undefined, quote: boolean): string | undefined {
  if (given === undefined || given === '"') return undefined;
  if (!/^[!-~]$/.test(given)) throw usage(`--escape takes one ASCII character, not ${quoted(given)}`);
  if (!quote) throw usage('--escape applies inside quotes, so it does not go with --no-quote');
  return given;
}

export function readSettings(options: ReadOptions): ReadSettings {
  const quote = options.quote !== false && !options.noQuote;
  if (options.comment === '' || /[\r\n]/.test(options.comment ?? ''))
    throw usage('--comment takes the text that starts a comment line');
  return {
    format: oneOf(options.format, ['csv', 'tsv', 'ndjson', 'json', 'lines'], '--format'),
    delimiter: delimiterOf(options.delimiter),
    encoding: options.encoding,
    header: options.header !== false && !options.noHeader,
    quote,
    escape: escapeOf(options.escape, quote),
    skip: wholeNumber(options.skip, '--skip', 0),
    trustsHeader: options.skip !== undefined,
    comment: options.comment,
    ragged: options.ragged === true,
    keepBlank: options.keepBlank === true,
    maxRecord: Math.min(parseSize(options.maxRecord ?? '16MB', '--max-record'), LARGEST_RECORD),
    decimal: oneOf(options.decimal, ['.', ','], '--decimal'),
    nulls: [options.null ?? []].flat().map((word) => word.trim()),
  };
}
