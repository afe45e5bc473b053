// Parses `YYYY-MM-DD[THH:MM[:SS[.fraction]][Z|+HH:MM]]`. The host rewrites every other spelling as this.
import { byteAt, isDigit } from '../bytes';
import { MINUS, PLUS, POINT } from './number';

/** Since the start of the day before year 0, so never negative. */
export let seconds: i64 = 0;
export let nanoseconds = 0;

const COLON = 58;

/** The two digits after the byte `before`, or -1. */
function fieldAt(at: i32, end: i32, before: i32): i32 {
  return at + 3 <= end && byteAt(at) === before ? pairAt(at + 1) : -1;
}

function pairAt(at: i32): i32 {
  return isDigit(byteAt(at)) && isDigit(byteAt(at + 1)) ? (byteAt(at) - 48) * 10 + byteAt(at + 1) - 48 : -1;
}

function daysIn(year: i32, month: i32): i32 {
  if (month !== 2) return 30 + ((month + (month >> 3)) & 1);
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? 29 : 28;
}

/** Counts in years that start in March, which puts the leap day last, from 400 years early. */
function dayNumber(year: i32, month: i32, day: i32): i32 {
  const years = year + 400 - (month < 3 ? 1 : 0);
  return years * 365 + years / 4 - years / 100 + years / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day;
}

function parseOffset(at: i32, end: i32): bool {
  if (at === end || (at + 1 === end && byteAt(at) === 90)) return true;
  const behind = byteAt(at) === MINUS;
  const hours = fieldAt(at, end, behind ? MINUS : PLUS);
  const minutes = fieldAt(at + 3, end, COLON);
  if (at + 6 !== end || <u32>hours > 23 || <u32>minutes > 59) return false;
  seconds += (hours * 3600 + minutes * 60) * (behind ? 1 : -1);
  return true;
}

function parseTime(start: i32, end: i32): bool {
  const hour = fieldAt(start, end, byteAt(start) === 32 ? 32 : 84);
  const minute = fieldAt(start + 3, end, COLON);
  let second = fieldAt(start + 6, end, COLON);
  let at = second < 0 ? start + 6 : start + 9;
  if (second >= 0 && at + 1 < end && byteAt(at) === POINT && isDigit(byteAt(at + 1))) {
    let unit = 100000000;
    for (at++; at < end && isDigit(byteAt(at)); at++) {
      nanoseconds += (byteAt(at) - 48) * unit;
      unit /= 10;
    }
  }
  second = max(second, 0);
  const time = hour * 3600 + minute * 60 + second;
  // 24:00 is the end of the day, and a leap second is numbered 60.
  if (<u32>hour > 24 || <u32>minute > 59 || second > 60 || time > 86400) return false;
  seconds += time;
  return parseOffset(at, end);
}

export function parseDate(start: i32, end: i32): bool {
  const month = fieldAt(start + 4, end, MINUS);
  const day = fieldAt(start + 7, end, MINUS);
  if (pairAt(start) < 0 || pairAt(start + 2) < 0 || month < 1 || month > 12) return false;
  const year = pairAt(start) * 100 + pairAt(start + 2);
  if (day < 1 || day > daysIn(year, month)) return false;
  seconds = <i64>dayNumber(year, month, day) * 86400;
  nanoseconds = 0;
  return start + 10 === end || parseTime(start + 10, end);
}
