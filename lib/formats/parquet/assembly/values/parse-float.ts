// Rounds the number that was scanned last to binary floating point of the width in hand. An estimate from the table of
// powers settles nearly all, as in Eisel and Lemire's method, and big integers settle the rest.
import * as L from '../../layout';
import { compareBig, multiplyAdd, multiplyByPower, setBig } from './big-integer';
import {
  findShortest,
  floorLog2OfPower,
  fractionBits,
  infinityBits,
  leastExponent,
  multiplyHigh,
  powerAt,
  shortDigits,
  shortExponent,
} from './float';
import { digitCount, MANTISSA_DIGITS, mantissa, power, setToDigits } from './parse-number';
import { bigA, bigB, width } from './type';

/** No halfway point between two doubles has more significant digits. */
const DECIDING_DIGITS = 770;
/** The most that the estimate can be off, in its last place. */
const ESTIMATE_ERROR: u64 = 48;
/** A double keeps any 15 digits, unless it is near the end of its range. */
const DIGITS_KEPT = 15;
const SAFE_POWER = 290;

/** Compares the number with `odd * 2 ** exponent`. */
function compareExactly(odd: u64, exponent: i32): i32 {
  const count = min(digitCount, DECIDING_DIGITS);
  const isCut = count < digitCount;
  const decimal = power + digitCount - count - <i32>isCut;
  setToDigits(bigA, count);
  // One more digit stands for all those that were cut off.
  if (isCut) multiplyAdd(bigA, 10, 1);
  setBig(bigB, odd);
  multiplyByPower(decimal < 0 ? bigB : bigA, 5, abs(decimal));
  multiplyByPower(decimal < exponent ? bigB : bigA, 2, abs(decimal - exponent));
  return compareBig(bigA, bigB);
}

/** The bits of the nearest magnitude, ties to even. */
export function nearestFloat(): u64 {
  const decimal = power + max(digitCount - MANTISSA_DIGITS, 0);
  if (digitCount === 0 || decimal < L.LEAST_POWER) return 0;
  if (decimal > L.GREATEST_POWER) return infinityBits();
  // The number is about `estimate * 2 ** binary`, and the estimate has 61 or 62 bits.
  const estimate = multiplyHigh(mantissa << clz(mantissa), load<u64>(powerAt(decimal), 8)) >> 2;
  const binary = floorLog2OfPower(decimal) - <i32>clz(mantissa) + 3;
  const exponent = max(binary + 63 - <i32>clz(estimate) - fractionBits(), leastExponent());
  const dropped = exponent - binary;
  if (dropped > 63) return 0;
  if (exponent > 1 - leastExponent()) return infinityBits();
  const below = estimate >> <u64>dropped;
  const half = (<u64>1) << (<u64>(dropped - 1));
  const rest = estimate & (2 * half - 1);
  let order = rest > half ? 1 : -1;
  if (rest + ESTIMATE_ERROR - half <= 2 * ESTIMATE_ERROR) order = compareExactly(2 * below + 1, exponent - 1);
  const roundsUp = order > 0 || (order === 0 && (below & 1) === 1);
  return min(((<u64>(exponent - leastExponent())) << (<u64>fractionBits())) + below + <u64>roundsUp, infinityBits());
}

/** Whether this magnitude prints as the number again. */
export function printsAsScanned(bits: u64): bool {
  if (digitCount === 0) return true;
  if (bits === 0 || bits === infinityBits() || digitCount > MANTISSA_DIGITS) return false;
  if (isKeptByEveryDouble() && width === 8) return true;
  findShortest(bits);
  return shortDigits === mantissa && shortExponent === power;
}

export function isKeptByEveryDouble(): bool {
  return digitCount <= DIGITS_KEPT && abs(power) < SAFE_POWER;
}
