// The text functions. A result that is a piece of its operand is not copied.
import * as X from '../../layout/expression';
import { byteAt, codePointAt, copy, equal, find, putCodePoint, skipAscii, splat, utf8Size } from '../bytes';
import { endOf, hasRoom, keep, setNewText, setNumber, setText, sizeOf, startOf, top } from './frame';
import { isInteger } from './numbers';
import { mantissaOf } from './print';

function isContinuation(at: i32): bool {
  return (byteAt(at) & 0xc0) === 0x80;
}

export function nextCharacter(at: i32): i32 {
  return at + max(clz(~(byteAt(at) << 24)), 1);
}

function countCharacters(from: i32, end: i32): i32 {
  let count = end - from;
  for (let at = skipAscii(from, end); at < end; at++) count -= <i32>isContinuation(at);
  return count;
}

/** The place `count` characters on, or `end`. */
function skipCharacters(from: i32, end: i32, count: i64): i32 {
  const least = from + <i32>max<i64>(min<i64>(count, end - from), 0);
  let at = skipAscii(from, least);
  for (let left = least - at; left > 0 && at < end; left--) at = nextCharacter(at);
  return at;
}

/** The first place of a text that is not empty, or `end`. */
export function search(from: i32, end: i32, part: i32, size: i32): i32 {
  const firsts = splat(byteAt(part));
  const lasts = splat(byteAt(part + size - 1));
  for (let at = from; at + size <= end; at += 16) {
    let found = i8x16.bitmask(v128.and(i8x16.eq(v128.load(at), firsts), i8x16.eq(v128.load(at + size - 1), lasts)));
    for (; found !== 0; found &= found - 1) {
      const place = at + ctz(found);
      if (place + size <= end && equal(place, part, size)) return place;
    }
  }
  return end;
}

function searchFor(from: i32, end: i32, part: i32): i32 {
  return search(from, end, startOf(part), sizeOf(part));
}

export function startsWith(value: i32, part: i32): bool {
  return sizeOf(value) >= sizeOf(part) && equal(startOf(value), startOf(part), sizeOf(part));
}

export function endsWith(value: i32, part: i32): bool {
  return sizeOf(value) >= sizeOf(part) && equal(endOf(value) - sizeOf(part), startOf(part), sizeOf(part));
}

export function contains(value: i32, part: i32): bool {
  return searchFor(startOf(value), endOf(value), part) < endOf(value);
}

/** A text that was made last is added to where it lies, so a run of `||` copies each piece once. */
export function concatenate(target: i32, a: i32, b: i32): bool {
  const isLast = endOf(a) === top;
  if (!hasRoom(<i64>(isLast ? 0 : sizeOf(a)) + sizeOf(b))) return false;
  const start = isLast ? startOf(a) : keep(copy(top, startOf(a), sizeOf(a)));
  keep(copy(top, startOf(b), sizeOf(b)));
  return setText(target, start, top);
}

/** Hebrew to the scripts of South-East Asia, punctuation, the scripts of East Asia, and emoji. */
function hasNoCase(point: i32): bool {
  if (point < 0x2100) return point < 0x10a0 || point >= 0x2000;
  return (point >= 0x2e00 && point < 0xa640) || (point >= 0xac00 && point < 0xff21) || point >= 0x1f000;
}

/** Sets the target to the text from `start` to `end`, with each character mapped by the table. */
export function mapCase(target: i32, start: i32, end: i32, table: i32): bool {
  // A character of two bytes may become one of three.
  if (!hasRoom((<i64>(end - start) * 3) >> 1)) return false;
  // The ASCII letters that the table changes start at `A` or at `a`.
  const changed = splat(load<u16>(table, 2 * 65) === 65 ? 97 : 65);
  let to = top;
  for (let at = start; at < end; ) {
    const bytes = v128.load(at);
    v128.store(to, v128.xor(bytes, v128.and(i8x16.lt_u(i8x16.sub(bytes, changed), splat(26)), splat(32))));
    const plain = min(ctz(i8x16.bitmask(bytes) | 0x10000), end - at);
    to += plain;
    at += plain;
    if (plain === 16 || at === end) continue;
    const point = codePointAt(at);
    if (point >= X.CASE_TABLE_SIZE && !hasNoCase(point)) return false;
    to = putCodePoint(to, point < X.CASE_TABLE_SIZE ? <i32>load<u16>(table + 2 * point) : point);
    at += utf8Size(point);
  }
  return setNewText(target, to);
}

function isAmong(character: i32, characters: i32): bool {
  const end = endOf(characters);
  if (byteAt(character) < 0x80) return find(startOf(characters), end, byteAt(character)) < end;
  return search(startOf(characters), end, character, nextCharacter(character) - character) < end;
}

export function trimText(target: i32, value: i32, unwanted: i32): bool {
  let start = startOf(value);
  let end = endOf(value);
  while (start < end && isAmong(start, unwanted)) start = nextCharacter(start);
  while (start < end) {
    let last = end - 1;
    while (isContinuation(last)) last--;
    if (!isAmong(last, unwanted)) break;
    end = last;
  }
  return setText(target, start, end);
}

export function length(target: i32, value: i32): bool {
  return setNumber(target, countCharacters(startOf(value), endOf(value)), 0);
}

export function substr(target: i32, value: i32, position: i64, count: i64): bool {
  const end = endOf(value);
  const anchor = position < 0 ? position + countCharacters(startOf(value), end) : position - 1;
  const first = max<i64>(min(anchor, anchor + count), 0);
  const start = skipCharacters(startOf(value), end, first);
  return setText(target, start, skipCharacters(start, end, max(anchor, anchor + count) - first));
}

function countPlaces(value: i32, part: i32): i32 {
  const end = endOf(value);
  let count = 0;
  for (let at = searchFor(startOf(value), end, part); at < end; at = searchFor(at + sizeOf(part), end, part)) count++;
  return count;
}

export function splitPart(target: i32, value: i32, separator: i32, position: i32): bool {
  if (!isInteger(position)) return false;
  const number = mantissaOf(position);
  if (sizeOf(separator) === 0) return substr(target, value, number, 1);
  const end = endOf(value);
  let skipped = number < 0 ? number + countPlaces(value, separator) + 1 : number - 1;
  let start = skipped < 0 ? end : startOf(value);
  for (; skipped > 0 && start < end; skipped--) start = min(searchFor(start, end, separator) + sizeOf(separator), end);
  return setText(target, start, searchFor(start, end, separator));
}

export function replace(target: i32, value: i32, from: i32, by: i32): bool {
  const end = endOf(value);
  if (sizeOf(from) === 0) return setText(target, startOf(value), end);
  const growth = sizeOf(by) - sizeOf(from);
  if (!hasRoom(growth > 0 ? <i64>growth * countPlaces(value, from) + sizeOf(value) : sizeOf(value))) return false;
  let to = top;
  let at = startOf(value);
  for (let found = searchFor(at, end, from); found < end; found = searchFor(at, end, from)) {
    to = copy(copy(to, at, found - at), startOf(by), sizeOf(by));
    at = found + sizeOf(from);
  }
  return setNewText(target, copy(to, at, end - at));
}
