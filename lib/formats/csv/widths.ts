// The header and the rows at the top, and what it means when their widths differ.
import type { Dialect } from '../schema.ts';
import { quoteCharOf } from '../schema.ts';
import { isNoValueWord, isNumberLike } from './cell-kinds.ts';
import type { Trial } from './detect.ts';

/** The rows of a trial from the header down, and their text. */
export interface Top {
  rows: readonly string[][];
  lines: readonly string[];
}

/** A trial from its header down. Repeats of the header say nothing of the rows, and are left out. */
export function topOf({ rows, lines }: Trial, titles: number, { header: hasHeader }: Dialect): Top {
  const header = rows[titles] ?? [];
  // After a byte-order mark, a quote did not open its cell.
  const isName = (cell: string, index: number): boolean => cell.replace(/^\ufeff"?|(?<=^\ufeff".*)"$/g, '') === header[index];
  const isRepeat = (cells: string[]): boolean =>
    hasHeader && cells.length > 1 && cells.length === header.length && cells.every(isName);
  const isKept = (_: unknown, index: number): boolean => index === titles || (index > titles && !isRepeat(rows[index] ?? []));
  return { rows: rows.filter(isKept), lines: lines.filter(isKept) };
}

/** Whether every row is wider than the header, and not just by a separator at its end. */
export function areAllWider([header = [], ...below]: Top['rows']): boolean {
  const hasMore = (cells: string[]): boolean => cells.slice(header.length).some((cell) => cell.trim() !== '');
  return header.length > 0 && below.every(({ length }) => length > header.length) && below.some(hasMore);
}

/** Whether the first row is the real header, under a caption: it has only words, one of them over a column of numbers. */
function startsWithNames([first = [], ...below]: Top['rows']): boolean {
  const cellsAt = (index: number): string[] => below.map((cells) => cells[index]?.trim() ?? '');
  const isName = (cell: string): boolean => /^[^\d+-]/.test(cell.trim()) && !isNoValueWord(cell.trim());
  return below.length > 0 && first.every(isName) && first.some((_, index) => cellsAt(index).every(isNumberLike));
}

/** Whether each row starts with a name that the header has no cell for, as R's `write.table` writes them. */
export function hasRowNames({ rows, lines }: Top, dialect: Dialect): boolean {
  const [header = [], ...below] = rows;
  if (!areAllWider(rows) || below.some(({ length }) => length !== header.length + 1) || startsWithNames(below)) return false;
  // One long row, or one column with a separator in its cells, is more often a fault. R would have quoted the names.
  const isQuoted = lines.every((line) => line.startsWith(quoteCharOf(dialect)));
  return isQuoted || (below.length > 1 && header.length > 1);
}

/** Whether text that is split at each space looks lined up in columns, rather than like a table with empty cells. */
export function hasRunsOfSpaces({ rows, lines }: Top): boolean {
  const unquoted = lines.map((line) => line.replace(/"[^"]*"/g, 'x'));
  if (!unquoted.some((line) => /^ +\S|\S {2,}\S/.test(line))) return false;
  const isEven = (widths: number[]): boolean => widths.every((width) => width === widths[0]);
  return !isEven(rows.map(({ length }) => length)) || isEven(unquoted.map((line) => line.trim().split(/ +/).length));
}
