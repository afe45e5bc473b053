// Reads a cell of the row in hand, whatever its syntax, into the globals below. A function that
// returns false needs the host: the scan cannot call it, or it refused the value.
import * as L from '../../layout';
import { BACKSLASH, byteAt, codePointAt, equal, find, get, QUOTE, SPACE, skipAscii, utf8Size } from '../bytes';
import { readComputedCell } from '../expression/row';
import { normalise } from '../host';
import { cellCount, csvCellEnd, csvCellStart, skipLeading, unescapeCsv } from './csv';
import { OPEN_ARRAY, OPEN_OBJECT, SPAN_END, SPAN_START, spanOf, unescapeJson } from './json';
import { canCallHost, cellKinds, escapeByte, options, program, quote, scratch, syntax } from './program';

export const KIND_MISSING = 0;
export const KIND_NULL = 1;
export const KIND_STRING = 2;
/** A JSON number, `true` or `false`, or one of `NaN`, `Infinity` and `-Infinity`. */
export const KIND_TOKEN = 3;
export const KIND_NESTED = 4;

export let kind = 0;
/** The cell's content, unquoted. Null and missing cells have none. */
export let text = 0;
export let textSize = 0;
/** The cell as the row spells it, or 0 if it is not from the row. */
export let raw = 0;
export let rawSize = 0;

export function useText(textKind: i32, at: i32, size: i32): void {
  kind = textKind;
  text = at;
  textSize = size;
  raw = 0;
}

function unquoteCsv(opening: i32, cellEnd: i32): void {
  let closing = cellEnd - 1;
  while (byteAt(closing) === SPACE) closing--;
  text = opening + 1;
  textSize = closing - text;
  if (find(text, closing, quote) === closing && find(text, closing, escapeByte) === closing) return;
  textSize = unescapeCsv(scratch, text, closing) - scratch;
  text = scratch;
}

/** A blank row's first cell may have quotes around nothing, which only a string can be. */
function typedKind(index: i32): i32 {
  const typed = KIND_STRING + byteAt(cellKinds + index);
  return textSize === 0 && typed !== KIND_STRING ? KIND_NULL : typed;
}

function readCsvCell(index: i32): void {
  if (index >= cellCount) {
    useText(options & L.READ_RAGGED ? KIND_MISSING : KIND_STRING, scratch, 0);
    return;
  }
  const end = csvCellEnd(index);
  kind = KIND_STRING;
  raw = csvCellStart(index);
  rawSize = end - raw;
  text = skipLeading(raw, end);
  textSize = end - text;
  if (byteAt(text) === quote) unquoteCsv(text, end);
  if (cellKinds !== 0) kind = rawSize === 0 ? KIND_NULL : typedKind(index);
}

function readJsonCell(index: i32): void {
  const start = get(spanOf(index), SPAN_START);
  if (start === 0) {
    useText(KIND_MISSING, scratch, 0);
    return;
  }
  const end = get(spanOf(index), SPAN_END);
  const first = byteAt(start);
  if (first === QUOTE) {
    if (find(start, end, BACKSLASH) === end) useText(KIND_STRING, start + 1, end - start - 2);
    else useText(KIND_STRING, scratch, unescapeJson(scratch, start + 1, end - 1) - scratch);
  } else if (first === 110) {
    useText(KIND_NULL, start, 0);
  } else {
    useText(first === OPEN_OBJECT || first === OPEN_ARRAY ? KIND_NESTED : KIND_TOKEN, start, end - start);
  }
  raw = start;
  rawSize = end - start;
}

function readOtherCell(index: i32): void {
  if (index >= 0) {
    readJsonCell(index);
  } else if (index === L.NO_CELL) {
    useText(KIND_MISSING, scratch, 0);
  } else if (index <= L.FIRST_COMPUTED) {
    readComputedCell(L.FIRST_COMPUTED - index);
  } else {
    const constant = get(program, L.PROGRAM_CONSTANTS) + (L.FIRST_CONSTANT - index) * 8;
    useText(get(constant, 4) === 0 && syntax !== L.SYNTAX_CSV ? KIND_NULL : KIND_STRING, get(constant, 0), get(constant, 4));
    if (cellKinds !== 0) kind = textSize === 0 ? KIND_NULL : typedKind(index);
  }
}

export function readCellAt(index: i32): void {
  if (index >= 0 && syntax === L.SYNTAX_CSV) readCsvCell(index);
  else readOtherCell(index);
}

export function readCell(step: i32): void {
  readCellAt(get(step, L.STEP_CELL));
  if (kind === KIND_MISSING) readOtherCell(get(step, L.STEP_FALLBACK));
}

/** Replaces the text with the host's version of it. */
export function askHost(what: i32, step: i32): bool {
  const answer = canCallHost ? normalise(what, step, text, textSize) : 0;
  if (answer === 0) return false;
  useText(kind, answer + 4, load<i32>(answer));
  return true;
}

function isSpace(byte: i32): bool {
  return byte === SPACE || <u32>(byte - 9) < 5;
}

export function trim(): void {
  while (textSize > 0 && isSpace(byteAt(text + textSize - 1))) textSize--;
  for (; textSize > 0 && isSpace(byteAt(text)); textSize--) text++;
}

/** Whether a character is no space, and is the same in NFC whatever its neighbours among these are. */
function isNfcStable(point: i32): bool {
  if (point < 0x300) return point !== 0xa0;
  if (point < 0x3041) return (point >= 0x388 && point <= 0x482) || (point >= 0x2010 && point <= 0x2027);
  if (point < 0xa000) return point <= 0x3096 || (point >= 0x309b && point <= 0x30ff) || point >= 0x3400;
  return (point >= 0xac00 && point <= 0xd7a3) || (point >= 0x1f300 && point <= 0x1faff);
}

function normaliseKey(step: i32): bool {
  const before = textSize;
  if (options & L.READ_NORMALISED_NOTED) trim();
  else if (isSpace(byteAt(text)) || isSpace(byteAt(text + before - 1))) return askHost(L.ASK_KEY, step);
  const end = text + textSize;
  for (let at = skipAscii(text, end); at < end; ) {
    const point = codePointAt(at);
    if (!isNfcStable(point)) return askHost(L.ASK_KEY, step);
    at += utf8Size(point);
  }
  return true;
}

export function isNullWord(): bool {
  const nulls = get(program, L.PROGRAM_NULLS);
  for (let i = get(program, L.PROGRAM_NULL_COUNT) - 1; i >= 0; i--) {
    const word = nulls + i * 8;
    if (get(word, 4) === textSize && equal(get(word, 0), text, textSize)) return true;
  }
  return false;
}

/** Reads a cell as a key: without outer spaces and in NFC, unless the step is exact. */
export function readKey(step: i32): bool {
  const flags = get(step, L.STEP_FLAGS);
  readCell(step);
  if (textSize === 0) return true;
  if (kind === KIND_NESTED) return askHost(L.ASK_NESTED, step);
  if (!(flags & L.FLAG_EXACT)) {
    const plain =
      byteAt(text) > SPACE && byteAt(text + textSize - 1) > SPACE && skipAscii(text, text + textSize) === text + textSize;
    if (!plain && !normaliseKey(step)) return false;
  }
  if (flags & L.FLAG_NULLS && isNullWord()) textSize = 0;
  return true;
}

/** Reads a cell that must be a number or a date, or else is empty. */
export function readValue(step: i32): void {
  readCell(step);
  trim();
  if (get(step, L.STEP_FLAGS) & L.FLAG_NULLS && isNullWord()) textSize = 0;
}
