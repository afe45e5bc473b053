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
import { INPUT_FORMATS } from './index.ts';

/** These say how the text of an input is laid out. */
export const DIALECT_OPTIONS = optionGroup('Input', {
  /** Detected from the content if not given, as are the delimiter and the encoding. */
  format: choiceOption('--format <name>', INPUT_FORMATS, `${alternatives(INPUT_FORMATS)} (default: detected)`),
  delimiter: textOption('--delimiter <text>', 'what separates cells (default: detected)'),
  encoding: textOption('--encoding <name>', 'such as utf-16le or shift_jis (default: detected)'),
  /** `false`, like `noHeader: true`, means that the first row is data. Columns are then named 1, 2, ... */
  header: switchOption('--no-header', 'the first row is data; columns are named 1, 2, ...'),
  noHeader: libraryOption<boolean>({ isLocal: false }),
  /** Lines to pass over at the top. Any number, 0 too, says that the header comes next. */
  skip: countOption('--skip <lines>', 'pass over lines at the top; 0 keeps title rows', 0),
  /** Lines that start with this are not rows. */
  comment: textOption('--comment <prefix>', 'lines that start with this are not rows', checkComment),
  /** `false`, like `noQuote: true`, means that quotes are plain text. */
  quote: switchOption('--no-quote', 'quotes are plain text'),
  noQuote: libraryOption<boolean>({ isLocal: false }),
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

function checkComment(prefix: string): void {
  if (prefix === '' || /[\r\n]/.test(prefix)) throw usage('--comment takes the text that starts a comment line');
}

/** Each option must have had its own check. */
export function readSettings(options: DialectOptions): ReadSettings {
  const quote = options.quote !== false && !options.noQuote;
  return {
    format: options.format,
    delimiter: delimiterOf(options.delimiter),
    encoding: options.encoding,
    header: options.header !== false && !options.noHeader,
    quote,
    escape: escapeOf(options.escape, quote),
    skip: options.skip,
    trustsHeader: options.skip !== undefined,
    comment: options.comment,
    ragged: options.ragged === true,
    keepBlank: options.keepBlank === true,
    maxRecord: Math.min(parseSize(options.maxRecord ?? '16MB', '--max-record'), LARGEST_RECORD),
    decimal: options.decimal,
    nulls: [options.null ?? []].flat().map((word) => word.trim()),
  };
}
