// Writes numbers as decimal text. Each function returns the end of the text, and may overwrite the 32 bytes after it.
import { byteAt, putByte } from './bytes';

const ZERO = 48;
const MINUS = 45;
const POINT = 46;
const ZEROS: u64 = 0x3030303030303030;
const EIGHT_DIGITS: u64 = 100000000;
const LOW_HALF: u64 = 0xffffffff;

/** The eight digits of a number below 10^8, one in each byte and the first in the lowest. */
function spreadDigits(value: u32): u64 {
  const high = value / 10000;
  const fours = <u64>high | ((<u64>(value - high * 10000)) << 32);
  // The multiplications divide every lane at once, by 100 and by 10.
  const hundreds = ((fours * 10486) >> 20) & 0x0000007f0000007f;
  const pairs = hundreds | ((fours - hundreds * 100) << 16);
  const tens = ((pairs * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((pairs - tens * 10) << 8);
}

export function putInteger(out: i32, value: u64): i32 {
  if (value >= EIGHT_DIGITS) {
    const high = value / EIGHT_DIGITS;
    const to = putInteger(out, high);
    store<u64>(to, spreadDigits(<u32>(value - high * EIGHT_DIGITS)) | ZEROS);
    return to + 8;
  }
  const digits = spreadDigits(<u32>value);
  const leadingZeros = min(<i32>ctz(digits) >> 3, 7);
  store<u64>(out, (digits | ZEROS) >> <u64>(leadingZeros << 3));
  return out + 8 - leadingZeros;
}

/** Writes `units / 10^scale` with a dot and no trailing zeros, for a scale from 0 to 30. */
export function putScaled(out: i32, units: i64, scale: i32): i32 {
  if (units === 0) return putByte(out, ZERO);
  const start = units < 0 ? putByte(out, MINUS) : out;
  let end = putInteger(start, <u64>abs(units));
  if (scale === 0) return end;
  let point = end - scale;
  if (point <= start) {
    point = start + 1;
    for (let at = start; at < point + scale; at++) store<u8>(at, ZERO);
    end = putInteger(point + scale - (end - start), <u64>abs(units));
  }
  const first = v128.load(point);
  v128.store(point, v128.load(point, 16), 17);
  v128.store(point, first, 1);
  store<u8>(point, POINT);
  while (byteAt(end) === ZERO) end--;
  return end === point ? end : end + 1;
}

/** `base` to a power of 0 or more. The result must fit. */
export function power(base: u64, exponent: i32): u64 {
  let result: u64 = 1;
  let square = base;
  for (let rest = exponent; rest !== 0; rest >>= 1) {
    result *= select<u64>(square, 1, rest & 1);
    square *= square;
  }
  return result;
}

/** The high 64 bits of a product of two numbers below 2^63. */
function multiplyHigh(a: u64, b: u64): u64 {
  const low = (a & LOW_HALF) * (b & LOW_HALF);
  const middle = (a >> 32) * (b & LOW_HALF) + (a & LOW_HALF) * (b >> 32) + (low >> 32);
  return (a >> 32) * (b >> 32) + (middle >> 32);
}

const FRACTION_BITS: u64 = 52;
const HIDDEN_BIT: u64 = (<u64>1) << FRACTION_BITS;
/** A double is its 53-bit significand divided by 2 to the power of this less its exponent field. */
const EXPONENT_BIAS = 1075;
/** log10(2), times 2^20. */
const LOG10_OF_2 = 315653;

/**
 * Writes a double as JavaScript does: the fewest digits that read back as the same double. Returns 0, having written
 * nothing, unless it is 0 or its magnitude is from 1e-6 to below 2^53.
 *
 * This is Giulietti's Schubfach method, which needs no tables in that range because its product is exact in 128 bits.
 */
export function putDouble(out: i32, value: f64): i32 {
  if (value === 0) return putByte(out, ZERO);
  if (!(abs(value) >= 1e-6 && abs(value) < 9007199254740992.0)) return 0;
  const bits = reinterpret<u64>(abs(value));
  const significand = (bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT;
  const halvings = EXPONENT_BIAS - <i32>(bits >> FRACTION_BITS);
  // Times 10^scale, neighbouring doubles are from 1 to below 10 apart. In units of 2^-shift, they are `gap` apart.
  const scale = (halvings * LOG10_OF_2 + (1 << 20) - 1) >> 20;
  const shift = <u64>(halvings - scale);
  const gap = power(5, scale);
  const one = (<u64>1) << shift;
  const low = significand * gap;
  const whole = ((multiplyHigh(significand, gap) << 1) << (63 - shift)) | (low >> shift);
  const fraction = low & (one - 1);
  // At most one multiple of ten reads back as this double. Without one, the nearest integer does.
  const lastDigit = whole % 10;
  const aboveTen = (lastDigit << shift) + fraction;
  let units = whole + <u64>(2 * fraction + (whole & 1) > one);
  units = select(whole - lastDigit, units, 2 * aboveTen < gap);
  units = select(whole - lastDigit + 10, units, 2 * (10 * one - aboveTen) < gap);
  return putScaled(out, value < 0 ? -(<i64>units) : <i64>units, scale);
}
