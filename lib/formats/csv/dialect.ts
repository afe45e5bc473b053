// Settles the separator and the quoting of a CSV input, from the user's options and its sample.
import { quoted } from '../../errors.ts';
import { formatOfName } from '../index.ts';
import { type Dialect, quoteCharOf, standardDialect } from '../schema.ts';
import { type ReadSettings, ROW_ENDS } from '../settings.ts';
import { chooseDelimiter, DELIMITERS, isDecimalColumn, isSpaced, type Trial } from './detect.ts';
import { mendQuoting } from './quoting.ts';
import type { CsvSample } from './sample.ts';

export interface DialectRequest {
  /** The input's name. */
  name: string;
  settings: ReadSettings;
  /** The separator that the user or a `sep=` line gives. */
  delimiter: string | undefined;
  notice(message: string): void;
}

/** R's `write.table` quotes each name and puts a space between them, which no other separator can read. */
const QUOTED_NAMES = /^"[^"\r\n]*"(?: "[^"\r\n]*")+[\r\n]/;

function statedDialect({ header, quote, quoteChar, escape: escapeChar, ragged }: ReadSettings): Dialect {
  return { ...standardDialect('csv', header), quote, ...(quoteChar && { quoteChar }), escape: escapeChar ?? null, ragged };
}

/** For detection, a line break that is not the stated row end becomes a space. */
function withoutStrayBreaks(sample: CsvSample, { rowEnd }: ReadSettings): CsvSample {
  if (rowEnd === undefined) return sample;
  const lines = sample.text.toString('latin1').split(ROW_ENDS[rowEnd]);
  return sample.withText(Buffer.from(lines.map((line) => line.replace(/[\r\n]/g, ' ')).join(ROW_ENDS[rowEnd]), 'latin1'));
}

/** A header that fills the sample is judged by what there is of it. */
function withWholeRow(sample: CsvSample, quote: string): CsvSample {
  const { text } = sample;
  if (sample.isWhole || text.includes('\n') || text.includes('\r')) return sample;
  return sample.withText(Buffer.from(text.toString('latin1', 1).replaceAll(quote, ''), 'latin1'));
}

function candidatesIn({ text }: CsvSample, dialect: Dialect): string[] {
  if (dialect.quote && !dialect.quoteChar && text[0] === 0x22 && QUOTED_NAMES.test(text.toString('latin1'))) return [' '];
  return DELIMITERS.filter((mark) => mark !== dialect.quoteChar && text.includes(mark));
}

/** The separator that splits the rows best, and whether a space follows it. Undefined if none splits them. */
function detectSeparator(sample: CsvSample, base: Dialect, request: DialectRequest): Partial<Dialect> | undefined {
  const { name, settings, delimiter: given } = request;
  const trials = (given ? [given] : candidatesIn(sample, base)).map((delimiter) =>
    sample.trial({ ...base, delimiter, spaced: delimiter !== '\t' && !delimiter.includes(' ') }),
  );
  const commas = trials.find(({ delimiter }) => delimiter === ',');
  if (settings.delimiter === undefined && base.header && commas && isDecimalColumn(commas.rows, settings.decimal === ','))
    return { delimiter: ';' };
  // Where the first row is known to be the header, what does not split it is text.
  const isPossible = ({ rows }: Trial): boolean => settings.skip !== 0 || !base.header || base.ragged || rows[0]?.length !== 1;
  const { best, rival } = chooseDelimiter(trials.filter(isPossible), formatOfName(name));
  if (!best) {
    const isUnreadable = base.quote && trials.some(({ rows }) => rows[0]?.length === 0);
    return isUnreadable ? detectSeparator(sample, { ...base, quote: false }, request) : undefined;
  }
  const { delimiter, lines, rows, titles } = best;
  if (rival)
    request.notice(
      `${name} is split at ${quoted(delimiter)}, though ${quoted(rival.delimiter)} fits too; choose with --delimiter`,
    );
  return { delimiter, spaced: isSpaced(lines.slice(titles), rows.slice(titles), delimiter, quoteCharOf(base)) };
}

/** `isMended` says that the sample was malformed in the standard reading, and the dialect is another. */
export function detectDialect(top: CsvSample, request: DialectRequest): { dialect: Dialect; isMended: boolean } {
  const { name, settings } = request;
  const base = statedDialect(settings);
  if (settings.isWhitespace) return { dialect: { ...base, delimiter: ' ' }, isMended: false };
  const sample = withoutStrayBreaks(top, settings);
  const given = request.delimiter ?? (settings.format === 'tsv' ? '\t' : undefined);
  const usual = formatOfName(name) === 'tsv' && settings.format === undefined ? '\t' : ',';
  const separator = detectSeparator(withWholeRow(sample, quoteCharOf(base)), base, { ...request, delimiter: given });
  const plain: Dialect = { ...base, delimiter: given ?? usual, ...separator };
  if (plain.delimiter === '\t') plain.format = 'tsv';
  const mended = mendQuoting(sample, plain, settings);
  if (mended?.notice) request.notice(`${name} ${mended.notice}`);
  return { dialect: mended?.dialect ?? plain, isMended: mended !== undefined };
}
