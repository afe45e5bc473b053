// What a cell looks like, for the guesses that are made from a sample.
import type { Dialect } from '../schema.ts';

const NUMBER = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const NO_VALUE_WORD =
  /^([-–—.?]+|<?n[./]?a\.?>?|[+-]?(nan|inf|infinity)|\(?(null|none|nil)\)?|missing|undefined|\\N|#(n\/a|[a-z/0]+[!?]))$/i;

/** Whether a trimmed cell is a number, with either decimal mark. */
export function isNumberLike(cell: string): boolean {
  return NUMBER.test(cell);
}

/** Whether a trimmed cell is what R, pandas, a database or a spreadsheet writes where a number is missing or not finite. */
export function isNoValueWord(cell: string): boolean {
  return NO_VALUE_WORD.test(cell);
}

/** Whether a line has only spaces and separators. */
export function isBlankRow(line: string, { delimiter }: Pick<Dialect, 'delimiter'>): boolean {
  return /^[ \t]*$/.test(line.replaceAll(delimiter, ''));
}
