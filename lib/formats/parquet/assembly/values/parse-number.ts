// Reads the text of a number into the globals below, and stores it as an integer or a decimal.
import { byteAt, COMMA, isDigit } from '../../../../kernel/assembly/bytes';
import { MINUS, PLUS, POINT } from '../../../../kernel/assembly/keys/number';
import * as L from '../../layout';
import { byteOfBig, limbCount, multiplyAdd, multiplyByPower, setBig } from './big-integer';
import { powerOfTen, ZERO, ZEROS } from './digits';
import { LETTER_E } from './float';
import { bigA, form, hasDecimalComma, precision, scale, width } from './type';

/** As many digits always fit in 64 bits. */
export const MANTISSA_DIGITS = 19;
/** An exponent counts as no larger than this, which is beyond every type. */
const MAX_EXPONENT = 100000000;

export let isNegative = false;
/** Whether JSON could spell it so: no plus, no leading zeros, and digits on both sides of a point. */
export let isCanonical = false;
export let hasExponent = false;
/** As written. */
export let fractionDigits = 0;
/** The number is its `digitCount` digits from `firstDigit`, times ten to the `power`. Neither end of them is a zero. */
export let firstDigit = 0;
export let digitCount = 0;
export let power = 0;
/** The first `MANTISSA_DIGITS` of those digits. */
export let mantissa: u64 = 0;

/** Returns whether the text is all of an exponent, and adds that to the power. */
function scanExponent(letter: i32, end: i32): bool {
  const sign = byteAt(letter + 1);
  let at = sign === MINUS || sign === PLUS ? letter + 2 : letter + 1;
  if ((byteAt(letter) | 32) !== LETTER_E || at >= end) return false;
  let exponent = 0;
  for (; at < end && isDigit(byteAt(at)); at++) exponent = min(exponent * 10 + byteAt(at) - ZERO, MAX_EXPONENT);
  if (digitCount > 0) power += sign === MINUS ? -exponent : exponent;
  return at === end;
}

function skipDigits(from: i32, end: i32): i32 {
  let at = from;
  while (at < end && isDigit(byteAt(at))) at++;
  return at;
}

/** Finds the significant digits among some that have a point at `point`, unless that is their end. */
function takeDigits(start: i32, point: i32, end: i32): void {
  let first = start;
  let last = end - 1;
  while (first < end && byteAt(first) <= ZERO) first++;
  while (last > first && byteAt(last) <= ZERO) last--;
  firstDigit = first;
  digitCount = last + 1 - first - <i32>(first < point && point < last);
  power = digitCount === 0 ? 0 : point - last - <i32>(last < point);
  let value: u64 = 0;
  for (let at = first, left = min(digitCount, MANTISSA_DIGITS); left > 0; at++) {
    if (at === point) continue;
    value = value * 10 + <u64>(byteAt(at) - ZERO);
    left--;
  }
  mantissa = value;
}

export function scanNumber(from: i32, end: i32): bool {
  isNegative = byteAt(from) === MINUS;
  const hasPlus = byteAt(from) === PLUS;
  const start = isNegative || hasPlus ? from + 1 : from;
  const point = skipDigits(start, end);
  const hasPoint = point < end && byteAt(point) === (hasDecimalComma ? COMMA : POINT);
  const digitsEnd = hasPoint ? skipDigits(point + 1, end) : point;
  fractionDigits = hasPoint ? digitsEnd - point - 1 : 0;
  if (point === start && fractionDigits === 0) return false;
  const hasWhole = point === start + 1 || (point > start && byteAt(start) !== ZERO);
  isCanonical = !hasPlus && hasWhole && (!hasPoint || fractionDigits > 0);
  takeDigits(start, point, digitsEnd);
  hasExponent = digitsEnd < end;
  return !hasExponent || scanExponent(digitsEnd, end);
}

/** Sets a big integer to the first `count` significant digits. */
export function setToDigits(big: i32, count: i32): void {
  setBig(big, 0);
  for (let at = firstDigit, left = count; left > 0; at++) {
    if (!isDigit(byteAt(at))) continue;
    multiplyAdd(big, 10, byteAt(at) - ZERO);
    left--;
  }
}

