// Prints binary floating point of 2, 4 or 8 bytes with the fewest digits that read back the same, by Giulietti's Schubfach.
import { putByte } from '../../../../kernel/assembly/bytes';
import { MINUS, PLUS } from '../../../../kernel/assembly/keys/number';
import * as L from '../../layout';
import { insertPoint, putUnsigned, ZERO } from './digits';
import { powers, width } from './type';

export const NAN_TEXT: u32 = 0x4e614e;
export const INFINITY_TEXT: u64 = 0x7974696e69666e49;
const POINT_ZERO: u16 = 0x302e;
export const LETTER_E = 101;

/** The result of `findShortest` is `shortDigits * 10 ** shortExponent`, and the digits do not end in 0. */
export let shortDigits: u64 = 0;
export let shortExponent = 0;

export function fractionBits(): i32 {
  if (width === 8) return 52;
  return width === 4 ? 23 : 10;
}

export function signBit(): u64 {
  return (<u64>1) << (<u64>(8 * width - 1));
}

/** The bits of infinity. A greater magnitude is NaN. */
export function infinityBits(): u64 {
  return signBit() - ((<u64>1) << (<u64>fractionBits()));
}

/** The power of two that the least value above zero is. */
export function leastExponent(): i32 {
  return 2 - (1 << (8 * width - 2 - fractionBits())) - fractionBits();
}

export function loadFloatBits(at: i32): u64 {
  return load<u64>(at) & ((signBit() << 1) - 1);
}

export function multiplyHigh(a: u64, b: u64): u64 {
  const low: u64 = 0xffffffff;
  const first = (a >> 32) * (b & low) + (((a & low) * (b & low)) >> 32);
  const second = (a & low) * (b >> 32) + (first & low);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

export function powerAt(exponent: i32): i32 {
  return powers + ((exponent - L.LEAST_POWER) << 4);
}

export function floorLog2OfPower(exponent: i32): i32 {
  return (exponent * 1741647) >> 19;
}

/** The highest 64 bits of the product, made odd if it is not exact. */
function scaleToOdd(power: i32, value: u64): u64 {
  const high = load<u64>(power, 8);
  const carried = multiplyHigh(load<u64>(power), value);
  const middle = high * value + carried;
  return (multiplyHigh(high, value) + <u64>(middle < carried)) | <u64>(middle > 1);
}

function setShortest(digits: u64, exponent: i32): void {
  shortDigits = digits;
  shortExponent = exponent;
  for (; shortDigits % 10000 === 0; shortExponent += 4) shortDigits /= 10000;
  for (; shortDigits % 10 === 0; shortExponent++) shortDigits /= 10;
}

/** Takes the bits of a finite value above zero. */
export function findShortest(bits: u64): void {
  const hidden = (<u64>1) << (<u64>fractionBits());
  const biased = <i32>(bits >> <u64>fractionBits());
  const significand = biased === 0 ? bits : (bits & (hidden - 1)) | hidden;
  const binary = leastExponent() + max(biased - 1, 0);
  const isLowerCloser = significand === hidden && biased > 1;
  const decimal = (binary * 1262611 - (isLowerCloser ? 524031 : 0)) >> 22;
  const shift = <u64>(binary + floorLog2OfPower(-decimal) + 1);
  const power = powerAt(-decimal);
  // The value and the ends of the interval that rounds to it, in quarters of the last digit.
  const value = scaleToOdd(power, (4 * significand) << shift);
  const lower = scaleToOdd(power, (4 * significand - 2 + <u64>isLowerCloser) << shift) + (significand & 1);
  const upper = scaleToOdd(power, (4 * significand + 2) << shift) - (significand & 1);
  const digits = value >> 2;
  const fewer = digits / 10;
  const fewerRoundsUp = 40 * fewer + 40 <= upper;
  const fewerRoundsDown = lower <= 40 * fewer;
  if (digits >= 10 && fewerRoundsDown !== fewerRoundsUp) {
    setShortest(fewer + <u64>fewerRoundsUp, decimal + 1);
    return;
  }
  const canRoundUp = 4 * digits + 4 <= upper;
  const canRoundDown = lower <= 4 * digits;
  const isUpNearer = value + (digits & 1) > 4 * digits + 2;
  setShortest(digits + <u64>(canRoundUp === canRoundDown ? isUpNearer : canRoundUp), decimal);
}

function putExponent(out: i32, exponent: i32): i32 {
  const to = putByte(putByte(out, LETTER_E), exponent < 0 ? MINUS : PLUS);
  return putUnsigned(abs(exponent) < 10 ? putByte(to, ZERO) : to, abs(exponent));
}

/** Spells numbers as Python and DuckDB do, and the others as Python's JSON does: `1.0`, `1e+16`, `NaN`, `-Infinity`. */
export function putFloat(out: i32, bits: u64): i32 {
  const magnitude = bits & (signBit() - 1);
  if (magnitude > infinityBits()) {
    store<u32>(out, NAN_TEXT);
    return out + 3;
  }
  const start = magnitude === bits ? out : putByte(out, MINUS);
  if (magnitude === infinityBits()) {
    store<u64>(start, INFINITY_TEXT);
    return start + 8;
  }
  shortDigits = 0;
  shortExponent = 0;
  if (magnitude !== 0) findShortest(magnitude);
  let end = putUnsigned(start, shortDigits);
  const leading = end - start - 1 + shortExponent;
  if (leading < -4 || leading >= 16) return putExponent(insertPoint(start, end, end - start - 1), leading);
  if (shortExponent < 0) return insertPoint(start, end, -shortExponent);
  for (let zeros = shortExponent; zeros > 0; zeros--) end = putByte(end, ZERO);
  store<u16>(end, POINT_ZERO);
  return end + 2;
}
