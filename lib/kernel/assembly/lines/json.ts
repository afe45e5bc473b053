// Looks into lines that are JSON objects. The scanner has validated them.
import * as B from '../../layout/block';
import * as L from '../../layout/lines';
import { BACKSLASH, byteAt, COMMA, equal, get, isDigit, QUOTE, SPACE, splat } from '../bytes';
import { tableHash } from '../keys/hash';
import { MINUS, POINT } from '../keys/number';
import { CLOSE_ARRAY, CLOSE_OBJECT, OPEN_ARRAY, OPEN_OBJECT } from '../scan/json';
import { setSpan, setTextSpan } from './span';

const COLON = 58;
const ZERO = 48;
const LETTER_F = 102;
const LETTER_N = 110;
const LETTER_T = 116;
const LETTER_U = 117;
const SLASH = 47;
/** A double keeps this many digits, so it prints them as they were read. */
const EXACT_DIGITS = 15;
/** JavaScript prints a fraction that starts with more zeros with an exponent. */
const MAX_LEADING_ZEROS = 5;

const NO_ESCAPES = 0;
/** Only such as JSON.stringify writes. */
const SHORT_ESCAPES = 1;
const OTHER_ESCAPES = 2;
/** What the string read last has. */
let escapes = NO_ESCAPES;

/** The address after the closing quote. */
function stringEnd(opening: i32): i32 {
  escapes = NO_ESCAPES;
  let at = opening + 1;
  while (true) {
    const bytes = v128.load(at);
    const stops = i8x16.bitmask(v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(BACKSLASH))));
    at += ctz(stops | 0x10000);
    if (stops === 0) continue;
    if (byteAt(at) === QUOTE) return at + 1;
    escapes = max(escapes, byteAt(at + 1) === LETTER_U || byteAt(at + 1) === SLASH ? OTHER_ESCAPES : SHORT_ESCAPES);
    at += 2;
  }
}

function isOpening(byte: i32): bool {
  return byte === OPEN_OBJECT || byte === OPEN_ARRAY;
}

function isClosing(byte: i32): bool {
  return byte === CLOSE_OBJECT || byte === CLOSE_ARRAY;
}

/** The end of a number or a word. */
function tokenEnd(from: i32): i32 {
  let at = from;
  while (byteAt(at) > SPACE && byteAt(at) !== COMMA && !isClosing(byteAt(at))) at++;
  return at;
}

function valueEnd(from: i32): i32 {
  if (byteAt(from) === QUOTE) return stringEnd(from);
  if (!isOpening(byteAt(from))) return tokenEnd(from);
  let at = from + 1;
  for (let depth = 1; depth > 0; ) {
    const byte = byteAt(at);
    depth += <i32>isOpening(byte) - <i32>isClosing(byte);
    at = byte === QUOTE ? stringEnd(at) : at + 1;
  }
  return at;
}

function skipPunctuation(from: i32): i32 {
  let at = from;
  while (byteAt(at) <= SPACE || byteAt(at) === COMMA || byteAt(at) === COLON) at++;
  return at;
}

function skipDigits(from: i32): i32 {
  let at = from;
  while (isDigit(byteAt(at))) at++;
  return at;
}

/** Whether JavaScript prints a number or a word as it stands. A long integer does, as a bigint. */
function isCanonicalToken(from: i32, end: i32): bool {
  const first = byteAt(from);
  if (first === LETTER_T || first === LETTER_F || first === LETTER_N) return true;
  const digits = first === MINUS ? from + 1 : from;
  const point = skipDigits(digits);
  if (point === end) return first !== MINUS || byteAt(digits) !== ZERO;
  if (byteAt(point) !== POINT || skipDigits(point + 1) !== end || byteAt(end - 1) === ZERO) return false;
  let zeros = 0;
  while (byteAt(digits) === ZERO && byteAt(point + 1 + zeros) === ZERO) zeros++;
  return end - digits - 1 <= EXACT_DIGITS && zeros <= MAX_LEADING_ZEROS;
}

function setValueSpan(span: i32, at: i32, end: i32): void {
  const first = byteAt(at);
  if (first === QUOTE && escapes === NO_ESCAPES) setTextSpan(span, at + 1, end - 1);
  else if (first === LETTER_N) setSpan(span, at, 0, L.CELL_PLAIN);
  else if (first === QUOTE || isOpening(first) || !isCanonicalToken(at, end)) setSpan(span, at, 0, L.CELL_ENCODED);
  else setSpan(span, at, end - at, L.CELL_PLAIN);
}

/** Of members with one name, the last counts, as in JSON.parse. */
function locateMember(line: i32, name: i32, nameSize: i32, span: i32): void {
  setSpan(span, line, 0, L.CELL_MISSING);
  let at = skipPunctuation(skipPunctuation(line) + 1);
  while (byteAt(at) === QUOTE) {
    const nameEnd = stringEnd(at);
    // An escaped name might be the wanted one.
    if (escapes !== NO_ESCAPES && get(span, L.SPAN_STATE) !== L.CELL_MISSING) setSpan(span, line, 0, L.CELL_ENCODED);
    const matches = escapes === NO_ESCAPES && nameEnd - at - 2 === nameSize && equal(at + 1, name, nameSize);
    const value = skipPunctuation(nameEnd);
    const end = valueEnd(value);
    if (matches) setValueSpan(span, value, end);
    at = skipPunctuation(end);
  }
}

/** Writes a span for one top-level member of each row. */
export function locateMembers(rows: i32, count: i32, name: i32, nameSize: i32, spans: i32): void {
  for (let index = 0; index < count; index++)
    locateMember(get(rows + index * B.ROW_BYTES, B.ROW_VALUE), name, nameSize, spans + index * L.CELL_SPAN_BYTES);
}

/** Adds a hash to the first `count` at an address, unless it is among them. */
function addIfNew(hashes: i32, count: i32, hash: i32): bool {
  for (let index = 0; index < count; index++) if (load<i32>(hashes + 4 * index) === hash) return false;
  store<i32>(hashes + 4 * count, hash);
  return true;
}

/**
 * Whether JSON.stringify would certainly give the line back from the parsed object: it has no spaces, needless escapes or
 * oddly spelled numbers, and no names that repeat or that an object would reorder. `scratch` has `JSON_CHECK_BYTES`.
 */
export function isCanonicalJson(line: i32, size: i32, scratch: i32): bool {
  const openings = scratch + 4 * L.MAX_CHECKED_NAMES;
  let names = 0;
  let depth = 0;
  for (let at = line; at < line + size; ) {
    const byte = byteAt(at);
    let end = at + 1;
    if (byte === QUOTE) {
      end = stringEnd(at);
      if (escapes === OTHER_ESCAPES) return false;
      if (byteAt(end) === COLON) {
        const hash = tableHash(at, end - at) + load<i32>(openings + 4 * (depth - 1));
        if (isDigit(byteAt(at + 1)) || names === L.MAX_CHECKED_NAMES || !addIfNew(scratch, names++, hash)) return false;
        end++;
      }
    } else if (isOpening(byte)) {
      if (depth === L.MAX_CHECKED_NAMES) return false;
      store<i32>(openings + 4 * depth++, at);
    } else if (isClosing(byte)) {
      depth--;
    } else if (byte !== COMMA) {
      end = tokenEnd(at);
      if (byte <= SPACE || !isCanonicalToken(at, end)) return false;
    }
    at = end;
  }
  return true;
}
