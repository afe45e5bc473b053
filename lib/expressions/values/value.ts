// The types of the language, and its values as JavaScript holds them.
import type { InferredColumn } from '../../keys/steps.ts';
import type { Decimal } from './decimal.ts';
import type { Time } from './time.ts';

/**
 * A cell is text that takes its type from what stands beside it. A date is a time at midnight in UTC that prints
 * without its clock. Only the literal `null` has the type null, but a value of any type may be null.
 */
export type Type = 'null' | 'cell' | 'text' | 'number' | 'boolean' | 'date' | 'time';

/** A cell that is not null. It keeps its column, which says how its numbers are spelled. */
export class Cell {
  readonly text: string;
  readonly column: InferredColumn;
  /** A JSON number has a dot in any column. */
  readonly isToken: boolean;

  constructor(text: string, column: InferredColumn, isToken = false) {
    this.text = text;
    this.column = column;
    this.isToken = isToken;
  }

  toString(): string {
    return this.text;
  }
}

/** A cell needs no conversion to serve as text, so a value of the type text may be either. */
export type TextValue = string | Cell;
export type Scalar = TextValue | Decimal | boolean | Time;
/** A list is the sorted constants of an `in`. */
export type Value = Scalar | null | readonly Scalar[];

/** UTF-16 puts the code points from U+10000 before U+E000 to U+FFFF. This moves them after. */
function codePointRank(unit: number): number {
  return unit >= 0xd800 && unit < 0xe000 ? unit + 0x2800 : unit;
}

/** Orders by code point, as the bytes of UTF-8 do. */
export function compareTexts(a: string, b: string): number {
  if (a === b) return 0;
  const shared = Math.min(a.length, b.length);
  let at = 0;
  while (at < shared && a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return at === shared ? a.length - b.length : codePointRank(a.charCodeAt(at)) - codePointRank(b.charCodeAt(at));
}
