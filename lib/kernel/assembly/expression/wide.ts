// Arithmetic on numbers of more than 18 digits, as it is done on paper. Each operation adds digits into a row of columns,
// one for each power of ten, and carries at the end. The columns are 32-bit integers at the top of the frame.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { isParsedInRange } from '../aggregate/decimal';
import { byteAt, clear, find, putByte, set } from '../bytes';
import { digits, digitsEnd, exponent, MINUS, mark, negative, POINT } from '../keys/number';
import { endOf, hasRoom, keep, setNewText, setNumber, startOf, top, typeOf } from './frame';
import { putNarrow } from './print';

/** A number as text: its digits, the place of its mark or else their end, and the power of ten that they are scaled by. */
@unmanaged
class Digits {
  start: i32 = 0;
  mark: i32 = 0;
  end: i32 = 0;
  shift: i32 = 0;
  sign: i32 = 0;
}

/** Room for a `Digits`, and for the text of a narrow number. */
const DIGITS_ROOM = 64;

let columns = 0;
/** The powers of the first column, and of the one after the last. */
let low = 0;
let high = 0;

function lowOf(number: Digits): i32 {
  return number.shift - max(number.end - number.mark - 1, 0);
}

function highOf(number: Digits): i32 {
  return number.shift + number.mark - number.start;
}

function digitOf(number: Digits, power: i32): i32 {
  const place = power - number.shift;
  return byteAt(place < 0 ? number.mark - place : number.mark - place - 1) - 48;
}

/** The frame must have `DIGITS_ROOM`. */
function digitsOf(value: i32): Digits {
  const number = changetype<Digits>(keep(top + offsetof<Digits>()));
  const isWide = typeOf(value) === X.IS_WIDE_NUMBER;
  number.end = isWide ? endOf(value) : putNarrow(top, value);
  const start = isWide ? startOf(value) : keep(number.end);
  number.sign = byteAt(start) === MINUS ? -1 : 1;
  number.start = number.sign < 0 ? start + 1 : start;
  number.mark = find(number.start, number.end, POINT);
  number.shift = 0;
  return number;
}

/** Clears the columns for these powers, which always include the units, and one more for a carry. */
function open(lowest: i32, end: i32): bool {
  low = min(lowest, 0);
  high = max(end, 0) + 1;
  const count = high - low;
  // The result's text goes before the columns.
  columns = top + count + L.SLACK;
  if (!hasRoom(5 * count + L.SLACK)) return false;
  clear(columns, count << 2);
  return true;
}

function columnAt(power: i32): i32 {
  return load<i32>(columns + ((power - low) << 2));
}

function setColumn(power: i32, amount: i32): void {
  store<i32>(columns + ((power - low) << 2), amount);
}

/** Adds the digits, times `factor` and `10^shift`. */
function addDigits(number: Digits, factor: i32, shift: i32): void {
  for (let power = lowOf(number), end = highOf(number); power < end; power++) {
    setColumn(power + shift, columnAt(power + shift) + factor * digitOf(number, power));
  }
}

/** Leaves a digit in each column of the total times `sign`. Returns what is carried out, which is negative if that is. */
function carry(sign: i32): i32 {
  let carried = 0;
  for (let power = low; power < high; power++) {
    const total = sign * columnAt(power) + carried;
    carried = (total < 0 ? total - 9 : total) / 10;
    setColumn(power, total - 10 * carried);
  }
  return carried;
}

/** Sets the target to the total times `sign`, without the digits below `10^kept`. A result out of range is the host's to refuse. */
function close(target: i32, sign: i32, kept: i32): bool {
  // A negative total comes out as its complement, and negating that once more gives its magnitude.
  const isBelowZero = carry(1) < 0;
  if (isBelowZero) carry(-1);
  for (let power = low; power < kept; power++) setColumn(power, 0);
  let first = high - 1;
  let last = low;
  while (first > 0 && columnAt(first) === 0) first--;
  while (last < 0 && columnAt(last) === 0) last++;
  if (first >= L.MAX_SUM_EXPONENT || -last > L.MAX_SUM_EXPONENT) return false;
  const isNegative = isBelowZero !== sign < 0;
  if ((first === 0 && columnAt(0) === 0 ? -last : first + 1 - last) <= X.MAX_DIGITS) {
    let mantissa: i64 = 0;
    for (let power = first; power >= last; power--) mantissa = mantissa * 10 + columnAt(power);
    return setNumber(target, isNegative ? -mantissa : mantissa, -last);
  }
  let to = isNegative ? putByte(top, MINUS) : top;
  for (let power = first; power >= last; power--) to = putByte(power === -1 ? putByte(to, POINT) : to, 48 + columnAt(power));
  setNewText(target, to);
  set(target, X.VALUE_TYPE, X.IS_WIDE_NUMBER);
  return true;
}

