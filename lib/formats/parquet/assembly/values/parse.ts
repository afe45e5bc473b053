// The inverse of print.ts: turns text into a value of the type in hand, as the plain encoding has it. `fit` is one of the
// `FIT_` rules. A function that stores a value may spoil the 32 bytes after it.
import { byteAt, copy, isBlank, putByte } from '../../../../kernel/assembly/bytes';
import { MINUS, PLUS } from '../../../../kernel/assembly/keys/number';
import * as L from '../../layout';
import { powerOfTen } from './digits';
import { fractionBits, INFINITY_TEXT, infinityBits, NAN_TEXT, signBit } from './float';
import { nearestFloat, printsAsScanned } from './parse-float';
import { fractionDigits, isCanonical, isNegative, isPlainNumber, scanNumber, storeExact } from './parse-number';
import {
  carryDays,
  days,
  hasZone,
  isUsualYear,
  NANO_DIGITS,
  nanos,
  parseInterval,
  scanDate,
  scanTime,
  scanTimeOfDate,
  seconds,
  setMidnight,
} from './parse-time';
import { FALSE_TEXT, TRUE_TEXT, UUID_HYPHENS } from './print';
import { hexValue, isByteEscape } from './text';
import { DAY_SECONDS, floorDivide, JULIAN_EPOCH } from './time';
import { form, isUtc, scale, width } from './type';

const LOWER_CASE: u64 = 0x2020202020202020;
const INF_TEXT: u64 = 0x666e69;

/** Whether some text is a word of 1 to 8 letters. A declared type takes it in any case. */
function isWord(from: i32, end: i32, word: u64, fit: i32): bool {
  const size = (71 - <i32>clz(word)) >> 3;
  const ignored = fit === L.FIT_DECLARED ? LOWER_CASE : 0;
  return end - from === size && ((load<u64>(from) ^ word) & ~ignored) << (<u64>(64 - 8 * size)) === 0;
}

/** Returns 1, 0, or -1 for any other text. */
export function boolValue(from: i32, end: i32, fit: i32): i32 {
  if (isWord(from, end, TRUE_TEXT, fit)) return 1;
  if (isWord(from, end, FALSE_TEXT, fit)) return 0;
  const isBit = fit === L.FIT_DECLARED && end - from === 1 && byteAt(from) >> 1 === 24;
  return isBit ? byteAt(from) & 1 : -1;
}

/** The bits of `NaN`, `Infinity` or `-Infinity`, or 0 for any other text. */
export function nonFiniteBits(from: i32, end: i32, fit: i32): u64 {
  if (isWord(from, end, NAN_TEXT, fit)) return infinityBits() | ((<u64>1) << (<u64>(fractionBits() - 1)));
  const isDeclared = fit === L.FIT_DECLARED;
  const sign = byteAt(from) === MINUS ? signBit() : 0;
  const start = sign !== 0 || (isDeclared && byteAt(from) === PLUS) ? from + 1 : from;
  return isWord(start, end, INFINITY_TEXT, fit) || (isDeclared && isWord(start, end, INF_TEXT, fit)) ? sign | infinityBits() : 0;
}

function parseFloatingPoint(to: i32, from: i32, end: i32, fit: i32): bool {
  if (!scanNumber(from, end)) {
    store<u64>(to, nonFiniteBits(from, end, fit));
    return load<u64>(to) !== 0;
  }
  const magnitude = nearestFloat();
  store<u64>(to, isNegative ? magnitude | signBit() : magnitude);
  return fit === L.FIT_DECLARED ? magnitude !== infinityBits() : isCanonical && printsAsScanned(magnitude);
}

function parseExact(to: i32, from: i32, end: i32, fit: i32): bool {
  if (!scanNumber(from, end) || (fit !== L.FIT_DECLARED && !isCanonical)) return false;
  return (fit !== L.FIT_INFERRED || (isPlainNumber() && fractionDigits <= scale)) && storeExact(to);
}

function parseDate(to: i32, from: i32, end: i32, fit: i32): bool {
  if (scanDate(from) !== end) return false;
  store<i32>(to, <i32>days);
  return isUsualYear || (fit !== L.FIT_INFERRED && days === <i64>(<i32>days));
}

