// The scanner's loop: find a record, check it, run the program's steps on it. It stops at the first record
// that needs anything else, with nothing of that record counted or emitted.
import * as L from '../../layout';
import { batchEnd, beginPartial, combineBatch } from '../aggregate/partial';
import { byteAt, COMMA, CR, copy, equal, findRowEnd, get, isRowEnd, LF, SPACE, set } from '../bytes';
import { beginExpressions, stopDetail, stopStatus } from '../expression/row';
import { validEnd } from '../host';
import { readCellAt, text, textSize } from './cell';
import { areCellsBlank, cellCount, csvCellEnd, csvRowEnd, findCsvRow, innerLines } from './csv';
import { beginIndex, endIndex, findNextCsvRow } from './csv-index';
import {
  BOM_SIZE,
  hasBreakInHeader,
  hasByteOrderMark,
  hasStrayQuotes,
  isHeader,
  isSpecial,
  mayBeSpecial,
  useRowStarts,
} from './doubts';
import { CLOSE_ARRAY, jsonFault, jsonFaultAt, minify, OPEN_ARRAY, OPEN_OBJECT, skipRecord, skipSpace } from './json';
import { delimiterByte, expressions, options, program, setCanCallHost, steps, stepsEnd, syntax, useScan, width } from './program';
import { rowsAt, runSteps, setRowsAt } from './steps';

/** A longer row needs its own check of the room for its output. */
const USUAL_SIZE = 2048;

let task = 0;

function count(counter: i32, amount: i32): void {
  set(task, counter, get(task, counter) + amount);
}

function stop(status: i32, recordEnd: i32, detail: i32): i32 {
  set(task, L.SCAN_RECORD_END, recordEnd);
  set(task, L.SCAN_DETAIL, detail);
  return status;
}

function afterRowEnd(at: i32): i32 {
  return byteAt(at) === CR && byteAt(at + 1) === LF ? at + 2 : at + 1;
}

function finishLine(rowEnd: i32, lines: i32): i32 {
  set(task, L.SCAN_AT, afterRowEnd(rowEnd));
  count(L.SCAN_LINES, lines);
  return L.STATUS_OK;
}

/** Makes the record's rows. A record of free JSON is first put on one line. */
function accept(start: i32, end: i32): i32 {
  if (end - start > get(program, L.PROGRAM_MAX_RECORD)) return stop(L.STATUS_TOO_LARGE, end, 0);
  if (end > get(task, L.SCAN_VALID_END)) return stop(L.STATUS_BAD_TEXT, end, 0);
  const out = get(task, L.SCAN_OUT_AT);
  const rows = rowsAt;
  const room = <i64>(end - start) * get(program, L.PROGRAM_GROWTH) + get(program, L.PROGRAM_OVERHEAD);
  // A step emits one row at most, and is larger than one.
  if (room > get(task, L.SCAN_OUT_END) - out || rows + (stepsEnd - steps) > get(task, L.SCAN_ROWS_END)) {
    return stop(L.STATUS_FULL, end, <i32>min<i64>(room, i32.MAX_VALUE));
  }
  const outEnd = syntax === L.SYNTAX_JSON ? runOnOneLine(out, start, end) : runSteps(out, start, end);
  if (outEnd === 0) {
    setRowsAt(rows);
    return expressions !== 0 && stopStatus !== L.STATUS_OK ? stop(stopStatus, end, stopDetail) : stop(L.STATUS_HOST, end, 0);
  }
  set(task, L.SCAN_OUT_AT, rowsAt < batchEnd ? outEnd : combineBatch(outEnd));
  count(L.SCAN_RECORDS, 1);
  return L.STATUS_OK;
}

function runOnOneLine(out: i32, start: i32, end: i32): i32 {
  const lineEnd = minify(out, start, end);
  skipRecord(out);
  const rows = rowsAt;
  const outEnd = runSteps(lineEnd, out, lineEnd);
  return outEnd !== 0 && rowsAt === rows ? out : outEnd;
}

function isComment(start: i32): bool {
  const size = get(program, L.PROGRAM_COMMENT_SIZE);
  return size > 0 && equal(start, get(program, L.PROGRAM_COMMENT), size);
}

function skipComment(start: i32): i32 {
  const at = findRowEnd(start, get(task, L.SCAN_END));
  if (at > get(task, L.SCAN_VALID_END)) return stop(L.STATUS_BAD_TEXT, at, 0);
  count(L.SCAN_COMMENTS, 1);
  return finishLine(at, 1);
}

