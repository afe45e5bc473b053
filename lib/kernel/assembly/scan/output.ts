// Writes rows, a cell at a time, in the syntax of the program's target.
import * as L from '../../layout';
import { BACKSLASH, byteAt, COMMA, CR, copy, get, isBlank, isDigit, LF, putByte, QUOTE, SPACE, splat, TAB } from '../bytes';
import { MINUS, PLUS, POINT, parseNumber } from '../keys/number';
import { KIND_MISSING, KIND_NULL, KIND_STRING, kind, raw, rawSize, readCellAt, text, textSize, useText } from './cell';
import { csvCellEnd, csvCellStart } from './csv';
import { CLOSE_OBJECT, OPEN_OBJECT, SPAN_END, SPAN_NAME, SPAN_START, skipSpace, spanOf, stringStops } from './json';
import { cellKinds, program, stepsEnd, syntax, target } from './program';

const APOSTROPHE = 39;

/** Where the row being written starts, or 0 for a fragment. */
let opened = 0;
let needsSeparator = false;
let hasContent = false;

export function openRow(to: i32, flags: i32): i32 {
  const fragment = (flags & L.FLAG_FRAGMENT) !== 0;
  opened = fragment ? 0 : to;
  needsSeparator = fragment;
  if (!(flags & L.FLAG_BEFORE_FRAGMENT)) hasContent = false;
  return target & L.WRITE_JSON && !fragment ? putByte(to, OPEN_OBJECT) : to;
}

export function closeRow(to: i32): i32 {
  if (opened === 0) return to;
  if (target & L.WRITE_JSON) return putByte(to, CLOSE_OBJECT);
  if (hasContent || target & (L.WRITE_UNQUOTED | L.WRITE_TYPED)) return to;
  // A row of blank cells would be skipped when read, so its first cell is quoted.
  let firstEnd = opened;
  while (firstEnd < to && byteAt(firstEnd) !== targetDelimiter()) firstEnd++;
  for (let at = to - 1; at >= opened; at--) store<u8>(at + (at < firstEnd ? 1 : 2), byteAt(at));
  store<u8>(opened, targetQuote());
  store<u8>(firstEnd + 1, targetQuote());
  return to + 2;
}

function targetQuote(): i32 {
  return (target >> L.WRITE_QUOTE_SHIFT) & 0xff;
}

function targetDelimiter(): i32 {
  return get(program, L.PROGRAM_TARGET_DELIMITER_SIZE) > 0 ? byteAt(get(program, L.PROGRAM_TARGET_DELIMITER)) : L.NO_BYTE;
}

function hexDigit(value: i32): i32 {
  return value < 10 ? 48 + value : 87 + value;
}

/** Escapes as JSON.stringify does. */
function putJsonEscape(out: i32, byte: i32): i32 {
  const to = putByte(out, BACKSLASH);
  if (byte >= SPACE) return putByte(to, byte);
  // The letters b t n . f r, for the bytes 8 to 13.
  if (byte >= 8 && byte <= 13 && byte !== 11) return putByte(to, <i32>(<u64>0x7266006e7462 >> <u64>((byte - 8) << 3)));
  store<u32>(to, 0x303075); // u00
  return putByte(putByte(to + 3, hexDigit(byte >> 4)), hexDigit(byte & 15));
}

function putJsonString(out: i32): i32 {
  let to = putByte(out, QUOTE);
  const end = text + textSize;
  for (let at = text; at < end; ) {
    const plain = min(ctz(stringStops(at) | 0x10000), end - at);
    v128.store(to, v128.load(at));
    to += plain;
    at += plain;
    if (plain < 16 && at < end) to = putJsonEscape(to, byteAt(at++));
  }
  return putByte(to, QUOTE);
}

function putJsonCell(out: i32, name: i32, nameSize: i32): i32 {
  if (kind === KIND_MISSING) return out;
  const to = copy(needsSeparator ? putByte(out, COMMA) : out, name, nameSize);
  needsSeparator = true;
  if (raw !== 0 && syntax !== L.SYNTAX_CSV) return copy(to, raw, rawSize);
  if (kind === KIND_STRING) return putJsonString(to);
  if (kind !== KIND_NULL) return copy(to, text, textSize);
  store<u32>(to, 0x6c6c756e); // null
  return to + 4;
}

function isGroupedNumber(from: i32, size: i32): bool {
  for (let at = from + 1; at < from + size; at++) {
    if (!isDigit(byteAt(at)) && byteAt(at) !== POINT && byteAt(at) !== COMMA) return false;
  }
  return size > 1 && isDigit(byteAt(from + 1));
}

/** Whether a spreadsheet would run this text. A number with a sign is safe. */
export function isFormula(from: i32, size: i32): bool {
  if (size === 0) return false;
  const first = byteAt(from);
  if (first !== PLUS && first !== MINUS) return first === 61 || first === 64 || first === TAB || first === CR;
  return !parseNumber(from, from + size, POINT) && !parseNumber(from, from + size, COMMA) && !isGroupedNumber(from, size);
}

function needsQuotes(): bool {
  if (target & L.WRITE_UNQUOTED) return false;
  if (target & L.WRITE_TYPED && kind === KIND_STRING) {
    if (target & L.WRITE_QUOTED_STRINGS || (textSize === 0 && cellKinds !== 0)) return true;
  }
  const end = text + textSize;
  for (let at = text; at < end; at += 16) {
    const bytes = v128.load(at);
    const marks = v128.or(i8x16.eq(bytes, splat(targetDelimiter())), i8x16.eq(bytes, splat(targetQuote())));
    const found = i8x16.bitmask(v128.or(marks, v128.or(i8x16.eq(bytes, splat(LF)), i8x16.eq(bytes, splat(CR)))));
    if (found !== 0 && at + ctz(found) < end) return true;
  }
  return (target & L.WRITE_SPACED) !== 0 && textSize > 0 && byteAt(text) === SPACE;
}