/** Stores some seconds and the fraction that was read, in the type's unit. */
function storeUnits(to: i32, whole: i64): bool {
  const nanosPerUnit = powerOfTen(NANO_DIGITS - scale);
  const units = whole * powerOfTen(scale) + nanos / nanosPerUnit;
  store<i64>(to, units);
  return nanos % nanosPerUnit === 0 && floorDivide(units, powerOfTen(scale)) === whole;
}

function parseTimeOfDay(to: i32, from: i32, end: i32, fit: i32): bool {
  if (scanTime(from, 24) !== end || (hasZone !== isUtc && fit !== L.FIT_DECLARED)) return false;
  return seconds >= 0 && seconds + <i64>(nanos > 0) <= DAY_SECONDS && storeUnits(to, seconds);
}

function parseTimestamp(to: i32, from: i32, end: i32, fit: i32): bool {
  const afterDate = scanDate(from);
  const isDeclared = fit === L.FIT_DECLARED;
  if (afterDate === end && isDeclared) setMidnight();
  else if (afterDate >= end || scanTimeOfDate(afterDate) !== end) return false;
  if ((hasZone !== isUtc && !isDeclared) || (!isUsualYear && fit === L.FIT_INFERRED)) return false;
  if (form === L.FORM_TIMESTAMP) return storeUnits(to, days * DAY_SECONDS + seconds);
  carryDays();
  if (!storeUnits(to, seconds)) return false;
  store<i32>(to, <i32>(days + JULIAN_EPOCH), 8);
  return <i64>load<i32>(to, 8) === days + JULIAN_EPOCH;
}

/** Returns a negative number for anything but two hexadecimal digits. */
function hexPairAt(at: i32): i32 {
  return (hexValue(byteAt(at)) << 4) | hexValue(byteAt(at + 1));
}

function parseUuid(to: i32, from: i32, end: i32): bool {
  let at = from;
  for (let index = 0; index < 16; index++, at += 2) {
    if ((UUID_HYPHENS >> index) & 1 && byteAt(at++) !== MINUS) return false;
    if (hexPairAt(at) < 0) return false;
    store<u8>(to + index, hexPairAt(at));
  }
  return at === end;
}

function parseFixed(to: i32, from: i32, end: i32, fit: i32): bool {
  switch (form) {
    case L.FORM_BOOL:
      store<i8>(to, boolValue(from, end, fit));
      return load<i8>(to) >= 0;
    case L.FORM_FLOAT:
      return parseFloatingPoint(to, from, end, fit);
    case L.FORM_DATE:
      return parseDate(to, from, end, fit);
    case L.FORM_TIME:
      return parseTimeOfDay(to, from, end, fit);
    case L.FORM_TIMESTAMP:
    case L.FORM_INT96:
      return parseTimestamp(to, from, end, fit);
    case L.FORM_UUID:
      return parseUuid(to, from, end);
    case L.FORM_INTERVAL:
      return parseInterval(to, from) === end;
    case L.FORM_NULL:
      return false;
    default:
      return parseExact(to, from, end, fit);
  }
}

/** The inverse of `escapeBinary`. */
function unescapeBinary(out: i32, from: i32, end: i32): i32 {
  let to = out;
  for (let at = from; at < end; ) {
    const isEscape = isByteEscape(at, end);
    to = putByte(to, isEscape ? hexPairAt(at + 2) : byteAt(at));
    at += isEscape ? 4 : 1;
  }
  return to;
}

function parseBytes(to: i32, from: i32, end: i32): i32 {
  const start = width === 0 ? to + 4 : to;
  const after = form === L.FORM_TEXT ? copy(start, from, end - from) : unescapeBinary(start, from, end);
  if (width !== 0) return after - start === width ? after : 0;
  store<i32>(to, after - start);
  return after;
}

/** Returns the end of the value, or 0 if the text does not fit the type. */
export function parseValue(to: i32, from: i32, end: i32, fit: i32): i32 {
  if (form >= L.FORM_TEXT) return parseBytes(to, from, end);
  let first = from;
  let last = end;
  if (fit === L.FIT_DECLARED) {
    while (first < last && isBlank(byteAt(first))) first++;
    while (first < last && isBlank(byteAt(last - 1))) last--;
  }
  return first < last && parseFixed(to, first, last, fit) ? to + width : 0;
}
