// Exact decimal sums. They stay in one 64-bit integer while they fit, and overflow into limbs.
// The layout is beside `SUM_MANTISSA`. Each function that writes a sum returns its end.
import * as L from '../../layout';
import { byteAt, clear, get, putByte, set } from '../bytes';
import { digits, digitsEnd, exponent, fractionDigits, MINUS, mantissa, mark, negative, POINT } from '../keys/number';
import { putInteger } from '../scan/output';

const LIMB_DIGITS = 9;
const LIMB_BASE: i64 = 1000000000;
/** This many digits always fit the mantissa, and so does the sum of two such numbers. */
const FAST_DIGITS = 18;
const FAST_LIMIT: i64 = 1000000000000000000;

function scaleOf(sum: i32): i32 {
  return <i32>load<i16>(sum, L.SUM_SCALE);
}

function lowOf(sum: i32): i32 {
  return <i32>load<i16>(sum, L.SUM_LOW);
}

/** Limbs come in pairs, which keeps a state a whole number of 8-byte words. */
export function sumEnd(sum: i32): i32 {
  return sum + L.SUM_LIMBS + (get(sum, L.SUM_LIMB_COUNT) << 2);
}

function putFast(to: i32, value: i64, scale: i32, values: i64): i32 {
  store<i64>(to, value, L.SUM_MANTISSA);
  store<i64>(to, values, L.SUM_VALUES);
  store<i64>(to, <i64>(scale & 0xffff), L.SUM_SCALE);
  return to + L.SUM_LIMBS;
}

export function putEmptySum(to: i32): i32 {
  return putFast(to, 0, 0, 0);
}

/** The limb that holds the digit for `10^power`. */
function limbOf(power: i32): i32 {
  return (power < 0 ? power - LIMB_DIGITS + 1 : power) / LIMB_DIGITS;
}

function powerOfTen(power: i32): i64 {
  let result: i64 = 1;
  for (let i = 0; i < power; i++) result *= 10;
  return result;
}

function openLimbs(sum: i32, low: i32, high: i32): void {
  const count = (high - low + 2) & ~1;
  store<i16>(sum, low, L.SUM_LOW);
  set(sum, L.SUM_LIMB_COUNT, count);
  clear(sum + L.SUM_LIMBS, count << 2);
}

/** Adds to one limb and carries. Limbs may differ in sign. */
function addToLimb(sum: i32, limb: i32, amount: i64): void {
  let carry = amount;
  for (let at = sum + L.SUM_LIMBS + ((limb - lowOf(sum)) << 2); carry !== 0; at += 4) {
    const total = carry + load<i32>(at);
    carry = total / LIMB_BASE;
    store<i32>(at, <i32>(total - carry * LIMB_BASE));
  }
}

/** Writes the number parsed last as a sum of one value. Returns 0 if it is out of range. */
export function putParsedSum(to: i32): i32 {
  const fraction = fractionDigits();
  const whole = mark - digits;
  if (exponent + whole > L.MAX_SUM_EXPONENT || fraction - exponent > L.MAX_SUM_EXPONENT) return 0;
  const scale = fraction - <i32>exponent;
  if (whole + fraction <= FAST_DIGITS) return putFast(to, negative ? -mantissa : mantissa, scale, 1);
  putFast(to, 0, 0, 1);
  openLimbs(to, limbOf(-scale), limbOf(whole + <i32>exponent));
  let power = -scale;
  for (let at = digitsEnd - 1; at >= digits; at--) {
    if (at === mark) continue;
    const amount = powerOfTen(power - limbOf(power) * LIMB_DIGITS) * (byteAt(at) - 48);
    addToLimb(to, limbOf(power++), negative ? -amount : amount);
  }
  return sumEnd(to);
}

function lowestLimb(sum: i32): i32 {
  const fast = limbOf(-scaleOf(sum));
  return get(sum, L.SUM_LIMB_COUNT) === 0 ? fast : min(fast, lowOf(sum));
}

