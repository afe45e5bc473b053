// Parses a slice of rows into a batch, one leaf after the other.
import { byteAt, copy, equal, find, get, QUOTE, set } from '../../../../kernel/assembly/bytes';
import { MINUS } from '../../../../kernel/assembly/keys/number';
import * as L from '../../layout';
import { powerOfTen } from '../values/digits';
import { fractionDigits, scanShortNumber } from '../values/parse-number';
import { days, isUsualYear, scanUsualDate } from '../values/parse-time';
import { printValue } from '../values/print';
import { form, hasDecimalComma, precision, scale, useScratch, useType, width } from '../values/type';
import { addLevels, addStored, addValue, closeSegment, fail, hasRoom, openSegment, status, valuesEnd } from './segment';
import { shred } from './shred';
import { content, contentEnd, isQuoted, readCell } from './split';

// The types whose usual cells have a short way, which is a loop of its own.
const NO_SHORT_WAY = 0;
const SHORT_DECIMAL = 1;
const SHORT_DOUBLE = 2;
const SHORT_DATE = 3;
const SHORT_TEXT = 4;
const SHORT_INTEGER = 5;

const SHORT_DIGITS = 8;
const DATE_SIZE = 10;

function checksSpelling(leaf: i32): bool {
  const rule = get(leaf, L.LEAF_SPELLING);
  return form < L.FORM_TEXT && (rule === L.SPELLING_KEPT || rule === L.SPELLING_WATCHED);
}

function shortWayOf(leaf: i32): i32 {
  if (get(leaf, L.LEAF_ROOT) !== 0) return NO_SHORT_WAY;
  if (form === L.FORM_TEXT) return SHORT_TEXT;
  if (form === L.FORM_DATE) return SHORT_DATE;
  if (form === L.FORM_SIGNED) return precision >= 32 ? SHORT_INTEGER : NO_SHORT_WAY;
  if (hasDecimalComma || checksSpelling(leaf)) return NO_SHORT_WAY;
  if (form === L.FORM_FLOAT) return width === 8 ? SHORT_DOUBLE : NO_SHORT_WAY;
  return form === L.FORM_DECIMAL && scale + SHORT_DIGITS <= 18 ? SHORT_DECIMAL : NO_SHORT_WAY;
}

function putShortNumber(way: i32, to: i32, from: i32, end: i32, limit: i64): i32 {
  const isNegative = byteAt(from) === MINUS;
  const size = end - from - <i32>isNegative;
  if (<u32>(size - 1) >= <u32>SHORT_DIGITS) return 0;
  const digits = inline.always(scanShortNumber(end - size, size, way !== SHORT_INTEGER));
  if (digits < <i64>isNegative) return 0;
  const signed = select<i64>(-digits, digits, isNegative);
  if (way === SHORT_INTEGER) {
    store<i64>(to, signed);
    return to + width;
  }
  if (way === SHORT_DOUBLE) {
    store<f64>(to, <f64>signed / <f64>powerOfTen(fractionDigits));
    return to + 8;
  }
  if (fractionDigits > scale) return 0;
  const factor = powerOfTen(scale - fractionDigits);
  store<i64>(to, signed * factor);
  return digits * factor < limit ? to + width : 0;
}

function putDays(to: i32): i32 {
  store<i32>(to, <i32>days);
  return to + 4;
}

/** Takes text that has no quotes, or only those around it. */
function putShortText(to: i32, from: i32, end: i32): i32 {
  const quotes = <i32>(byteAt(from) === QUOTE);
  const size = end - from - 2 * quotes;
  if (size <= 0 || (quotes !== 0 && find(from + 1, end, QUOTE) !== end - 1)) return 0;
  store<i32>(to, size);
  return copy(to + 4, from + quotes, size);
}

/** Stores cells until one needs the long way, and returns the separator before that. `way` must be a constant. */
function takeShortCells(way: i32, first: i32, last: i32, stride: i32): i32 {
  const limit = way === SHORT_DECIMAL ? powerOfTen(precision) : 0;
  let to = valuesEnd;
  let separator = first;
  let count = 0;
  for (; separator < last; separator += stride, count++) {
    const from = load<i32>(separator) + 1;
    const end = load<i32>(separator, 4);
    let after = 0;
    if (way === SHORT_TEXT) after = inline.always(putShortText(to, from, end));
    else if (way !== SHORT_DATE) after = inline.always(putShortNumber(way, to, from, end, limit));
    else if (end - from === DATE_SIZE && inline.always(scanUsualDate(from)) && isUsualYear) after = putDays(to);
    if (after === 0) break;
    to = after;
  }
  addStored(to, count);
  return separator;
}

