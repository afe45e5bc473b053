// Key bytes: values encoded so that comparing bytes compares the values. Each encoding ends itself,
// so columns can follow each other, and a descending column is its bytes inverted.
//
//   text     its bytes with 00 as 01 01 and 01 as 01 02, then 00
//   number   a tag for the sign; unless zero, the exponent, the digits in pairs, then 01. A negative
//            number has those bytes negated. None of them is 00.
//   date     64-bit seconds and 32-bit nanoseconds, big-endian
//   empty    TAG_EMPTY, then 00
//
// An identity key adds the text to a number or a date, so each untyped column ends at its only 00.
// Range bounds in manifests are these bytes: a change here needs a new `keyEncoding` there.
import * as L from '../../layout';
import { byteAt, find, get, isDigit, putByte, splat } from '../bytes';
import { putInteger, putScaled } from '../digits';
import { askHost, KIND_STRING, readKey, readValue, text, textSize, useText } from '../scan/cell';
import { nanoseconds, parseDate, seconds } from './date';
import { digits, digitsEnd, exponent, MINUS, mark, markOf, negative, POINT, parseNumber, requireNumber } from './number';

const LETTER_E = 101;
const TAG_NEGATIVE = 0x10;
const TAG_ZERO = 0x11;
export const TAG_POSITIVE = 0x12;
export const TAG_TEXT = 0x20;
export const NUMBER_END = 1;
/** Added to an exponent of one byte, and to the value of each pair of digits. */
export const EXPONENT_BIAS = 128;
export const PAIR_BIAS = 3;
const LARGEST_SHORT_EXPONENT = 120;
const LONG_EXPONENT_BIAS: i64 = (<i64>1) << 55;

export function putText(out: i32, from: i32, size: i32): i32 {
  let to = out;
  const end = from + size;
  for (let at = from; at < end; ) {
    const bytes = v128.load(at);
    v128.store(to, bytes);
    const plain = min(ctz(i8x16.bitmask(i8x16.le_u(bytes, splat(1))) | 0x10000), end - at);
    to += plain;
    at += plain;
    if (plain < 16 && at < end) to = putByte(putByte(to, 1), byteAt(at++) + 1);
  }
  return putByte(to, 0);
}

/** One byte for the usual exponents, else a marker and eight bytes of seven bits. */
function putExponent(out: i32, power: i64): i32 {
  if (abs(power) <= LARGEST_SHORT_EXPONENT) return putByte(out, EXPONENT_BIAS + <i32>power);
  let to = putByte(out, power < 0 ? 2 : 254);
  const biased = power + LONG_EXPONENT_BIAS;
  for (let shift: i64 = 49; shift >= 0; shift -= 7) to = putByte(to, 2 + <i32>((biased >> shift) & 127));
  return to;
}

/** Encodes the number parsed last. */
function putNumber(out: i32): i32 {
  let first = digits;
  let end = digitsEnd;
  while (first < end && (first === mark || byteAt(first) === 48)) first++;
  if (first === end) return putByte(out, TAG_ZERO);
  while (end - 1 === mark || byteAt(end - 1) === 48) end--;
  store<u8>(out, negative ? TAG_NEGATIVE : TAG_POSITIVE);
  let to = putExponent(out + 1, exponent + (first < mark ? mark - first : mark - first + 1));
  for (let at = first; at < end; ) {
    if (at === mark) at++;
    let pair = (byteAt(at++) - 48) * 10;
    if (at === mark) at++;
    if (at < end) pair += byteAt(at++) - 48;
    to = putByte(to, PAIR_BIAS + pair);
  }
  to = putByte(to, NUMBER_END);
  if (negative) for (let at = out + 1; at < to; at++) store<u8>(at, -byteAt(at));
  return to;
}

/** Spells out what `putNumber` encoded, in the form `-.125e3`, and returns the end of the text. */
export function decodeNumber(out: i32, key: i32): i32 {
  if (byteAt(key) === TAG_ZERO) return putInteger(out, 0);
  const sign = byteAt(key) === TAG_NEGATIVE ? -1 : 1;
  let at = key + 2;
  let power = <i64>(<u8>(sign * byteAt(key + 1))) - EXPONENT_BIAS;
  if (abs(power) > LARGEST_SHORT_EXPONENT) {
    for (power = 0; at < key + 10; at++) power = (power << 7) + <i64>(<u8>(sign * byteAt(at) - 2));
    power -= LONG_EXPONENT_BIAS;
  }
  let to = putByte(sign < 0 ? putByte(out, MINUS) : out, POINT);
  for (; <u8>(sign * byteAt(at)) !== NUMBER_END; at++) {
    const pair = <i32>(<u8>(sign * byteAt(at))) - PAIR_BIAS;
    to = putByte(putByte(to, 48 + pair / 10), 48 + (pair % 10));
  }
  return putScaled(putByte(to, LETTER_E), power, 0);
}