/** Whether a row that is not as wide as the header may be evened out. */
function checkUneven(end: i32): i32 {
  const ragged = (options & L.READ_RAGGED) !== 0;
  if (cellCount > width) {
    if (ragged && !(options & L.READ_NO_LONG_ROWS)) return L.STATUS_OK;
    if (!areCellsBlank(width, true)) return stop(L.STATUS_LONG_ROW, csvRowEnd, cellCount);
  } else if (!ragged && csvRowEnd + 1 === end && get(task, L.SCAN_MODE) & L.MODE_UNTERMINATED) {
    return stop(L.STATUS_CUT_OFF, csvRowEnd, cellCount);
  }
  return ragged || options & L.READ_UNEVEN_NOTED ? L.STATUS_OK : stop(L.STATUS_FIRST_UNEVEN, csvRowEnd, cellCount);
}

function skipHeader(): i32 {
  if (!(options & L.READ_HEADER_NOTED)) return stop(L.STATUS_DOUBT, csvRowEnd, L.READ_HEADER_NOTED);
  return finishLine(csvRowEnd, innerLines + 1);
}

function setLastRow(start: i32, cells: i32): void {
  set(task, L.SCAN_LAST_ROW, start);
  set(task, L.SCAN_LAST_WIDTH, cells);
}

function scanCsvRow(start: i32, end: i32): i32 {
  if (hasByteOrderMark(start)) {
    const afterMark = findCsvRow(start + BOM_SIZE, end);
    if (afterMark === L.STATUS_OK && isHeader()) return skipHeader();
    if (afterMark === L.STATUS_INCOMPLETE && hasBreakInHeader()) return stop(afterMark, 0, 0);
  }
  let status = findCsvRow(start, end);
  if (status !== L.STATUS_OK) return stop(status, 0, 0);
  if (isHeader()) return skipHeader();
  if (innerLines > 0 && hasStrayQuotes(start, csvRowEnd)) return stop(L.STATUS_DOUBT, csvRowEnd, L.READ_QUOTES_NOTED);
  const blank = (byteAt(start) <= SPACE || byteAt(start) === delimiterByte) && areCellsBlank(0, false);
  if (blank && !(options & L.READ_BLANK)) {
    count(L.SCAN_BLANKS, 1);
    return finishLine(csvRowEnd, 1);
  }
  const uneven = cellCount !== width && !blank;
  if (uneven) status = checkUneven(end);
  if (status === L.STATUS_OK) status = accept(start, csvRowEnd);
  if (status !== L.STATUS_OK) return status;
  if (uneven && !(options & L.READ_RAGGED)) count(L.SCAN_UNEVEN, 1);
  if (!blank) setLastRow(start, cellCount);
  return finishLine(csvRowEnd, innerLines + 1);
}

function scanJsonLine(start: i32): i32 {
  const first = skipSpace(start);
  if (isRowEnd(byteAt(first))) {
    count(L.SCAN_BLANKS, 1);
    return finishLine(first, 1);
  }
  const last = skipRecord(first);
  if (last === 0) return stop(jsonFault, 0, jsonFaultAt);
  const rowEnd = skipSpace(last);
  if (!isRowEnd(byteAt(rowEnd))) return stop(L.STATUS_BAD_JSON, 0, rowEnd);
  const status = byteAt(first) === OPEN_OBJECT ? accept(start, rowEnd) : stop(L.STATUS_NOT_OBJECT, rowEnd, 0);
  return status === L.STATUS_OK ? finishLine(rowEnd, 1) : status;
}

/** Counts LF, CRLF and CR alike. */
export function countLines(from: i32, end: i32): i32 {
  let lines = 0;
  for (let at = findRowEnd(from, end); at < end; at = findRowEnd(afterRowEnd(at), end)) lines++;
  return lines;
}

function advance(from: i32, to: i32, state: i32): i32 {
  set(task, L.SCAN_AT, to);
  set(task, L.SCAN_ARRAY, state);
  count(L.SCAN_LINES, countLines(from, to));
  return L.STATUS_OK;
}

/** Takes one step through free JSON: some space, a bracket, a comma or a record. */
function scanJsonToken(start: i32, end: i32): i32 {
  const state = get(task, L.SCAN_ARRAY);
  const byte = byteAt(start);
  // A last CR may be half a CRLF, and must not be counted as a line yet.
  const token = skipSpace(start) === end && byteAt(end - 1) === CR ? end - 1 : skipSpace(start);
  if (token !== start) return advance(start, token, state);
  if (byte === CR) return stop(L.STATUS_INCOMPLETE, 0, 0);
  if (byte === OPEN_ARRAY && state === L.ARRAY_OUTSIDE) return advance(start, start + 1, L.ARRAY_OPENED);
  if (byte === CLOSE_ARRAY && (state === L.ARRAY_OPENED || state === L.ARRAY_AFTER_ITEM)) {
    return advance(start, start + 1, L.ARRAY_OUTSIDE);
  }
  if (state === L.ARRAY_AFTER_ITEM) {
    return byte === COMMA ? advance(start, start + 1, L.ARRAY_AFTER_COMMA) : stop(L.STATUS_BAD_JSON, 0, start);
  }
  const last = skipRecord(start);
  if (last === 0) return stop(jsonFaultAt >= end ? L.STATUS_INCOMPLETE : jsonFault, 0, jsonFaultAt);
  // A number at the very end may have more digits to come.
  if (last === end && byte !== OPEN_OBJECT) return stop(L.STATUS_INCOMPLETE, 0, 0);
  const status = byte === OPEN_OBJECT ? accept(start, last) : stop(L.STATUS_NOT_OBJECT, last, 0);
  return status === L.STATUS_OK ? advance(start, last, state === L.ARRAY_OUTSIDE ? state : L.ARRAY_AFTER_ITEM) : status;
}