function takeShortWay(way: i32, first: i32, last: i32, stride: i32): i32 {
  if (way === SHORT_DECIMAL) return inline.always(takeShortCells(SHORT_DECIMAL, first, last, stride));
  if (way === SHORT_INTEGER) return inline.always(takeShortCells(SHORT_INTEGER, first, last, stride));
  if (way === SHORT_DOUBLE) return inline.always(takeShortCells(SHORT_DOUBLE, first, last, stride));
  if (way === SHORT_DATE) return inline.always(takeShortCells(SHORT_DATE, first, last, stride));
  return way === SHORT_TEXT ? inline.always(takeShortCells(SHORT_TEXT, first, last, stride)) : first;
}

/** Prints the value that was added last, and compares that with its cell. */
function checkSpelling(slice: i32, leaf: i32): bool {
  const printed = get(slice, L.SLICE_UNESCAPED);
  const size = printValue(printed, valuesEnd - width, width, false) - printed;
  if (size === contentEnd - content && equal(printed, content, size)) return true;
  if (get(leaf, L.LEAF_SPELLING) === L.SPELLING_KEPT) return fail(L.PARSED_RESPELLED);
  set(leaf, L.LEAF_SPELLING, L.SPELLING_CHANGED);
  return true;
}

function takeCell(slice: i32, leaf: i32, separator: i32): bool {
  if (!readCell(slice, separator, get(leaf, L.LEAF_KEEPS_EMPTY) !== 0)) {
    addLevels(0, 0);
    return true;
  }
  if (get(leaf, L.LEAF_ROOT) !== 0) return shred(slice, leaf, content, contentEnd);
  if ((isQuoted && get(leaf, L.LEAF_REFUSES_QUOTES) !== 0) || !addValue(content, contentEnd, 1, 0)) return false;
  return !checksSpelling(leaf) || checkSpelling(slice, leaf);
}

/** The short ways do not check for room, so the most that they could take must be there. */
function hasRoomForShortWay(slice: i32, way: i32): bool {
  const rows = get(slice, L.SLICE_ROWS);
  const separators = get(slice, L.SLICE_SEPARATORS);
  const textSize = load<i32>(separators + ((rows * get(slice, L.SLICE_COLUMNS)) << 2)) - load<i32>(separators);
  return hasRoom(way === SHORT_TEXT ? textSize + 4 * rows : 8 * rows);
}

function fillSegment(slice: i32, leaf: i32): bool {
  const stride = get(slice, L.SLICE_COLUMNS) << 2;
  const first = get(slice, L.SLICE_SEPARATORS) + (get(leaf, L.LEAF_COLUMN) << 2);
  const last = first + get(slice, L.SLICE_ROWS) * stride;
  const way = shortWayOf(leaf);
  if (!hasRoomForShortWay(slice, way)) return false;
  for (let at = takeShortWay(way, first, last, stride); at < last; at = takeShortWay(way, at + stride, last, stride)) {
    if (!takeCell(slice, leaf, at)) return false;
  }
  return true;
}

/** A task: writes the batch at `SLICE_OUT`, or says in `SLICE_STATUS` why not. */
export function parseSlice(slice: i32): void {
  const batch = get(slice, L.SLICE_OUT);
  let to = batch + get(slice, L.SLICE_LEAF_COUNT) * L.SEGMENT_BYTES;
  useScratch(slice + L.SLICE_SCRATCH);
  for (let index = 0; index < get(slice, L.SLICE_LEAF_COUNT); index++) {
    const leaf = get(slice, L.SLICE_LEAVES) + index * L.LEAF_BYTES;
    useType(leaf);
    openSegment(slice, leaf, to);
    if (!fillSegment(slice, leaf) || !closeSegment(slice, batch + index * L.SEGMENT_BYTES, to, get(leaf, L.LEAF_ROOT) !== 0)) {
      set(slice, L.SLICE_STATUS, status === L.PARSED ? L.PARSED_MISFIT : status);
      set(slice, L.SLICE_MISFIT_LEAF, index);
      set(slice, L.SLICE_MISFIT_TEXT, content);
      set(slice, L.SLICE_MISFIT_SIZE, contentEnd - content);
      return;
    }
    to = valuesEnd;
  }
  set(slice, L.SLICE_STATUS, L.PARSED);
  set(slice, L.SLICE_OUT_END, to);
}
