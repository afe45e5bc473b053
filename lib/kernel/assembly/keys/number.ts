// Parses decimal numbers exactly, into the globals below.
import * as L from '../../layout';
import { byteAt, COMMA, get, isDigit } from '../bytes';
import { askHost, KIND_TOKEN, kind, text, textSize } from '../scan/cell';

export const POINT = 46;
export const MINUS = 45;
export const PLUS = 43;

export let negative = false;
/** The digits run from here to `digitsEnd`, with a mark at `mark` unless that is their end. */
export let digits = 0;
export let digitsEnd = 0;
export let mark = 0;
export let exponent: i64 = 0;
/** The digits as an integer. Only right for 18 of them or fewer. */
export let mantissa: i64 = 0;

/** A longer exponent would overflow; such a value is text. */
const MAX_EXPONENT_DIGITS = 15;

function parseExponent(letter: i32, end: i32): bool {
  if ((byteAt(letter) | 32) !== 101) return false;
  const sign = byteAt(letter + 1);
  const first = sign === MINUS || sign === PLUS ? letter + 2 : letter + 1;
  if (first >= end || end - first > MAX_EXPONENT_DIGITS) return false;
  for (let at = first; at < end; at++) {
    if (!isDigit(byteAt(at))) return false;
    exponent = exponent * 10 + (byteAt(at) - 48);
  }
  if (sign === MINUS) exponent = -exponent;
  return true;
}

export function parseNumber(start: i32, end: i32, markByte: i32): bool {
  const sign = byteAt(start);
  const first = sign === MINUS || sign === PLUS ? start + 1 : start;
  let at = first;
  let value: i64 = 0;
  for (; at < end && isDigit(byteAt(at)); at++) value = value * 10 + (byteAt(at) - 48);
  mark = at;
  if (at < end && byteAt(at) === markByte) {
    for (at++; at < end && isDigit(byteAt(at)); at++) value = value * 10 + (byteAt(at) - 48);
    if (at - first === 1) return false;
  }
  if (at === first) return false;
  negative = sign === MINUS;
  digits = first;
  digitsEnd = at;
  mantissa = value;
  exponent = 0;
  return at === end || parseExponent(at, end);
}

export function fractionDigits(): i32 {
  return max(digitsEnd - mark - 1, 0);
}

/** The decimal mark of the cell in hand. A JSON number's is a dot in any column. */
export function markOf(flags: i32): i32 {
  return flags & L.FLAG_COMMA && kind !== KIND_TOKEN ? COMMA : POINT;
}

/** Whether the number just parsed is spelled like `1.250`. */
function mightBeGrouped(): bool {
  if (kind === KIND_TOKEN) return false;
  return fractionDigits() === 3 && <u32>(mark - digits - 1) < 3 && byteAt(digits) !== 48 && digitsEnd === text + textSize;
}

/** Parses the cell in hand, which must be a number. The host takes out grouping, or refuses. */
export function requireNumber(step: i32): bool {
  const flags = get(step, L.STEP_FLAGS);
  if (parseNumber(text, text + textSize, markOf(flags)) && !(flags & L.FLAG_DOUBTFUL && mightBeGrouped())) return true;
  return askHost(L.ASK_NUMBER, step) && (textSize === 0 || parseNumber(text, text + textSize, POINT));
}