function putQuotedText(out: i32): i32 {
  const escapeByte = target & L.WRITE_BACKSLASH ? (target >> L.WRITE_ESCAPE_SHIFT) & 0xff : targetQuote();
  let to = out;
  for (let at = text; at < text + textSize; at++) {
    if (byteAt(at) === targetQuote() || byteAt(at) === escapeByte) to = putByte(to, escapeByte);
    to = putByte(to, byteAt(at));
  }
  return putByte(to, targetQuote());
}

/** Writes the delimiter that comes before any CSV cell but the first. */
function putSeparator(to: i32): i32 {
  const size = needsSeparator ? get(program, L.PROGRAM_TARGET_DELIMITER_SIZE) : 0;
  needsSeparator = true;
  return copy(to, get(program, L.PROGRAM_TARGET_DELIMITER), size);
}

function noteContent(from: i32, end: i32): void {
  for (let at = from; !hasContent && at < end; at++) hasContent = !isBlank(byteAt(at));
}

/** Whether the cells of the row in hand are written as they are spelled. */
export function isVerbatim(): bool {
  return (target & (L.WRITE_VERBATIM | L.WRITE_SAFE_FORMULAS)) === L.WRITE_VERBATIM;
}

/** Copies cells of the CSV row in hand with the delimiters between them, for a target of the same syntax. */
export function putVerbatimCells(to: i32, first: i32, last: i32): i32 {
  for (let index = first; !hasContent && index <= last; index++) noteContent(csvCellStart(index), csvCellEnd(index));
  return copy(putSeparator(to), csvCellStart(first), csvCellEnd(last) - csvCellStart(first));
}

function putCsvCell(out: i32): i32 {
  const start = putSeparator(out);
  const formula = (target & L.WRITE_SAFE_FORMULAS) !== 0 && isFormula(text, textSize);
  let to = start;
  if (target & L.WRITE_VERBATIM && raw !== 0 && !formula) {
    to = copy(to, raw, rawSize);
  } else {
    const startsWithQuote = formula && targetQuote() === APOSTROPHE;
    const quoted = startsWithQuote || needsQuotes();
    if (quoted) to = putByte(to, targetQuote());
    if (startsWithQuote) to = putByte(to, APOSTROPHE);
    if (formula) to = putByte(to, APOSTROPHE);
    to = quoted ? putQuotedText(to) : copy(to, text, textSize);
  }
  noteContent(start, to);
  return to;
}

/** Writes the cell in hand. JSON leaves out a missing one. */
export function putCell(to: i32, name: i32, nameSize: i32): i32 {
  return target & L.WRITE_JSON ? putJsonCell(to, name, nameSize) : putCsvCell(to);
}

/** The last byte before `end` that is no space. */
export function lastToken(end: i32): i32 {
  let at = end - 1;
  while (isBlank(byteAt(at))) at--;
  return at;
}

/** The member that `nextCut` found, and the step that names it. */
let cutSpan = 0;
let cutStep = 0;

function considerCut(step: i32, cell: i32, from: i32): void {
  if (cell < 0) return;
  const span = spanOf(cell);
  if (get(span, SPAN_START) === 0 || get(span, SPAN_NAME) < from) return;
  if (cutSpan !== 0 && get(cutSpan, SPAN_NAME) <= get(span, SPAN_NAME)) return;
  cutSpan = span;
  cutStep = step;
}

/** Finds the first member at or after `from` that one of the `OP_CUT` steps after `step` names. Says whether there is one. */
function nextCut(step: i32, from: i32): bool {
  cutSpan = 0;
  for (let cut = step + L.STEP_BYTES; cut < stepsEnd && get(cut, L.STEP_OP) === L.OP_CUT; cut += L.STEP_BYTES) {
    considerCut(cut, get(cut, L.STEP_CELL), from);
    considerCut(cut, get(cut, L.STEP_FALLBACK), from);
  }
  return cutSpan !== 0;
}

/** Writes the computed value of the member that `nextCut` found, with no name before it. */
function putReplacement(to: i32): i32 {
  readCellAt(get(cutStep, L.STEP_FALLBACK));
  if (kind === KIND_MISSING) useText(KIND_NULL, to, 0);
  needsSeparator = false;
  return putJsonCell(to, to, 0);
}

/** Opens a row with the members of a JSON record, less those that are cut, and with new values for those that are replaced. */
export function openCopy(out: i32, step: i32, record: i32, recordEnd: i32): i32 {
  let to = out;
  let at = record;
  while (nextCut(step, at)) {
    if (get(cutStep, L.STEP_FLAGS) & L.FLAG_REPLACE) {
      to = putReplacement(copy(to, at, get(cutSpan, SPAN_START) - at));
      at = get(cutSpan, SPAN_END);
      continue;
    }
    to = copy(to, at, get(cutSpan, SPAN_NAME) - at);
    at = skipSpace(get(cutSpan, SPAN_END));
    if (byteAt(at) === COMMA) at = skipSpace(at + 1);
    else if (byteAt(lastToken(to)) === COMMA) to = lastToken(to);
  }
  to = copy(to, at, lastToken(recordEnd) - at);
  opened = out;
  needsSeparator = byteAt(lastToken(to)) !== OPEN_OBJECT;
  return to;
}
