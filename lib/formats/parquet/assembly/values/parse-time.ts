// Reads ISO 8601 dates, times and intervals into the globals below. A function that returns an address returns that after
// what it read, or 0, and passes on an address of 0. It may read beyond a cell, so the caller checks where it ended.
import { byteAt, isDigit, SPACE } from '../../../../kernel/assembly/bytes';
import { MINUS, PLUS, POINT } from '../../../../kernel/assembly/keys/number';
import { powerOfTen, ZERO, ZEROS } from './digits';
import { notDigits } from './parse-number';
import {
  COLON,
  DAY_SECONDS,
  DAYS_BEFORE_EPOCH,
  ERA_DAYS,
  floorDivide,
  LETTER_D,
  LETTER_M,
  LETTER_P,
  LETTER_S,
  LETTER_T,
  LETTER_Z,
} from './time';

export const NANO_DIGITS = 9;
/** Turns the hyphens of `YYYY-MM-` into zeros, once the zeros' bits are gone. */
const HYPHENS: u64 = 0x1d00001d00000000;
const HYPHEN_PLACES: u64 = 0xff0000ff00000000;
/** Two bits for each month from January: how many days it has beyond 28. */
const EXTRA_DAYS = 0b11_10_11_10_11_11_10_11_10_11_00_11;

export let days: i64 = 0;
/** Whether the year is one from 0001 to 9999, which every reader takes. */
export let isUsualYear = false;
/** Since midnight in UTC, if there is a zone, and so perhaps negative. */
export let seconds: i64 = 0;
export let nanos: i64 = 0;
export let hasZone = false;
/** What `scanDigits` read. */
let number: i64 = 0;

function scanDigits(from: i32, least: i32, most: i32): i32 {
  let at = from;
  number = 0;
  for (; from !== 0 && at < from + most && isDigit(byteAt(at)); at++) number = number * 10 + byteAt(at) - ZERO;
  return at - from < least ? 0 : at;
}

function skip(at: i32, byte: i32): i32 {
  return at !== 0 && byteAt(at) === byte ? at + 1 : 0;
}

/** Returns -1 for anything but two digits. */
function pairAt(at: i32): i32 {
  return isDigit(byteAt(at)) && isDigit(byteAt(at + 1)) ? byteAt(at) * 10 + byteAt(at + 1) - 11 * ZERO : -1;
}

/** Sets `days` for a year from 0 on, if the calendar has that day. */
function setDate(year: u32, month: u32, day: u32): bool {
  if (month - 1 >= 12) return false;
  if (day - 1 >= 28 + ((<u32>EXTRA_DAYS >> (2 * month - 2)) & 3)) {
    const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
    if (!isLeap || day !== 29) return false;
  }
  // Years start in March here, and are one era later, so that none is negative.
  const years = year + 400 - <u32>(month < 3);
  // A branch on the month would often be mispredicted.
  const fromMarch = month - 3 + 12 * <u32>(month < 3);
  const sinceFirstEra = years * 365 + years / 4 - years / 100 + years / 400 + (153 * fromMarch + 2) / 5 + day - 1;
  days = <i64>sinceFirstEra - ERA_DAYS - DAYS_BEFORE_EPOCH;
  return true;
}

function scanSignedDate(from: i32): i32 {
  const month = skip(scanDigits(from + 1, 4, 9), MINUS);
  const day = month === 0 ? 0 : skip(month + 2, MINUS);
  const year = byteAt(from) === MINUS ? -number : number;
  const era = floorDivide(year, 400);
  isUsualYear = false;
  if (day === 0 || !setDate(<u32>(year - era * 400), pairAt(month), pairAt(day))) return 0;
  days += era * ERA_DAYS;
  return day + 2;
}

