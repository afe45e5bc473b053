// Exact decimal sums. They stay in one 64-bit integer while they fit, and overflow into limbs.
// The layout is beside `DECIMAL_MANTISSA`. Each function that writes a decimal returns its end.
import * as L from '../../layout';
import { byteAt, clear, get, set } from '../bytes';
import { power, putDouble, putScaled } from '../digits';
import { digits, digitsEnd, exponent, fractionDigits, mantissa, mark, negative } from '../keys/number';

const ZERO = 48;
const LIMB_DIGITS = 9;
const LIMB_BASE: i64 = 1000000000;
/** This many digits always fit the mantissa, and so does the sum of two such numbers. */
const FAST_DIGITS = 18;
const FAST_LIMIT: i64 = 1000000000000000000;
/** Every integer below this is a double. */
const SAFE_LIMIT: f64 = 9007199254740992.0;

function scaleOf(decimal: i32): i32 {
  return <i32>load<i16>(decimal, L.DECIMAL_SCALE);
}

function mantissaOf(decimal: i32): i64 {
  return load<i64>(decimal, L.DECIMAL_MANTISSA);
}

function hasLimbs(decimal: i32): bool {
  return scaleOf(decimal) === L.HAS_LIMBS;
}

export function valueCount(decimal: i32): i64 {
  return load<i64>(decimal, L.DECIMAL_SCALE) >>> L.SCALE_BITS;
}

export function decimalEnd(decimal: i32): i32 {
  return decimal + L.DECIMAL_LIMBS + (hasLimbs(decimal) ? get(decimal, L.DECIMAL_LIMB_COUNT) << 2 : 0);
}

export function putDecimal(to: i32, value: i64, scale: i32, values: i64): i32 {
  store<i64>(to, value, L.DECIMAL_MANTISSA);
  store<i64>(to, (values << L.SCALE_BITS) | <i64>(<u16>scale), L.DECIMAL_SCALE);
  return to + L.DECIMAL_LIMBS;
}

/** The limb that holds the digit for `10^place`. */
function limbOf(place: i32): i32 {
  return (place < 0 ? place - LIMB_DIGITS + 1 : place) / LIMB_DIGITS;
}

function powerOfTen(place: i32): i64 {
  return <i64>power(10, place);
}

function putZeroLimbs(to: i32, low: i32, high: i32, values: i64): void {
  putDecimal(to, 0, L.HAS_LIMBS, values);
  set(to, L.DECIMAL_LOW, low);
  set(to, L.DECIMAL_LIMB_COUNT, high - low + 1);
  clear(to + L.DECIMAL_LIMBS, (high - low + 1) << 2);
}

/** Adds to one limb and carries. Limbs may differ in sign. */
function addToLimb(decimal: i32, limb: i32, amount: i64): void {
  let carry = amount;
  for (let at = decimal + L.DECIMAL_LIMBS + ((limb - get(decimal, L.DECIMAL_LOW)) << 2); carry !== 0; at += 4) {
    const total = carry + load<i32>(at);
    carry = total / LIMB_BASE;
    store<i32>(at, <i32>(total - carry * LIMB_BASE));
  }
}

/** Whether the number parsed last is within `MAX_SUM_EXPONENT`. */
export function isParsedInRange(): bool {
  return exponent + (mark - digits) <= L.MAX_SUM_EXPONENT && fractionDigits() - exponent <= L.MAX_SUM_EXPONENT;
}

/** Writes the number parsed last, times `factor / 10^places`. That is at most 1, with up to nine places. */
export function putParsedTimes(to: i32, factor: i64, places: i32, values: i64): i32 {
  const whole = mark - digits;
  const scale = fractionDigits() - <i32>exponent + places;
  const signed = negative ? -factor : factor;
  if (whole + fractionDigits() + places <= FAST_DIGITS) return putDecimal(to, mantissa * signed, scale, values);
  putZeroLimbs(to, limbOf(-scale), limbOf(whole + <i32>exponent), values);
  let place = -scale;
  for (let at = digitsEnd - 1; at >= digits; at--) {
    if (at === mark) continue;
    addToLimb(to, limbOf(place), powerOfTen(place - limbOf(place) * LIMB_DIGITS) * (byteAt(at) - ZERO) * signed);
    place++;
  }
  return decimalEnd(to);
}