/** The highest limb that is not zero, or that the mantissa could reach. */
function highestLimb(sum: i32): i32 {
  const fast = limbOf(-scaleOf(sum)) + 2;
  let count = get(sum, L.SUM_LIMB_COUNT);
  while (count > 0 && get(sum + L.SUM_LIMBS, (count - 1) << 2) === 0) count--;
  return count === 0 ? fast : max(fast, lowOf(sum) + count - 1);
}

function addAsLimbs(to: i32, sum: i32): void {
  const limb = limbOf(-scaleOf(sum));
  const unit = powerOfTen(-scaleOf(sum) - limb * LIMB_DIGITS);
  const value = load<i64>(sum, L.SUM_MANTISSA);
  addToLimb(to, limb, (value % LIMB_BASE) * unit);
  addToLimb(to, limb + 1, (value / LIMB_BASE) * unit);
  for (let i = 0; i < get(sum, L.SUM_LIMB_COUNT); i++) addToLimb(to, lowOf(sum) + i, get(sum + L.SUM_LIMBS, i << 2));
}

function addSlowly(to: i32, a: i32, b: i32, values: i64): i32 {
  putFast(to, 0, 0, values);
  openLimbs(to, min(lowestLimb(a), lowestLimb(b)), max(highestLimb(a), highestLimb(b)) + 1);
  addAsLimbs(to, a);
  addAsLimbs(to, b);
  return sumEnd(to);
}

/** The mantissa at a finer scale, or `FAST_LIMIT` if it would not stay below that. */
function rescaled(sum: i32, scale: i32): i64 {
  let value = load<i64>(sum, L.SUM_MANTISSA);
  for (let at = scaleOf(sum); at < scale; at++) {
    if (abs(value) >= FAST_LIMIT / 10) return FAST_LIMIT;
    value *= 10;
  }
  return value;
}

export function addSums(to: i32, a: i32, b: i32): i32 {
  const values = load<i64>(a, L.SUM_VALUES) + load<i64>(b, L.SUM_VALUES);
  const scale = max(scaleOf(a), scaleOf(b));
  const left = rescaled(a, scale);
  const right = rescaled(b, scale);
  const limbs = get(a, L.SUM_LIMB_COUNT) | get(b, L.SUM_LIMB_COUNT);
  if (limbs !== 0 || left === FAST_LIMIT || right === FAST_LIMIT || abs(left + right) >= FAST_LIMIT)
    return addSlowly(to, a, b, values);
  return putFast(to, left + right, scale, values);
}

/** Adds `b` to `a` where it lies, if it has no more decimals and neither has limbs. Says whether it did. */
export function addInPlace(a: i32, b: i32): bool {
  const finer = scaleOf(a) - scaleOf(b);
  const value = load<i64>(b, L.SUM_MANTISSA);
  if (<u32>finer > 3 || (get(a, L.SUM_LIMB_COUNT) | get(b, L.SUM_LIMB_COUNT)) !== 0 || abs(value) >= FAST_LIMIT / 1000)
    return false;
  // 1, 10, 100 and 1000, in 16 bits each.
  const total = load<i64>(a, L.SUM_MANTISSA) + value * ((0x03e80064000a0001 >> <i64>(finer << 4)) & 0xffff);
  if (abs(total) >= FAST_LIMIT) return false;
  store<i64>(a, total, L.SUM_MANTISSA);
  store<i64>(a, load<i64>(a, L.SUM_VALUES) + load<i64>(b, L.SUM_VALUES), L.SUM_VALUES);
  return true;
}

/** Prints a sum with a dot and no trailing zeros. Returns 0 if that takes the host's big integers. */
export function printFastSum(out: i32, sum: i32): i32 {
  let scale = scaleOf(sum);
  if (get(sum, L.SUM_LIMB_COUNT) !== 0 || <u32>scale > <u32>FAST_DIGITS) return 0;
  const signed = load<i64>(sum, L.SUM_MANTISSA);
  let value = abs(signed);
  for (; scale > 0 && value % 10 === 0; scale--) value /= 10;
  const unit = powerOfTen(scale);
  const point = putInteger(signed < 0 ? putByte(out, MINUS) : out, value / unit);
  if (scale === 0) return point;
  // A leading 1 keeps the fraction's zeros, and the point takes its place.
  const end = putInteger(point, unit + (value % unit));
  store<u8>(point, POINT);
  return end;
}
