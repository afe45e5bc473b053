// Signs that the row taken for the header is something else. They are too weak to act on, so they make notices.
import { isNumberLike } from './cell-kinds.ts';

const NO_VALUE = /^(|[-.?]+|n\/?a|nan|null|none|\\N|#.*)$/i;
/** A preamble that is as wide as its table is rarely longer. */
const PREAMBLE_ROWS = 10;

const MONTH = '(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\\.?';
/** Values that are hardly ever the name of a column of their like. */
const VALUE_SHAPES = [
  /^\d{4}[-/.]\d\d?[-/.]\d\d?\b|^\d{4}-\d\d-\d\dT\d|^\d\d?[-/.]\d\d?[-/.](\d{4}|\d\d)( |$)|^\d{4}-(\d\d|[QW]\d\d?)$/,
  new RegExp(`^\\[?([a-z]{3,9},? )?(\\d\\d?\\.?[-/ ]?${MONTH}|${MONTH}[-/ ] ?\\d\\d?),?[-/ ]?\\d\\d`, 'i'),
  /^\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)?$/i,
  // Addresses: of mail, the web, a host, a network card and a house. Then a UUID.
  /^[^\s@]+@[^\s@.]+\.[^\s@]+$/,
  /^([a-z][a-z\d]{1,9}:\/\/|www\.)\S+$/i,
  /^\d{1,3}(\.\d{1,3}){3}([:/]\d+)?$|^(?=.*\d)([\da-f]{0,4}:){2,7}[\da-f]{1,4}$/i,
  /^\d+[a-z]? [\w .]{1,40} (st|street|rd|road|ave|avenue|blvd|ln|lane|dr|drive|way|ct|court|pl|place)\b/i,
  /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i,
];
/** A longer cell is none of those, and would only take long to match. */
const LONGEST_SHAPE = 300;

type RowTexts = readonly string[];

const trimmed = (rows: readonly RowTexts[]): RowTexts[] => rows.map((cells) => cells.map((cell) => cell.trim()));
const isYear = (cell = ''): boolean => /^(19|20)\d\d$/.test(cell);

/** The columns that have numbers and no other values. */
function numberColumns(rows: readonly RowTexts[]): number[] {
  return [...(rows[0] ?? []).keys()].filter((column) => {
    const values = valuesAt(rows, column);
    return values.length > 0 && values.every(isNumberLike);
  });
}

/** Whether the header has a number over every column of numbers. Years, and the labels that pandas writes, are names. */
function hasNumbersAbove(header: RowTexts, below: readonly RowTexts[]): boolean {
  const columns = numberColumns(below);
  const names = columns.map((column) => header[column] ?? '');
  if (names.length === 0 || header[0] === '' || !names.every(isNumberLike)) return false;
  const counts = names.length > 1 && Number(names[0]) <= 1 && names.every((name, index) => +name === Number(names[0]) + index);
  return !counts && !columns.every((column) => isYear(header[column]) && !isYear(below[0]?.[column]));
}

function valuesAt(rows: readonly RowTexts[], column: number): string[] {
  return rows.map((cells) => cells[column] ?? '').filter((cell) => !NO_VALUE.test(cell));
}

/** Whether a cell of the header is a date, a time or an address, as most of those below it are. */
function hasShapeOfColumn(header: RowTexts, below: readonly RowTexts[]): boolean {
  const fits = (shape: RegExp, cell: string): boolean => shape.test(cell.slice(0, LONGEST_SHAPE));
  return header.some((name, column) => {
    const shape = /[\d@./]/.test(name) ? VALUE_SHAPES.find((candidate) => fits(candidate, name)) : undefined;
    const values = shape ? valuesAt(below, column) : [];
    return shape && values.filter((cell) => fits(shape, cell)).length * 2 > values.length;
  });
}

/** Whether a word of the header comes again in its column. */
function recursInColumn(header: RowTexts, below: readonly RowTexts[]): boolean {
  const isWord = (name: string): boolean => !NO_VALUE.test(name) && !isNumberLike(name);
  return header.some((name, column) => isWord(name) && below.some((cells) => cells[column] === name));
}

/** Whether the header looks like one more row. A word over a column of numbers is a name, and settles it. */
export function looksLikeData(rows: readonly RowTexts[]): boolean {
  const [header = [], ...below] = trimmed(rows);
  if (hasNumbersAbove(header, below)) return true;
  if (!hasShapeOfColumn(header, below) && !recursInColumn(header, below)) return false;
  return !numberColumns(below).some((column) => /^\p{L}/u.test(header[column] ?? '') && !NO_VALUE.test(header[column] ?? ''));
}

/** Whether the header reads like a caption, such as `Sales, 2024` or `Exported:,today,`, and a row of names follows. */
export function looksLikeCaption(rows: readonly RowTexts[]): boolean {
  const [header = [], ...below] = trimmed(rows);
  const isNames = (cells: RowTexts): boolean =>
    cells.length === header.length && cells.every((cell) => !NO_VALUE.test(cell) && /^[^\d+-]/.test(cell));
  const at = below.slice(0, PREAMBLE_ROWS).findIndex(isNames);
  if (at < 0 || at === below.length - 1) return false;
  if (at === 0 && header.includes('', 1)) return true;
  const isProse = rows[0]?.some((cell, index) => cell.startsWith(' ') && !rows[at + 1]?.[index]?.startsWith(' '));
  const isCaption = isProse || header.some((cell) => /^(#|\d)|:$/.test(cell));
  return isCaption && numberColumns(below.slice(at + 1)).length > 0;
}
