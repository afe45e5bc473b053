// Times: the fields of their clocks, and their printing. A time outside the years 0 to 9999 is the host's to refuse.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { byteAt, get, putByte, set } from '../bytes';
import { putInteger } from '../digits';
import { nanoseconds, seconds } from '../keys/date';
import { MINUS, PLUS, POINT } from '../keys/number';
import { COLON, PERCENT } from './characters';
import { endOf, hasRoom, setNewText, setNumber, sizeOf, startOf, top, typeOf } from './frame';
import { isInteger } from './numbers';
import { mantissaOf, powerOfTen, scaleOf } from './print';

const DAY = 86400;
/** The start of 1970 in the seconds of `parseDate`, which count from 29 February of the year -400. */
const EPOCH: i64 = <i64>865566 * DAY;
const EARLIEST: i64 = -62167219200;
const TOO_LATE: i64 = 253402300800;
const DAYS_IN_400_YEARS: u32 = 146097;

// The fields of the clock that was read last.
let year: u32 = 0;
let month: u32 = 0;
let day: u32 = 0;
let secondOfDay: u32 = 0;

function secondsOf(time: i32): i64 {
  return load<i64>(time, X.VALUE_SECONDS);
}

function setTime(target: i32, instant: i64, fraction: i32): bool {
  if (instant < EARLIEST || instant >= TOO_LATE) return false;
  set(target, X.VALUE_TYPE, X.IS_TIME);
  set(target, X.VALUE_NANOSECONDS, fraction);
  store<i64>(target, instant, X.VALUE_SECONDS);
  set(target, X.VALUE_OFFSET, 0);
  return true;
}

export function setParsedTime(target: i32): bool {
  return setTime(target, seconds - EPOCH, nanoseconds);
}

/** Counts in years that start in March, which puts the leap day last. It is Neri and Schneider's form of the calculation. */
function readClock(time: i32): void {
  const local = <u64>(secondsOf(time) + get(time, X.VALUE_OFFSET) + EPOCH);
  // A day is 128 times 675 seconds, which keeps the division within 32 bits.
  const days = <u32>(local >> 7) / 675;
  secondOfDay = <u32>local - days * DAY;
  const quarters = 4 * (days - 1) + 3;
  const inCentury = (quarters % DAYS_IN_400_YEARS) | 3;
  const inYear = 2141 * ((inCentury % 1461) >> 2) + 197913;
  const isNextYear = <u32>(inYear >> 16 > 12);
  year = 100 * (quarters / DAYS_IN_400_YEARS) + inCentury / 1461 - 400 + isNextYear;
  month = (inYear >> 16) - 12 * isNextYear;
  day = (inYear & 0xffff) / 2141 + 1;
}

export function dateOf(target: i32, time: i32): bool {
  readClock(time);
  return setTime(target, secondsOf(time) + get(time, X.VALUE_OFFSET) - <i64>secondOfDay, 0);
}

export function clockField(target: i32, time: i32, field: i32): bool {
  readClock(time);
  if (field === X.FIELD_YEAR) return setNumber(target, year, 0);
  if (field === X.FIELD_MONTH) return setNumber(target, month, 0);
  return setNumber(target, field === X.FIELD_DAY ? day : secondOfDay / 3600, 0);
}

/** `count` is in units of `10^-decimals` seconds. */
export function fromUnix(target: i32, count: i32, decimals: i32): bool {
  const scale = scaleOf(count) + decimals;
  if (typeOf(count) !== X.IS_NUMBER || scale > 9) return false;
  const unit = powerOfTen(scale);
  const whole = (mantissaOf(count) < 0 ? mantissaOf(count) - unit + 1 : mantissaOf(count)) / unit;
  return setTime(target, whole, <i32>((mantissaOf(count) - whole * unit) * powerOfTen(9 - scale)));
}

export function addDays(target: i32, date: i32, days: i32): bool {
  return isInteger(days) && abs(mantissaOf(days)) < i32.MAX_VALUE && setTime(target, secondsOf(date) + mantissaOf(days) * DAY, 0);
}

export function daysBetween(target: i32, a: i32, b: i32): bool {
  return setNumber(target, (secondsOf(a) - secondsOf(b)) / DAY, 0);
}

function putPair(to: i32, value: u32): i32 {
  const tens = value / 10;
  store<u16>(to, 0x3030 + tens + ((value - 10 * tens) << 8));
  return to + 2;
}

function putYear(to: i32): i32 {
  return putPair(putPair(to, year / 100), year % 100);
}

function putDate(to: i32): i32 {
  return putPair(putByte(putPair(putByte(putYear(to), MINUS), month), MINUS), day);
}

function putHoursAndMinutes(to: i32, count: u32): i32 {
  return putPair(putByte(putPair(to, count / 3600), COLON), (count / 60) % 60);
}

function putClock(to: i32): i32 {
  return putPair(putByte(putHoursAndMinutes(to, secondOfDay), COLON), secondOfDay % 60);
}

export function printDate(target: i32, date: i32): bool {
  readClock(date);
  return hasRoom(L.SLACK) && setNewText(target, putDate(top));
}

export function printTime(target: i32, time: i32): bool {
  const offset = get(time, X.VALUE_OFFSET);
  if (offset % 60 !== 0 || !hasRoom(L.SLACK)) return false;
  readClock(time);
  let to = putClock(putByte(putDate(top), 84)); // T
  let fraction = get(time, X.VALUE_NANOSECONDS);
  if (fraction !== 0) {
    // A leading 1 keeps the fraction's zeros, and the point takes its place.
    for (fraction += 1000000000; fraction % 1000 === 0; ) fraction /= 1000;
    const point = to;
    to = putInteger(point, fraction);
    store<u8>(point, POINT);
  }
  if (offset === 0) return setNewText(target, putByte(to, 90)); // Z
  return setNewText(target, putHoursAndMinutes(putByte(to, offset < 0 ? MINUS : PLUS), abs(offset)));
}

/** Returns 0 for a specifier that only the host has. */
function putSpecified(to: i32, letter: i32): i32 {
  switch (letter) {
    case 89: // Y
      return putYear(to);
    case 121: // y
      return putPair(to, year % 100);
    case 109: // m
      return putPair(to, month);
    case 100: // d
      return putPair(to, day);
    case 72: // H
      return putPair(to, secondOfDay / 3600);
    case 77: // M
      return putPair(to, (secondOfDay / 60) % 60);
    case 83: // S
      return putPair(to, secondOfDay % 60);
    case 70: // F
      return putDate(to);
    case 84: // T
      return putClock(to);
    default:
      return 0;
  }
}

export function strftime(target: i32, time: i32, format: i32): bool {
  // The two bytes of `%F` make ten.
  if (!hasRoom(<i64>sizeOf(format) * 5)) return false;
  readClock(time);
  let to = top;
  for (let at = startOf(format), end = endOf(format); at < end && to !== 0; at++) {
    if (byteAt(at) !== PERCENT) to = putByte(to, byteAt(at));
    else to = ++at < end ? putSpecified(to, byteAt(at)) : 0;
  }
  return to !== 0 && setNewText(target, to);
}