function setDigits(target: i32, number: Digits, sign: i32): bool {
  if (!open(lowOf(number), highOf(number))) return false;
  addDigits(number, 1, 0);
  return close(target, sign, low);
}

/** Sets the target to the number parsed last. */
export function setParsedWide(target: i32): bool {
  if (!isParsedInRange() || !hasRoom(DIGITS_ROOM)) return false;
  const number = changetype<Digits>(keep(top + offsetof<Digits>()));
  number.start = digits;
  number.mark = mark;
  number.end = digitsEnd;
  number.shift = <i32>exponent;
  return setDigits(target, number, negative ? -1 : 1);
}

/** With `isAbsolute` the result is the magnitude, and else the opposite. */
export function negateWide(target: i32, value: i32, isAbsolute: bool): bool {
  if (!hasRoom(DIGITS_ROOM)) return false;
  const number = digitsOf(value);
  return setDigits(target, number, isAbsolute ? 1 : -number.sign);
}

/** `a + sign * b`. */
export function addWide(target: i32, a: i32, b: i32, sign: i32): bool {
  if (!hasRoom(2 * DIGITS_ROOM)) return false;
  const left = digitsOf(a);
  const right = digitsOf(b);
  if (!open(min(lowOf(left), lowOf(right)), max(highOf(left), highOf(right)))) return false;
  addDigits(left, left.sign, 0);
  addDigits(right, right.sign * sign, 0);
  return close(target, 1, low);
}

export function multiplyWide(target: i32, a: i32, b: i32): bool {
  if (!hasRoom(2 * DIGITS_ROOM)) return false;
  const left = digitsOf(a);
  const right = digitsOf(b);
  if (!open(lowOf(left) + lowOf(right), highOf(left) + highOf(right))) return false;
  for (let power = lowOf(right); power < highOf(right); power++) {
    if (digitOf(right, power) !== 0) addDigits(left, digitOf(right, power), power);
  }
  return close(target, left.sign * right.sign, low);
}

/** Rounds as `ROUND`, `FLOOR` or `CEIL` does, to a number of decimals that is within the range of numbers. */
export function roundWide(target: i32, value: i32, decimals: i32, opcode: i32): bool {
  if (!hasRoom(DIGITS_ROOM)) return false;
  const number = digitsOf(value);
  if (!open(min(lowOf(number), -decimals - 1), max(highOf(number), -decimals))) return false;
  addDigits(number, 1, 0);
  if (opcode === X.ROUND) {
    setColumn(-decimals - 1, columnAt(-decimals - 1) + 5);
  } else if ((opcode === X.CEIL) === number.sign > 0) {
    for (let power = low; power < -decimals; power++) setColumn(power, columnAt(power) + 9);
  }
  return close(target, number.sign, -decimals);
}

/** The remainder of a wide whole number, such as an id, by a narrow whole number above zero. */
export function remainderWide(target: i32, value: i32, divisor: u64): bool {
  if (!hasRoom(DIGITS_ROOM)) return false;
  const number = digitsOf(value);
  if (number.mark !== number.end) return false;
  let rest: u64 = 0;
  for (let at = number.start; at < number.end; at++) rest = (rest * 10 + <u64>(byteAt(at) - 48)) % divisor;
  return setNumber(target, <i64>rest * number.sign, 0);
}

function digitOrZero(number: Digits, power: i32): i32 {
  return power >= lowOf(number) && power < highOf(number) ? digitOf(number, power) : 0;
}

/** The room in the frame that `compareWide` must have. It leaves it free. */
export const COMPARE_ROOM = 2 * DIGITS_ROOM;

export function compareWide(a: i32, b: i32): i32 {
  const start = top;
  const left = digitsOf(a);
  const right = digitsOf(b);
  keep(start);
  const lowest = min(lowOf(left), lowOf(right));
  let order = 0;
  for (let power = max(highOf(left), highOf(right)) - 1; order === 0 && power >= lowest; power--) {
    order = left.sign * digitOrZero(left, power) - right.sign * digitOrZero(right, power);
  }
  return order;
}
