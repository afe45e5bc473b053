// Validates one JSON value and notes where the program's members are. The text must end with a control
// character. Each `skip` function returns the address after what it read, or 0 once `jsonFault` is set.
//
// `cells` receives three addresses per member: its value (0 if missing), the value's end, its name.
import * as L from '../../layout';
import {
  BACKSLASH,
  byteAt,
  COMMA,
  copy,
  equal,
  get,
  isBlank,
  isDigit,
  isRowEnd,
  putByte,
  putCodePoint,
  QUOTE,
  SPACE,
  set,
  splat,
} from '../bytes';
import { cells, members, program, scratch, syntax } from './program';

export const OPEN_OBJECT = 123;
export const CLOSE_OBJECT = 125;
export const OPEN_ARRAY = 91;
export const CLOSE_ARRAY = 93;
const COLON = 58;
const CAPITAL_I = 73;

// Words as `skipWord` takes them. `NaN` and `Infinity` are not JSON, but Python writes them.
const TRUE: u64 = 0x65757274;
const FALSE: u64 = 0x65736c6166;
const NULL: u64 = 0x6c6c756e;
const NAN: u64 = 0x4e614e;
const INFINITY: u64 = ((<u64>0x7974696e) << 32) | 0x69666e49;

export const SPAN_START = 0;
export const SPAN_END = 4;
export const SPAN_NAME = 8;
const SPAN_BYTES = 12;

export let jsonFault = 0;
export let jsonFaultAt = 0;
/** Whether the string read last has an escape. */
let escaped = false;
/** Where to list the names of top-level members, or 0. */
let names = 0;

function fail(at: i32): i32 {
  jsonFault = L.STATUS_BAD_JSON;
  jsonFaultAt = at;
  return 0;
}

export function spanOf(member: i32): i32 {
  return cells + member * SPAN_BYTES;
}

function skipMoreSpace(from: i32): i32 {
  let at = from;
  while (isBlank(byteAt(at)) || (syntax === L.SYNTAX_JSON && isRowEnd(byteAt(at)))) at++;
  return at;
}

/** In NDJSON a line break ends the record, so it is no space. */
export function skipSpace(at: i32): i32 {
  return byteAt(at) > 32 ? at : skipMoreSpace(at);
}

function hexValue(byte: i32): i32 {
  if (isDigit(byte)) return byte - 48;
  return <u32>((byte | 32) - 97) < 6 ? (byte | 32) - 87 : -1;
}

/** What the letter after a backslash stands for, or -1. */
function simpleEscape(letter: i32): i32 {
  if (letter === QUOTE || letter === BACKSLASH || letter === 47) return letter;
  if (letter === 110) return 10;
  if (letter === 114) return 13;
  if (letter === 116) return 9;
  if (letter === 98) return 8;
  return letter === 102 ? 12 : -1;
}

function skipEscape(at: i32): i32 {
  escaped = true;
  if (byteAt(at + 1) !== 117) return simpleEscape(byteAt(at + 1)) < 0 ? fail(at + 1) : at + 2;
  for (let digit = at + 2; digit < at + 6; digit++) if (hexValue(byteAt(digit)) < 0) return fail(digit);
  return at + 6;
}

/** A bit for each quote, backslash and control character among 16 bytes. */
export function stringStops(at: i32): i32 {
  const bytes = v128.load(at);
  const marks = v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(BACKSLASH)));
  return i8x16.bitmask(v128.or(marks, i8x16.le_u(bytes, splat(31))));
}

function skipString(opening: i32): i32 {
  let at = opening + 1;
  escaped = false;
  while (at !== 0) {
    const stops = stringStops(at);
    if (stops === 0) {
      at += 16;
      continue;
    }
    at += ctz(stops);
    const byte = byteAt(at);
    if (byte === QUOTE) return at + 1;
    at = byte === BACKSLASH ? skipEscape(at) : fail(at);
  }
  return 0;
}

function skipDigits(from: i32): i32 {
  let at = from;
  while (isDigit(byteAt(at))) at++;
  return at === from ? fail(at) : at;
}

function skipNumber(from: i32): i32 {
  let at = byteAt(from) === 45 ? from + 1 : from;
  if (byteAt(at) === CAPITAL_I) return skipWord(at, INFINITY);
  at = byteAt(at) === 48 ? at + 1 : skipDigits(at);
  if (at !== 0 && byteAt(at) === 46) at = skipDigits(at + 1);
  if (at === 0 || (byteAt(at) | 32) !== 101) return at;
  const sign = byteAt(++at);
  return skipDigits(sign === 43 || sign === 45 ? at + 1 : at);
}

/** `word` holds the expected letters, the first in its lowest byte. Another word is at fault as a whole, unless it is cut off. */
function skipWord(from: i32, word: u64): i32 {
  let at = from;
  for (let rest = word; rest !== 0; rest >>= 8) {
    if (byteAt(at) !== <i32>(rest & 0xff)) return fail(byteAt(at) < SPACE ? at : from);
    at++;
  }
  return at;
}

function skipArray(opening: i32, depth: i32): i32 {
  let at = skipSpace(opening + 1);
  if (byteAt(at) === CLOSE_ARRAY) return at + 1;
  while (true) {
    at = skipValue(at, depth, 0, 0);
    if (at === 0) return 0;
    at = skipSpace(at);
    if (byteAt(at) === CLOSE_ARRAY) return at + 1;
    if (byteAt(at) !== COMMA) return fail(at);
    at = skipSpace(at + 1);
  }
}

