// Prints integers and decimals. Each function returns the end of its text, and may spoil the 8 bytes after it.
import { byteAt, putByte } from '../../../../kernel/assembly/bytes';
import { MINUS, POINT } from '../../../../kernel/assembly/keys/number';
import { divide, limbCount, multiplyAdd, setBig } from './big-integer';
import { bigA, scale } from './type';

export const ZERO = 48;
export const ZEROS: u64 = 0x3030303030303030;
const EIGHT_DIGITS: u32 = 100000000;
/** Those of 76 digits. */
const MAX_DECIMAL_BYTES = 32;

const POWERS_OF_TEN = memory.data<u64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
]);

/** For an exponent from 0 to 18. */
export function powerOfTen(exponent: i32): i64 {
  return load<i64>((<usize>exponent) << 3, POWERS_OF_TEN);
}

/** A byte for each of eight digits, the first lowest. All lanes are halved at once: into fours, twos and ones. */
function spreadDigits(value: u32): u64 {
  const fours = <u64>(value / 10000) | ((<u64>(value % 10000)) << 32);
  const hundreds = ((fours * 10486) >> 20) & 0x7f0000007f;
  const twos = ((fours - 100 * hundreds) << 16) + hundreds;
  const tens = ((twos * 103) >> 10) & 0x000f000f000f000f;
  return tens + ((twos - 10 * tens) << 8);
}

/** Prints 1 to 8 digits, with leading zeros. */
export function putPadded(to: i32, value: u32, count: i32): i32 {
  store<u64>(to, (spreadDigits(value) | ZEROS) >> <u64>(64 - 8 * count));
  return to + count;
}

export function putUnsigned(to: i32, value: u64): i32 {
  if (value >= EIGHT_DIGITS) return putPadded(putUnsigned(to, value / EIGHT_DIGITS), <u32>(value % EIGHT_DIGITS), 8);
  const digits = spreadDigits(<u32>value);
  const leading = min<i32>(<i32>ctz(digits) >> 3, 7);
  store<u64>(to, (digits | ZEROS) >> <u64>(8 * leading));
  return to + 8 - leading;
}

export function putSigned(to: i32, value: i64): i32 {
  return putUnsigned(value < 0 ? putByte(to, MINUS) : to, <u64>abs(value));
}

/** Puts a point before the last `places` of some digits, with zeros in front if they are too few. */
export function insertPoint(start: i32, end: i32, places: i32): i32 {
  if (places === 0) return end;
  const shift = max(places + 1 - (end - start), 0) + 1;
  const point = end + shift - places - 1;
  for (let at = end - 1; at >= max(start, end - places); at--) store<u8>(at + shift, byteAt(at));
  if (shift > 1) for (let at = start; at < start + shift; at++) store<u8>(at, ZERO);
  store<u8>(point, POINT);
  return end + shift;
}

export function putDecimal(to: i32, value: i64): i32 {
  const start = value < 0 ? putByte(to, MINUS) : to;
  return insertPoint(start, putUnsigned(start, <u64>abs(value)), scale);
}

/** Leaves the integer 0. */
function putBig(to: i32, big: i32): i32 {
  const last = divide(big, EIGHT_DIGITS);
  return limbCount(big) === 0 ? putUnsigned(to, last) : putPadded(putBig(to, big), last, 8);
}

/** Prints a decimal in two's complement, the highest byte first. Returns 0 if it has no bytes, or too many. */
export function putBigDecimal(to: i32, from: i32, size: i32): i32 {
  const end = from + size;
  const sign = <i32>load<i8>(from) >> 7;
  let at = from;
  while (at < end && load<i8>(at) === sign) at++;
  if (size === 0 || end - at > MAX_DECIMAL_BYTES) return 0;
  if (end - at < 8) {
    let value = <i64>sign;
    for (; at < end; at++) value = (value << 8) | byteAt(at);
    return putDecimal(to, value);
  }
  setBig(bigA, 0);
  for (; at < end; at++) multiplyAdd(bigA, 256, (byteAt(at) ^ sign) & 0xff);
  multiplyAdd(bigA, 1, -sign);
  const start = sign < 0 ? putByte(to, MINUS) : to;
  return insertPoint(start, putBig(start, bigA), scale);
}
