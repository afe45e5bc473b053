// Guesses a format, a separator and where the header is, from a sample.

import type { FormatName } from '../format.ts';
import { firstValueEnd, isJsonText } from '../json/text.ts';

export const DELIMITERS = [',', ';', '\t', '|'];

/** The rows that a guess goes by. More would rarely change it, and small inputs should start fast. */
export const TRIAL_ROWS = 200;

/** Which kind of JSON the sample is, if any. A header may start with a bracket too, as in `[id],name`. */
export function detectJson(sample: string, named: FormatName | undefined): 'json' | 'ndjson' | undefined {
  const text = sample.trimStart();
  const lines = text.split(/[\r\n]+/, TRIAL_ROWS).filter((line) => line !== '');
  const [firstLine = '', secondLine = ''] = lines;
  const namedJson = named === 'json' || named === 'ndjson';
  if (text.startsWith('[')) {
    return namedJson || /^\[\s*([{[]|\]\s*$|$)|^\[ *[\r\n]/.test(text) || isJsonText(firstLine) ? 'json' : undefined;
  }
  if (!/^\{\s*["}]/.test(text)) {
    // A log may start with a cut line or a banner.
    const isObject = (line: string): boolean => /^\s*\{\s*".*\}\s*$/.test(line);
    return namedJson || isObject(secondLine) || lines.filter(isObject).length * 2 > lines.length ? 'ndjson' : undefined;
  }
  if (isJsonText(firstLine)) return 'ndjson';
  // Objects laid out over several lines, as jq prints them, or run together on one.
  const end = firstValueEnd(text);
  if (end > 0 && isJsonText(text.slice(0, end))) return /^\s*(\{|$)/.test(text.slice(end)) ? 'json' : 'ndjson';
  const goesOnWithItem = /[\]}],\s*$/.test(firstLine) && /\[\s*[[{]/.test(firstLine) && /^\s*[[{]/.test(secondLine);
  return goesOnWithItem || /^\s*["}]/.test(secondLine) || /[:,[{]\s*[[{]\s*$/.test(firstLine) ? 'json' : 'ndjson';
}

function filled(cells: readonly string[]): number {
  return cells.filter((cell) => cell.trim() !== '').length;
}

function isNumeric(cell: string): boolean {
  return /^\s*[+-]?[\d.,]*\d\s*$/.test(cell);
}

/** How many rows at the top are titles: only their first cell is filled, and a header follows. */
export function countTitles(rows: readonly string[][]): number {
  const count = rows.findIndex((cells) => filled(cells.slice(1)) > 0);
  const [header = [], ...below] = rows.slice(count);
  if (count <= 0 || filled(header) < 2 || header.every(isNumeric)) return 0;
  // In a single column with a separator here and there, no table follows. Nor in one whose last row has it.
  if (below.length === 0) return rows[0]?.length === header.length ? count : 0;
  return below.filter((cells) => cells.length > 1).length * 2 > below.length ? count : 0;
}

/** Whether the row taken for the header is rather part of a preamble, with the real header or more below it. */
export function looksLikePreamble([header = [], ...below]: readonly string[][], titles: number): boolean {
  const last = below.at(-1) ?? [];
  const unnamed = last.filter((cell, index) => index > 0 && cell.trim() !== '' && header[index]?.trim() === '').length;
  if (unnamed === 0) return false;
  const hasNumbers = (cells: string[]): boolean => cells.some(isNumeric);
  const firstData = below.findIndex(hasNumbers);
  const wordy = firstData < 0 ? [] : below.slice(0, firstData);
  if (titles > 0) return wordy.length > 0;
  return wordy.some((cells) => filled(cells) === last.length) && below.slice(firstData).every(hasNumbers);
}

export interface Trial {
  delimiter: string;
  /** The rows that are not blank. One that cannot be read has no cells. */
  rows: string[][];
  /** Their text. */
  lines: string[];
  /** How many of them are titles. */
  titles: number;
}

/** The commonest width above 1, and how well the rows keep to it, from 0 to 2. */
function fitOf({ delimiter, rows, titles }: Trial, all: readonly Trial[]): { width: number; score: number } {
  const table = rows.slice(titles);
  const first = table[0]?.length ?? 0;
  const counts = new Map<number, number>();
  for (const { length } of table) if (length > 1) counts.set(length, (counts.get(length) ?? 0) + 1);
  const [width = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1])[0] ?? [];
  if (first < 2 && (count < 2 || count * 2 <= table.length)) return { width, score: 0 };
  // A separator that is in the header counts for more than one that is only in the rows.
  // The comma in a title such as `Sales, 2024` is no separator if the header below has none.
  const isInTitle = all.some(
    (other) => other.titles > 0 && !other.rows[other.titles]?.join('\n').includes(delimiter) && other.delimiter !== delimiter,
  );
  const inHeader = (first === width ? 1 : 0.5) / (titles > 0 ? 2 : 1);
  const header = first < 2 || isInTitle ? 0 : inHeader;
  return { width, score: count / rows.length + header };
}

/** The best delimiter, if any splits the rows, and another that fits just as well. */
export function chooseDelimiter(trials: readonly Trial[], named: FormatName | undefined): { best?: Trial; rival?: Trial } {
  // A name may have a comma, as in `price, EUR`.
  const hasDecimalCommas = ({ rows, titles }: Trial): boolean =>
    rows.slice(rows.length > 1 ? titles + 1 : 0).every((cells) => cells.every((cell) => !cell.includes(',') || isNumeric(cell)));
  // A mark that a space follows is more likely punctuation than one that none does.
  const isProse = ({ delimiter, lines }: Trial): boolean => lines.every((line) => line.includes(`${delimiter} `));
  function favourOf(trial: Trial): number {
    if (trial.delimiter === '\t') return named === 'tsv' ? 3 : 2;
    return trial.delimiter === ';' && hasDecimalCommas(trial) ? 1 : 0;
  }
  const ranked = trials
    .map((trial) => {
      return { trial, favoured: favourOf(trial), prose: Number(isProse(trial)), ...fitOf(trial, trials) };
    })
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score || b.favoured - a.favoured || a.prose - b.prose || b.width - a.width);
  const [first, second] = ranked;
  const isTie = first && second && first.score === second.score && first.favoured === 0 && first.width <= second.width;
  return { best: first?.trial, rival: isTie ? second.trial : undefined };
}

/** Whether the lines under a header are a single column of numbers with decimal commas. `told` is for `--decimal ,`. */
export function isDecimalColumn([header = [], ...below]: readonly string[][], told: boolean): boolean {
  const isDecimal = (cells: string[]): boolean => /^[+-]?[\d.]+(,\d+)?$/.test(cells.join(','));
  const split = below.filter(({ length }) => length === 2).length;
  return header.length === 1 && below.every(isDecimal) && (told || (split > 1 && split * 2 > below.length));
}

/** Whether a space follows each separator of the first line and of most others, as in `a, b, c`. `rows` were split as if it did. */
export function isSpaced(lines: readonly string[], rows: readonly string[][], delimiter: string, quote: string): boolean {
  if (delimiter === '\t' || delimiter.includes(' ') || (rows[0]?.length ?? 0) < 2) return false;
  const spaced = lines.map((line, index) => {
    const cells = line
      .split(quote)
      .filter((_, part) => part % 2 === 0)
      .join('x')
      .split(delimiter)
      .slice(1);
    return cells.every((cell) => cell.startsWith(' ') || (cell === '' && index > 0));
  });
  return spaced[0] === true && spaced.filter(Boolean).length * 2 > spaced.length;
}
