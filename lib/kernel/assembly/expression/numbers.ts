// Exact arithmetic on numbers that fit 18 digits. Whatever does not goes on to wide.ts.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { putDouble } from '../digits';
import { digits, exponent, fractionDigits, mantissa, mark, negative, POINT, parseNumber } from '../keys/number';
import { copyValue, hasRoom, keep, setNull, setNumber, top, typeOf } from './frame';
import { mantissaOf, powerOfTen, scaleOf } from './print';
import { addWide, compareWide, multiplyWide, negateWide, remainderWide, roundWide, setParsedWide } from './wide';

const LIMIT: i64 = 1000000000000000000;
/** Whole numbers up to this are doubles. */
const MAX_EXACT: i64 = 1 << 53;

/** Sets the target to the number parsed last. */
export function setParsed(target: i32): bool {
  const scale = fractionDigits();
  if (exponent !== 0 || mark - digits + scale > X.MAX_DIGITS) return setParsedWide(target);
  return setNumber(target, negative ? -mantissa : mantissa, scale);
}

export function areNarrow(a: i32, b: i32): bool {
  return typeOf(a) === X.IS_NUMBER && typeOf(b) === X.IS_NUMBER;
}

/** Whether a number is a plain count or position. The host deals with one such as `2.0`. */
export function isInteger(number: i32): bool {
  return typeOf(number) === X.IS_NUMBER && scaleOf(number) === 0;
}

/** A mantissa at a finer scale. One that does not fit comes out as `LIMIT` with its sign, which still compares rightly. */
function rescaled(number: i32, scale: i32): i64 {
  const finer = scale - scaleOf(number);
  const value = mantissaOf(number);
  if (abs(value) < powerOfTen(X.MAX_DIGITS - finer)) return value * powerOfTen(finer);
  return value < 0 ? -LIMIT : LIMIT;
}

export function compareNarrow(a: i32, b: i32): i32 {
  const scale = max(scaleOf(a), scaleOf(b));
  const left = rescaled(a, scale);
  const right = rescaled(b, scale);
  return <i32>(left > right) - <i32>(left < right);
}

/** The frame must have `COMPARE_ROOM`. */
export function compareNumbers(a: i32, b: i32): i32 {
  return areNarrow(a, b) ? compareNarrow(a, b) : compareWide(a, b);
}

/** `a + sign * b`. */
export function add(target: i32, a: i32, b: i32, sign: i32): bool {
  if (areNarrow(a, b)) {
    const scale = max(scaleOf(a), scaleOf(b));
    const left = rescaled(a, scale);
    const right = rescaled(b, scale) * sign;
    if (max(max(abs(left), abs(right)), abs(left + right)) < LIMIT) return setNumber(target, left + right, scale);
  }
  return addWide(target, a, b, sign);
}

export function multiply(target: i32, a: i32, b: i32): bool {
  // The product of the doubles is near enough to tell whether the exact one fits.
  const fits = areNarrow(a, b) && abs(<f64>mantissaOf(a) * <f64>mantissaOf(b)) < 0.99 * <f64>LIMIT;
  if (!fits || scaleOf(a) + scaleOf(b) > X.MAX_DIGITS) return multiplyWide(target, a, b);
  return setNumber(target, mantissaOf(a) * mantissaOf(b), scaleOf(a) + scaleOf(b));
}

/** Dividing two doubles gives the nearest to the quotient, so this takes the operands that are doubles at one scale. */
export function divide(target: i32, a: i32, b: i32): bool {
  if (!areNarrow(a, b)) return false;
  const scale = max(scaleOf(a), scaleOf(b));
  const left = rescaled(a, scale);
  const right = rescaled(b, scale);
  if (right === 0) return setNull(target);
  if (max(abs(left), abs(right)) > MAX_EXACT || !hasRoom(L.SLACK)) return false;
  const end = putDouble(top, <f64>left / <f64>right);
  return end !== 0 && parseNumber(keep(end), end, POINT) && setParsed(target);
}

export function remainder(target: i32, a: i32, b: i32): bool {
  if (!areNarrow(a, b)) return isInteger(b) && mantissaOf(b) !== 0 && remainderWide(target, a, abs(mantissaOf(b)));
  const scale = max(scaleOf(a), scaleOf(b));
  const left = rescaled(a, scale);
  const right = rescaled(b, scale);
  if (right === 0) return setNull(target);
  return abs(left) < LIMIT && setNumber(target, left % right, scale);
}

/** With `isAbsolute` the result is the magnitude, and else the opposite. */
export function negate(target: i32, number: i32, isAbsolute: bool): bool {
  if (typeOf(number) !== X.IS_NUMBER) return negateWide(target, number, isAbsolute);
  return setNumber(target, isAbsolute ? abs(mantissaOf(number)) : -mantissaOf(number), scaleOf(number));
}

/** Rounds as `ROUND`, `FLOOR` or `CEIL` does. */
export function round(target: i32, number: i32, decimals: i64, opcode: i32): bool {
  if (abs(decimals) > L.MAX_SUM_EXPONENT) return false;
  if (typeOf(number) !== X.IS_NUMBER || decimals < 0) return roundWide(target, number, <i32>decimals, opcode);
  if (decimals >= scaleOf(number)) return copyValue(target, number);
  const unit = powerOfTen(scaleOf(number) - <i32>decimals);
  const value = mantissaOf(number);
  let added = unit >> 1;
  if (opcode !== X.ROUND) added = (opcode === X.CEIL) === value > 0 ? unit - 1 : 0;
  const magnitude = (abs(value) + added) / unit;
  return setNumber(target, value < 0 ? -magnitude : magnitude, <i32>decimals);
}