function lowestLimb(decimal: i32): i32 {
  return hasLimbs(decimal) ? get(decimal, L.DECIMAL_LOW) : limbOf(-scaleOf(decimal));
}

/** The highest limb that is not zero, or that the mantissa could reach. */
function highestLimb(decimal: i32): i32 {
  if (!hasLimbs(decimal)) return lowestLimb(decimal) + 2;
  let last = get(decimal, L.DECIMAL_LIMB_COUNT) - 1;
  while (last > 0 && get(decimal + L.DECIMAL_LIMBS, last << 2) === 0) last--;
  return lowestLimb(decimal) + last;
}

function addAsLimbs(to: i32, decimal: i32): void {
  const low = lowestLimb(decimal);
  if (hasLimbs(decimal)) {
    const count = get(decimal, L.DECIMAL_LIMB_COUNT);
    for (let i = 0; i < count; i++) addToLimb(to, low + i, get(decimal + L.DECIMAL_LIMBS, i << 2));
    return;
  }
  const unit = powerOfTen(-scaleOf(decimal) - low * LIMB_DIGITS);
  addToLimb(to, low, (mantissaOf(decimal) % LIMB_BASE) * unit);
  addToLimb(to, low + 1, (mantissaOf(decimal) / LIMB_BASE) * unit);
}

/** The mantissa at a finer scale, or `FAST_LIMIT` if it would not stay below that. */
function rescaled(decimal: i32, scale: i32): i64 {
  let value = mantissaOf(decimal);
  for (let at = scaleOf(decimal); at < scale; at++) {
    if (abs(value) >= FAST_LIMIT / 10) return FAST_LIMIT;
    value *= 10;
  }
  return value;
}

/** Writes the sum of two decimals if it needs no limbs, and says whether it did. `to` may be `a`. */
function addMantissas(to: i32, a: i32, b: i32): bool {
  const scale = max(scaleOf(a), scaleOf(b));
  if (scale === L.HAS_LIMBS) return false;
  const left = rescaled(a, scale);
  const right = rescaled(b, scale);
  if (left === FAST_LIMIT || right === FAST_LIMIT || abs(left + right) >= FAST_LIMIT) return false;
  putDecimal(to, left + right, scale, valueCount(a) + valueCount(b));
  return true;
}

export function addDecimals(to: i32, a: i32, b: i32): i32 {
  if (addMantissas(to, a, b)) return to + L.DECIMAL_LIMBS;
  putZeroLimbs(to, min(lowestLimb(a), lowestLimb(b)), max(highestLimb(a), highestLimb(b)) + 1, valueCount(a) + valueCount(b));
  addAsLimbs(to, a);
  addAsLimbs(to, b);
  return decimalEnd(to);
}

/** Adds `b` to `a` where that lies and makes `b` empty, unless the sum needs limbs. Says whether it did. */
export function moveDecimal(a: i32, b: i32): bool {
  const total = mantissaOf(a) + mantissaOf(b);
  if (scaleOf(a) === scaleOf(b) && !hasLimbs(a) && isWithin(total, FAST_LIMIT)) {
    store<i64>(a, total, L.DECIMAL_MANTISSA);
    store<i64>(a, load<i64>(a, L.DECIMAL_SCALE) + (valueCount(b) << L.SCALE_BITS), L.DECIMAL_SCALE);
  } else if (!addMantissas(a, a, b)) {
    return false;
  }
  putDecimal(b, 0, 0, 0);
  return true;
}

function isWithin(value: i64, limit: i64): bool {
  return <u64>(value + limit - 1) < <u64>(2 * limit - 1);
}

/** Prints a decimal with a dot and no trailing zeros. Returns 0 if that takes the host's big integers. */
export function printSum(out: i32, decimal: i32): i32 {
  return <u32>scaleOf(decimal) > <u32>FAST_DIGITS ? 0 : putScaled(out, mantissaOf(decimal), scaleOf(decimal));
}

/** Prints the double nearest to the mean of a decimal's values. Returns 0 if that takes the host's big integers. */
export function printMean(out: i32, decimal: i32): i32 {
  if (<u32>scaleOf(decimal) > <u32>FAST_DIGITS) return 0;
  const dividend = <f64>mantissaOf(decimal);
  const divisor = <f64>powerOfTen(scaleOf(decimal)) * <f64>valueCount(decimal);
  return max(abs(dividend), divisor) < SAFE_LIMIT ? putDouble(out, dividend / divisor) : 0;
}
