// Loads the cells of the row in hand, and reads them as numbers, times and truths with the readers that keys and sums use.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { byteAt, COMMA, copy, equal, get, isDigit } from '../bytes';
import { parseDate } from '../keys/date';
import { MINUS, POINT, requireNumber } from '../keys/number';
import { kind, readCell, text, textSize, trim, useText } from '../scan/cell';
import { cellCount, csvCellEnd, csvCellStart } from '../scan/csv';
import { putShortText } from '../scan/fast-paths';
import { cellKinds, expressions, options, quote, scratch, setCanCallHost, syntax } from '../scan/program';
import { COLON, isLetter, LETTER_E, SLASH } from './characters';
import { compareTexts, setOutcome } from './compare';
import { endOf, hasRoom, keep, setCell, setNull, setNumber, setTruth, sizeOf, startOf, top, typeOf } from './frame';
import { compareNumbers, setParsed } from './numbers';
import { setParsedTime } from './time';
import { COMPARE_ROOM } from './wide';

/** Trims the text in hand. A program may have other null words for its steps, so the expressions have their own. */
function isNullWord(): bool {
  const words = get(expressions, X.EXPRESSIONS_NULLS);
  if (words === 0) return false;
  trim();
  for (let index = 0; index < sizeOf(words); index++) {
    const word = startOf(words) + index * X.VALUE_BYTES;
    if (sizeOf(word) === textSize && equal(startOf(word), text, textSize)) return true;
  }
  return false;
}

function loadAnyCell(target: i32, column: i32): bool {
  readCell(column);
  const size = textSize;
  let start = text;
  if (size === 0 || isNullWord()) return setNull(target);
  // The next cell with escapes would overwrite this one.
  if (start === scratch) {
    if (!hasRoom(size)) return false;
    start = keep(copy(top, start, size));
  }
  return setCell(target, X.IS_CELL + kind, column, start, size);
}

/** Whether an unquoted cell is just its bytes, as in CSV with no null words, leading spaces or types. */
export function hasPlainCells(): bool {
  return syntax === L.SYNTAX_CSV && !(options & L.READ_SPACED) && cellKinds === 0 && get(expressions, X.EXPRESSIONS_NULLS) === 0;
}

/** 0 if the cells are plain, and else all ones. */
let needsCare = 0;

export function beginLoading(): void {
  needsCare = hasPlainCells() ? 0 : -1;
}

export function loadCell(target: i32, column: i32): bool {
  const index = get(column, L.STEP_CELL) | needsCare;
  if (<u32>index < <u32>cellCount) {
    const start = csvCellStart(index);
    const size = csvCellEnd(index) - start;
    if (byteAt(start) !== quote) return setCell(target, size === 0 ? X.IS_NULL_VALUE : X.IS_STRING, column, start, size);
  }
  return loadAnyCell(target, column);
}

/** Makes a value the text in hand, without outer spaces. Says whether anything is left that is no null word. */
function takeText(value: i32): bool {
  useText(typeOf(value) - X.IS_CELL, startOf(value), sizeOf(value));
  trim();
  return textSize > 0 && !isNullWord();
}

function readAnyNumber(target: i32, value: i32): bool {
  if (!takeText(value)) return setNull(target);
  // The host knows the steps of programs only. It is asked about the whole instruction instead.
  const couldCallHost = setCanCallHost(false);
  const isNumber = requireNumber(get(value, X.VALUE_COLUMN));
  setCanCallHost(couldCallHost);
  return isNumber && setParsed(target);
}

export function readNumber(target: i32, value: i32): bool {
  const flags = get(get(value, X.VALUE_COLUMN), L.STEP_FLAGS);
  // The frame is followed by slack, so there is always room for this.
  if (inline.always(putShortText(top, startOf(value), sizeOf(value), flags)) === 0) return readAnyNumber(target, value);
  return setNumber(target, load<i64>(top, L.DECIMAL_MANTISSA), load<i16>(top, L.DECIMAL_SCALE));
}

export function readTime(target: i32, value: i32): bool {
  if (!takeText(value)) return setNull(target);
  return parseDate(text, text + textSize) && setParsedTime(target);
}

export function readTruth(target: i32, value: i32): bool {
  if (!takeText(value)) return setNull(target);
  if (textSize === 1) return (byteAt(text) | 1) === 49 && setTruth(target, byteAt(text) === 49);
  const word = load<u64>(text) | 0x2020202020;
  if (textSize === 4) return <u32>word === 0x65757274 && setTruth(target, true); // true
  return textSize === 5 && (word & 0xffffffffff) === 0x65736c6166 && setTruth(target, false); // false
}

/** A currency has up to this many letters. */
const MAX_LETTERS = 3;

/** False for most words, codes, dates and times. Grouped numbers and money may look like anything else with a digit. */
function mightBeNumber(value: i32): bool {
  let hasDigit = false;
  let letters = 0;
  let last = 0;
  for (let at = startOf(value), end = endOf(value); at < end; at++) {
    const byte = byteAt(at);
    const isExponent = (byte | 32) === LETTER_E && (isDigit(last) || last === POINT || last === COMMA);
    if (byte === SLASH || byte === COLON || (byte === MINUS && isDigit(last) && at + 1 < end && isDigit(byteAt(at + 1))))
      return false;
    // Capitals that run into digits are a code.
    if (isDigit(byte) && !hasDigit && <u32>(last - 65) < 26) return false;
    if (isLetter(byte) && !isExponent && ++letters > MAX_LETTERS) return false;
    hasDigit = hasDigit || isDigit(byte);
    last = byte;
  }
  return hasDigit;
}

/** Compares two cells by value if both are numbers, and else as text. */
export function compareCells(target: i32, a: i32, b: i32, outcomes: i32): bool {
  const order = compareTexts(a, b);
  if (order === 0 || !mightBeNumber(a) || !mightBeNumber(b)) return setOutcome(target, order, outcomes);
  if (!hasRoom(2 * X.VALUE_BYTES)) return false;
  const left = keep(top + 2 * X.VALUE_BYTES);
  const right = left + X.VALUE_BYTES;
  if (!readNumber(left, a) || !readNumber(right, b) || !hasRoom(COMPARE_ROOM)) return false;
  return setOutcome(target, compareNumbers(left, right), outcomes);
}
