// Signs that the row taken for the header is something else. They are too weak to act on, so they make notices.

const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const NO_VALUE = /^(|[-.?]+|n\/?a|nan|null|none|\\N|#.*)$/i;
/** A preamble that is as wide as its table is rarely longer. */
const PREAMBLE_ROWS = 10;

type Cells = readonly string[];

const trimmed = (rows: readonly Cells[]): Cells[] => rows.map((cells) => cells.map((cell) => cell.trim()));
const isYear = (cell = ''): boolean => /^(19|20)\d\d$/.test(cell);

/** The columns that have numbers and no other values. */
function numberColumns(rows: readonly Cells[]): number[] {
  return [...(rows[0] ?? []).keys()].filter((column) => {
    const values = rows.map((cells) => cells[column] ?? '').filter((cell) => !NO_VALUE.test(cell));
    return values.length > 0 && values.every((cell) => NUMBER.test(cell));
  });
}

/** Whether the header has a number over every column of numbers. Years, and the labels that pandas writes, are names. */
export function looksLikeData(rows: readonly Cells[]): boolean {
  const [header = [], ...below] = trimmed(rows);
  const columns = numberColumns(below);
  const names = columns.map((column) => header[column] ?? '');
  if (names.length === 0 || header[0] === '' || !names.every((name) => NUMBER.test(name))) return false;
  const counts = names.length > 1 && Number(names[0]) <= 1 && names.every((name, index) => +name === Number(names[0]) + index);
  return !counts && !columns.every((column) => isYear(header[column]) && !isYear(below[0]?.[column]));
}

/** Whether the header reads like a caption, such as `Sales, 2024` or `Exported:,today,`, and a row of names follows. */
export function looksLikeCaption(rows: readonly Cells[]): boolean {
  const [header = [], ...below] = trimmed(rows);
  const isNames = (cells: Cells): boolean =>
    cells.length === header.length && cells.every((cell) => !NO_VALUE.test(cell) && /^[^\d+-]/.test(cell));
  const at = below.slice(0, PREAMBLE_ROWS).findIndex(isNames);
  if (at < 0 || at === below.length - 1) return false;
  if (at === 0 && header.includes('', 1)) return true;
  const isProse = rows[0]?.some((cell, index) => cell.startsWith(' ') && !rows[at + 1]?.[index]?.startsWith(' '));
  const isCaption = isProse || header.some((cell) => /^(#|\d)|:$/.test(cell));
  return isCaption && numberColumns(below.slice(at + 1)).length > 0;
}