/** Looks among the siblings from `first` to `last`, starting at `guess`. Returns -1 if none has the name. */
function findMember(name: i32, size: i32, first: i32, last: i32, guess: i32): i32 {
  let index = guess;
  do {
    const member = members + index * L.MEMBER_BYTES;
    if (get(member, L.MEMBER_NAME_SIZE) === size && equal(get(member, L.MEMBER_NAME), name, size)) return index;
    index = get(member, L.MEMBER_NEXT);
    if (index === last) index = first;
  } while (index !== guess);
  return -1;
}

function forget(first: i32, last: i32): void {
  for (let index = first; index < last; index++) set(spanOf(index), SPAN_START, 0);
}

function skipObject(opening: i32, depth: i32, first: i32, last: i32): i32 {
  let at = skipSpace(opening + 1);
  if (byteAt(at) === CLOSE_OBJECT) return at + 1;
  // Records mostly keep their members in one order, so the search starts after the last match.
  let guess = first;
  while (true) {
    const name = at;
    if (byteAt(name) !== QUOTE) return fail(name);
    at = skipString(name);
    if (at === 0) return 0;
    if (names !== 0 && depth === 1) names = putByte(copy(names, name, at - name), COMMA);
    let index = -1;
    if (first < last) {
      const size = escaped ? unescapeJson(scratch, name + 1, at - 1) - scratch : at - name - 2;
      index = findMember(escaped ? scratch : name + 1, size, first, last, guess);
    }
    at = skipSpace(at);
    if (byteAt(at) !== COLON) return fail(at);
    const value = skipSpace(at + 1);
    if (index < 0) {
      at = byteAt(value) === QUOTE ? skipString(value) : skipValue(value, depth, 0, 0);
    } else {
      const member = members + index * L.MEMBER_BYTES;
      const next = get(member, L.MEMBER_NEXT);
      // The last of two members with one name wins, as in JSON.parse.
      forget(index + 1, next);
      at = skipValue(value, depth, index + 1, next);
      set(spanOf(index), SPAN_START, value);
      set(spanOf(index), SPAN_END, at);
      set(spanOf(index), SPAN_NAME, name);
      if (get(member, L.MEMBER_SEEN) === 0) set(member, L.MEMBER_SEEN, 1);
      guess = next === last ? first : next;
    }
    if (at === 0) return 0;
    at = skipSpace(at);
    if (byteAt(at) === CLOSE_OBJECT) return at + 1;
    if (byteAt(at) !== COMMA) return fail(at);
    at = skipSpace(at + 1);
  }
}

/** If the value is an object, the members from `first` to `last` are looked for in it. */
function skipValue(at: i32, depth: i32, first: i32, last: i32): i32 {
  const byte = byteAt(at);
  if (byte === QUOTE) return skipString(at);
  if (byte <= 57) return skipNumber(at);
  if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) {
    if (depth === L.MAX_DEPTH) {
      jsonFault = L.STATUS_TOO_DEEP;
      jsonFaultAt = at;
      return 0;
    }
    return byte === OPEN_OBJECT ? skipObject(at, depth + 1, first, last) : skipArray(at, depth + 1);
  }
  if (byte === 116) return skipWord(at, TRUE);
  if (byte === 102) return skipWord(at, FALSE);
  if (byte === 110) return skipWord(at, NULL);
  return skipWord(at, byte === CAPITAL_I ? INFINITY : NAN);
}

export function skipRecord(at: i32): i32 {
  const count = get(program, L.PROGRAM_MEMBER_COUNT);
  forget(0, count);
  return skipValue(at, 0, 0, count);
}

/** Writes the names of a valid record's members as a JSON array. */
export function putNames(to: i32, record: i32): i32 {
  names = putByte(to, OPEN_ARRAY);
  skipValue(skipSpace(record), 0, 0, 0);
  const end = putByte(max(names - 1, to + 1), CLOSE_ARRAY);
  names = 0;
  return end;
}

/** Copies valid JSON without the space between its tokens. */
export function minify(out: i32, from: i32, end: i32): i32 {
  let to = out;
  for (let at = from; at < end; at = skipSpace(at)) {
    const next = byteAt(at) === QUOTE ? skipString(at) : at + 1;
    to = copy(to, at, next - at);
    at = next;
  }
  return to;
}

function unitAt(at: i32): i32 {
  let unit = 0;
  for (let digit = at + 2; digit < at + 6; digit++) unit = (unit << 4) | hexValue(byteAt(digit));
  return unit;
}

/** Copies the inside of a valid string as UTF-8. Half a surrogate pair becomes U+FFFD. */
export function unescapeJson(out: i32, from: i32, end: i32): i32 {
  let to = out;
  let at = from;
  while (at < end) {
    if (byteAt(at) !== BACKSLASH) {
      to = putByte(to, byteAt(at++));
    } else if (byteAt(at + 1) !== 117) {
      to = putByte(to, simpleEscape(byteAt(at + 1)));
      at += 2;
    } else {
      let point = unitAt(at);
      at += 6;
      if (point >> 10 === 0x36 && byteAt(at) === BACKSLASH && byteAt(at + 1) === 117 && unitAt(at) >> 10 === 0x37) {
        point = 0x10000 + ((point & 0x3ff) << 10) + (unitAt(at) & 0x3ff);
        at += 6;
      }
      to = putCodePoint(to, point >> 11 === 0x1b ? 0xfffd : point);
    }
  }
  return to;
}
