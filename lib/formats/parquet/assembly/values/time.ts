// Prints dates, times and intervals as ISO 8601 has them.
import { byteAt, putByte } from '../../../../kernel/assembly/bytes';
import { MINUS, PLUS, POINT } from '../../../../kernel/assembly/keys/number';
import { powerOfTen, putPadded, putUnsigned, ZERO } from './digits';
import { isUtc, scale } from './type';

export const COLON = 58;
export const LETTER_D = 68;
export const LETTER_M = 77;
export const LETTER_P = 80;
export const LETTER_S = 83;
export const LETTER_T = 84;
export const LETTER_Z = 90;

export const DAY_SECONDS: i64 = 86400;
/** The calendar repeats every 400 years. */
export const ERA_DAYS: i64 = 146097;
/** 1970-01-01 as a Julian day. */
export const JULIAN_EPOCH: i64 = 2440588;
/** From 0000-03-01 to 1970-01-01. */
export const DAYS_BEFORE_EPOCH: i64 = 719468;

export function floorDivide(value: i64, divisor: i64): i64 {
  return value / divisor - <i64>(value % divisor < 0);
}

function putPair(to: i32, before: i32, value: u32): i32 {
  store<u32>(to, before | ((ZERO + value / 10) << 8) | ((ZERO + (value % 10)) << 16));
  return to + 3;
}

/** A year outside 0 to 9999 has a sign. */
function putYear(to: i32, year: i64): i32 {
  const start = <u64>year > 9999 ? putByte(to, year < 0 ? MINUS : PLUS) : to;
  return abs(year) > 9999 ? putUnsigned(start, abs(year)) : putPadded(start, <u32>abs(year), 4);
}

/** Counts in years that start in March, which puts the leap day last. */
export function putDate(to: i32, days: i64): i32 {
  const era = floorDivide(days + DAYS_BEFORE_EPOCH, ERA_DAYS);
  const dayOfEra = <u32>(days + DAYS_BEFORE_EPOCH - era * ERA_DAYS);
  const yearOfEra = (dayOfEra - dayOfEra / 1460 + dayOfEra / 36524 - dayOfEra / 146096) / 365;
  const dayOfYear = dayOfEra - (365 * yearOfEra + yearOfEra / 4 - yearOfEra / 100);
  const fromMarch = (5 * dayOfYear + 2) / 153;
  const afterYear = putYear(to, era * 400 + <i64>yearOfEra + <i64>(fromMarch >= 10));
  const afterMonth = putPair(afterYear, MINUS, ((fromMarch + 2) % 12) + 1);
  return putPair(afterMonth, MINUS, dayOfYear - (153 * fromMarch + 2) / 5 + 1);
}

/** Prints the fraction of a second without trailing zeros. */
function putFraction(to: i32, units: i64): i32 {
  if (units === 0) return to;
  // The extra digit keeps the leading zeros, and the point takes its place.
  let end = putUnsigned(to, powerOfTen(scale) + units);
  store<u8>(to, POINT);
  while (byteAt(end - 1) === ZERO) end--;
  return end;
}

/** Returns 0 for a time that is not within a day. */
export function putTime(to: i32, units: i64): i32 {
  if (<u64>units > <u64>(DAY_SECONDS * powerOfTen(scale))) return 0;
  const seconds = <u32>(units / powerOfTen(scale));
  const clockEnd = putPair(putPair(putPadded(to, seconds / 3600, 2), COLON, (seconds / 60) % 60), COLON, seconds % 60);
  const end = putFraction(clockEnd, units - <i64>seconds * powerOfTen(scale));
  return isUtc ? putByte(end, LETTER_Z) : end;
}

export function putTimestamp(to: i32, days: i64, units: i64): i32 {
  const dayUnits = DAY_SECONDS * powerOfTen(scale);
  const moreDays = floorDivide(units, dayUnits);
  return putTime(putByte(putDate(to, days + moreDays), LETTER_T), units - moreDays * dayUnits);
}

/** An interval is months, days and milliseconds. */
export function putInterval(to: i32, at: i32): i32 {
  const afterMonths = putByte(putUnsigned(putByte(to, LETTER_P), load<u32>(at)), LETTER_M);
  const afterDays = putByte(putUnsigned(afterMonths, load<u32>(at, 4)), LETTER_D);
  const afterSeconds = putUnsigned(putByte(afterDays, LETTER_T), load<u32>(at, 8) / 1000);
  return putByte(putFraction(afterSeconds, load<u32>(at, 8) % 1000), LETTER_S);
}