/** Reads the ten bytes of `YYYY-MM-DD` at once. */
export function scanUsualDate(from: i32): bool {
  const word = load<u64>(from) ^ ZEROS ^ HYPHENS;
  const day = <u64>load<u16>(from, 8) ^ (ZEROS & 0xffff);
  if ((notDigits(word) | notDigits(day) | (word & HYPHEN_PLACES)) !== 0) return false;
  const twos = word * 10 + (word >> 8);
  const year = <u32>(twos & 0xff) * 100 + <u32>((twos >> 16) & 0xff);
  isUsualYear = year !== 0;
  return inline.always(setDate(year, <u32>((twos >> 40) & 0xff), <u32>((day * 10 + (day >> 8)) & 0xff)));
}

export function scanDate(from: i32): i32 {
  if (scanUsualDate(from)) return from + 10;
  return byteAt(from) === MINUS || byteAt(from) === PLUS ? scanSignedDate(from) : 0;
}

function scanFraction(point: i32): i32 {
  nanos = 0;
  if (point === 0 || byteAt(point) !== POINT) return point;
  const end = scanDigits(point + 1, 1, NANO_DIGITS);
  if (end !== 0) nanos = number * powerOfTen(NANO_DIGITS - (end - point - 1));
  return end;
}

/** Reads `Z`, `+01`, `+0100`, `+01:00` or nothing. */
function scanZone(from: i32): i32 {
  const sign = from === 0 ? 0 : byteAt(from);
  hasZone = sign === LETTER_Z || sign === PLUS || sign === MINUS;
  if (sign !== PLUS && sign !== MINUS) return from + <i32>hasZone;
  const hours = pairAt(from + 1);
  const minutesAt = byteAt(from + 3) === COLON ? from + 4 : from + 3;
  const minutes = pairAt(minutesAt);
  if (<u32>hours > 23 || minutes > 59) return 0;
  seconds -= <i64>((hours * 3600 + max(minutes, 0) * 60) * (sign === PLUS ? 1 : -1));
  return minutes < 0 ? from + 3 : minutesAt + 2;
}

/** Reads `HH:MM`, with seconds, their fraction and a zone if they are there. */
export function scanTime(from: i32, maxHour: u32): i32 {
  const hasSeconds = byteAt(from + 5) === COLON;
  const hour = pairAt(from);
  const minute = pairAt(from + 3);
  const second = hasSeconds ? pairAt(from + 6) : 0;
  if (byteAt(from + 2) !== COLON || <u32>hour > maxHour || <u32>minute > 59 || <u32>second > 59) return 0;
  seconds = <i64>(hour * 3600 + minute * 60 + second);
  nanos = 0;
  return scanZone(hasSeconds ? scanFraction(from + 8) : from + 5);
}

/** Reads the time that follows a date. */
export function scanTimeOfDate(from: i32): i32 {
  return from !== 0 && (byteAt(from) === LETTER_T || byteAt(from) === SPACE) ? scanTime(from + 1, 23) : 0;
}

export function setMidnight(): void {
  seconds = 0;
  nanos = 0;
  hasZone = false;
}

/** Moves the whole days of `seconds` to `days`. */
export function carryDays(): void {
  const whole = floorDivide(seconds, DAY_SECONDS);
  days += whole;
  seconds -= whole * DAY_SECONDS;
}

function storeCount(to: i32, count: i64, after: i32): i32 {
  store<u32>(to, <u32>count);
  return count > <i64>u32.MAX_VALUE ? 0 : after;
}

/** Reads an interval as `putInterval` prints it, and stores its months, days and milliseconds. */
export function parseInterval(to: i32, from: i32): i32 {
  let at = skip(scanDigits(skip(from, LETTER_P), 1, 10), LETTER_M);
  at = skip(scanDigits(storeCount(to, number, at), 1, 10), LETTER_D);
  at = scanDigits(skip(storeCount(to + 4, number, at), LETTER_T), 1, 10);
  const millis = number * 1000;
  at = skip(scanFraction(at), LETTER_S);
  return nanos % 1000000 === 0 ? storeCount(to + 8, millis + nanos / 1000000, at) : 0;
}