/**
 * Takes CSV rows for as long as there is nothing to say of them, which is nearly always, with the scan's state in
 * registers. It leaves the first other row to `scanCsvRow`.
 */
function scanUsualRows(from: i32, end: i32): i32 {
  const textEnd = get(task, L.SCAN_VALID_END);
  const rowsEnd = get(task, L.SCAN_ROWS_END) - (stepsEnd - steps);
  const longest = min(get(program, L.PROGRAM_MAX_RECORD), USUAL_SIZE);
  const outEnd =
    <i64>get(task, L.SCAN_OUT_END) - <i64>longest * get(program, L.PROGRAM_GROWTH) - get(program, L.PROGRAM_OVERHEAD);
  let at = from;
  let out = get(task, L.SCAN_OUT_AT);
  let records = 0;
  let inner = 0;
  let last = 0;
  // The host names lines in what it says, and the count is not up to date in here.
  const couldCallHost = setCanCallHost(false);
  beginIndex(from);
  while (at < end && out <= outEnd && rowsAt <= rowsEnd) {
    const first = byteAt(at);
    if (first <= SPACE || first === delimiterByte) break;
    if (inline.always(findNextCsvRow(at, end)) !== L.STATUS_OK || cellCount !== width) break;
    const rowEnd = csvRowEnd;
    if (inline.always(mayBeSpecial(at)) && isSpecial(at, csvCellEnd(0))) break;
    if (innerLines > 0 && hasStrayQuotes(at, rowEnd)) break;
    const rows = rowsAt;
    const next = rowEnd - at > longest || rowEnd > textEnd ? 0 : inline.always(runSteps(out, at, rowEnd));
    if (next === 0) {
      setRowsAt(rows);
      break;
    }
    out = rowsAt < batchEnd ? next : combineBatch(next);
    last = at;
    at = afterRowEnd(rowEnd);
    records++;
    inner += innerLines;
  }
  set(task, L.SCAN_AT, at);
  set(task, L.SCAN_OUT_AT, out);
  if (last !== 0) setLastRow(last, width);
  endIndex();
  setCanCallHost(couldCallHost);
  count(L.SCAN_RECORDS, records);
  count(L.SCAN_LINES, records + inner);
  return at;
}

/** The byte at END must be 0. */
export function scan(address: i32): void {
  task = address;
  useScan(task);
  useRowStarts();
  if (expressions !== 0) beginExpressions(task);
  setRowsAt(get(task, L.SCAN_ROWS_AT));
  beginPartial(task);
  const end = get(task, L.SCAN_END);
  if (get(task, L.SCAN_VALID_END) === 0) set(task, L.SCAN_VALID_END, validEnd(get(task, L.SCAN_AT), end));
  let status = L.STATUS_OK;
  for (let at = get(task, L.SCAN_AT); at < end && status === L.STATUS_OK; at = get(task, L.SCAN_AT)) {
    if (syntax === L.SYNTAX_CSV) at = scanUsualRows(at, end);
    if (at >= end) break;
    if (syntax === L.SYNTAX_JSON) status = scanJsonToken(at, end);
    else if (isComment(at)) status = skipComment(at);
    else status = syntax === L.SYNTAX_CSV ? scanCsvRow(at, end) : scanJsonLine(at);
  }
  set(task, L.SCAN_OUT_AT, combineBatch(get(task, L.SCAN_OUT_AT)));
  set(task, L.SCAN_ROWS_AT, rowsAt);
  set(task, L.SCAN_STATUS, status);
}

/**
 * Reads one CSV row of any width, for headers and detection. Each cell goes to OUT as a size and its
 * text. Returns a status, with the row's end in RECORD_END and its number of cells in DETAIL.
 */
export function splitRow(address: i32): i32 {
  task = address;
  useScan(task);
  const status = findCsvRow(get(task, L.SCAN_AT), get(task, L.SCAN_END));
  if (status !== L.STATUS_OK) return status;
  let to = get(task, L.SCAN_OUT);
  for (let index = 0; index < cellCount; index++) {
    readCellAt(index);
    store<i32>(to, textSize);
    to = copy(to + 4, text, textSize);
  }
  finishLine(csvRowEnd, innerLines + 1);
  return stop(status, csvRowEnd, cellCount);
}