/** Each run of digits sorts where `0` would, and by its value among other runs. */
function putNatural(out: i32): i32 {
  let to = putByte(out, TAG_TEXT);
  const end = text + textSize;
  for (let at = text; at < end; ) {
    const start = at;
    const numeric = isDigit(byteAt(at));
    while (at < end && isDigit(byteAt(at)) === numeric) at++;
    to = numeric && parseNumber(start, at, POINT) ? putNumber(putByte(to, 48)) : putText(to, start, at - start) - 1;
  }
  return putByte(to, 0);
}

function putDate(out: i32): i32 {
  store<u8>(out, TAG_TEXT);
  store<i64>(out, bswap<i64>(seconds), 1);
  store<i32>(out, bswap<i32>(nanoseconds), 9);
  return out + 13;
}

/** Encodes the text in hand. A number or a date that the type requires must have been parsed. */
function putParsed(out: i32, flags: i32): i32 {
  if (textSize === 0) return putByte(putByte(out, L.TAG_EMPTY), 0);
  const type = flags & L.TYPE_MASK;
  let to = out;
  if (
    type === L.TYPE_TEXT ||
    (type === L.TYPE_ANY && (byteAt(text) > 57 || !parseNumber(text, text + textSize, markOf(flags))))
  ) {
    to = putText(putByte(to, TAG_TEXT), text, textSize);
  } else {
    to = type === L.TYPE_NATURAL ? putNatural(to) : type === L.TYPE_DATE ? putDate(to) : putNumber(to);
    if (flags & L.FLAG_IDENTITY) to = putText(to, text, textSize);
  }
  if (flags & L.FLAG_DESCENDING) for (let at = out; at < to; at += 16) v128.store(at, v128.not(v128.load(at)));
  return to;
}

function requireDate(step: i32): bool {
  if (parseDate(text, text + textSize)) return true;
  return askHost(L.ASK_DATE, step) && (textSize === 0 || parseDate(text, text + textSize));
}

/** Whether the host is to hear of the value in hand, whose key starts at `key`. */
function isWatched(key: i32, flags: i32): bool {
  if (!(flags & (L.FLAG_WATCH_MARK | L.FLAG_WATCH_TEXT))) return false;
  if (byteAt(key) !== (flags & L.FLAG_DESCENDING ? 255 - TAG_TEXT : TAG_TEXT)) return false;
  return (flags & L.FLAG_WATCH_TEXT) !== 0 || parseNumber(text, text + textSize, markOf(flags ^ L.FLAG_COMMA));
}

/** Encodes a step's cell. Returns 0 if it needs the host. */
export function putOrder(to: i32, step: i32): i32 {
  const flags = get(step, L.STEP_FLAGS);
  const type = flags & L.TYPE_MASK;
  if (type !== L.TYPE_NUMBER && type !== L.TYPE_DATE) {
    if (!readKey(step)) return 0;
    const end = putParsed(to, flags);
    return isWatched(to, flags) && !askHost(L.ASK_DOUBT, step) ? 0 : end;
  }
  readValue(step);
  if (textSize > 0 && !(type === L.TYPE_DATE ? requireDate(step) : requireNumber(step))) return 0;
  return putParsed(to, flags);
}

/** Encodes text that the caller has normalised. Returns the end of the bytes, or 0 if it does not fit the type. */
export function encodeOrder(to: i32, at: i32, size: i32, flags: i32): i32 {
  const type = flags & L.TYPE_MASK;
  useText(KIND_STRING, at, size);
  if (size > 0 && type === L.TYPE_NUMBER && !parseNumber(at, at + size, POINT)) return 0;
  if (size > 0 && type === L.TYPE_DATE && !parseDate(at, at + size)) return 0;
  return putParsed(to, flags);
}

/** The end of the untyped identity column that starts at `column`. */
export function columnEnd(column: i32): i32 {
  return find(column, i32.MAX_VALUE, 0) + 1;
}

/** Copies the text of an untyped identity column, and returns the end of the copy. */
export function decodeColumn(out: i32, column: i32): i32 {
  const tag = byteAt(column);
  let at = column + 1;
  if (tag === TAG_POSITIVE || tag === TAG_NEGATIVE) {
    at = find(at, i32.MAX_VALUE, tag === TAG_POSITIVE ? NUMBER_END : 256 - NUMBER_END) + 1;
  }
  const bytes = v128.load(at);
  const plain = ctz(i8x16.bitmask(i8x16.le_u(bytes, splat(1))) | 0x10000);
  v128.store(out, bytes);
  let to = out + plain;
  for (at += plain; byteAt(at) !== 0; at++) to = putByte(to, byteAt(at) === 1 ? byteAt(++at) - 1 : byteAt(at));
  return to;
}