/** Whether an integer or a decimal is a natural type for the number. `-0` would lose its sign. */
export function isPlainNumber(): bool {
  return !hasExponent && !(isNegative && digitCount === 0);
}

/** Whether the number has no fraction, and an integer of this many bits holds it. Leaves its magnitude in `bigA`. */
export function fitsInteger(bits: i32, isSigned: bool): bool {
  if (power < 0 || digitCount + power > MANTISSA_DIGITS + 1) return false;
  setToDigits(bigA, digitCount);
  multiplyByPower(bigA, 10, power);
  if (limbCount(bigA) > 2) return false;
  const magnitude = lowBits();
  if (isNegative && !isSigned) return magnitude === 0;
  return magnitude <= (u64.MAX_VALUE >> <u64>(64 - bits + <i32>isSigned)) + <u64>isNegative;
}

function lowBits(): u64 {
  return limbCount(bigA) === 0 ? 0 : load<u64>(bigA, 4) & (limbCount(bigA) === 1 ? <u64>u32.MAX_VALUE : u64.MAX_VALUE);
}

/** In two's complement, the highest byte first. */
function storeBigDecimal(to: i32): void {
  let carry = <i32>isNegative;
  for (let index = 0; index < width; index++) {
    carry += byteOfBig(bigA, index) ^ (isNegative ? 0xff : 0);
    store<u8>(to + width - 1 - index, carry);
    carry >>= 8;
  }
}

/** Stores the number as the integer or decimal type in hand, unless that would change it. It may spoil 8 bytes. */
export function storeExact(to: i32): bool {
  const shift = power + scale;
  const isDecimal = form >= L.FORM_DECIMAL;
  if (shift < 0 || (isDecimal && digitCount + shift > precision)) return false;
  const isSmall = digitCount + shift < MANTISSA_DIGITS;
  if (form === L.FORM_BIG_DECIMAL) {
    setToDigits(bigA, digitCount);
    multiplyByPower(bigA, 10, shift);
    storeBigDecimal(to);
    return true;
  }
  const isSurelyInRange = isDecimal || (isSmall && form === L.FORM_SIGNED && precision === 64);
  if (!isSurelyInRange && !fitsInteger(precision, form === L.FORM_SIGNED)) return false;
  const magnitude = isSmall ? mantissa * <u64>powerOfTen(shift) : lowBits();
  store<u64>(to, isNegative ? 0 - magnitude : magnitude);
  return true;
}

const HIGH_BITS: u64 = 0x8080808080808080;
/** Sets the high bit of each byte above 9. */
const ABOVE_NINE: u64 = 0x7676767676767676;

/** The high bit of each byte that is no digit's value. The lowest of them is always right. */
export function notDigits(word: u64): u64 {
  return ((word + ABOVE_NINE) | word) & HIGH_BITS;
}

/**
 * The short way for the usual number: 1 to 8 bytes of canonical digits, perhaps with a point, all read at once. Returns the
 * digits as an integer and sets `fractionDigits`, or returns -1.
 */
export function scanShortNumber(from: i32, size: i32, mayHavePoint: bool): i64 {
  let word = (load<u64>(from) ^ ZEROS) << (<u64>(64 - 8 * size));
  const others = notDigits(word);
  let wholeDigits = size;
  if (mayHavePoint) fractionDigits = 0;
  if (others !== 0) {
    if (!mayHavePoint) return -1;
    const bit = ctz(others) - 7;
    const before = ((<u64>1) << bit) - 1;
    fractionDigits = 7 - (<i32>bit >> 3);
    wholeDigits -= fractionDigits + 1;
    if (popcnt(others) > 1 || <u8>(word >> bit) !== (POINT ^ ZERO) || fractionDigits === 0 || wholeDigits === 0) return -1;
    word = ((word & before) << 8) | (word & (~before << 8));
  }
  if ((<i32>(byteAt(from) === ZERO) & <i32>(wholeDigits > 1)) !== 0) return -1;
  const twos = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (twos * 100 + (twos >> 16)) & 0x0000ffff0000ffff;
  return <i64>((fours * 10000 + (fours >> 32)) & 0xffffffff);
}
