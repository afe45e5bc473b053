// Finds the cells of one CSV row, 64 bytes at a time. A quote only matters at the start of a cell, so
// `5" nail` is plain text. The text must end with a row end.
//
// `cells` receives one address per cell, its end, after a first one that is a delimiter before the row.
import * as L from '../../layout';
import { byteAt, CR, equal, find, isBlank, isRowEnd, LF, QUOTE, SPACE, splat } from '../bytes';
import { cells, cellsEnd, delimiter, delimiterByte, delimiterSize, escapeByte, options, quote, setCells, width } from './program';

export let cellCount = 0;
/** Where the row end is, in the row found last. */
export let csvRowEnd = 0;
/** Line breaks inside its quoted cells. */
export let innerLines = 0;

function mask64(a: v128, b: v128, c: v128, d: v128): u64 {
  const low = i8x16.bitmask(a) | (i8x16.bitmask(b) << 16);
  const high = i8x16.bitmask(c) | (i8x16.bitmask(d) << 16);
  return <u64>(<u32>low) | ((<u64>high) << 32);
}

function stopsIn(bytes: v128, quotes: v128, feeds: v128, returns: v128): v128 {
  return v128.or(i8x16.eq(bytes, quotes), v128.or(i8x16.eq(bytes, feeds), i8x16.eq(bytes, returns)));
}

/** Returns the address after the closing quote, or 0 if the text ends first. */
function skipQuoted(opening: i32, end: i32): i32 {
  let at = opening + 1;
  while (at < end) {
    const bytes = v128.load(at);
    const stops = stopsIn(bytes, splat(quote), splat(LF), splat(CR));
    const found = i8x16.bitmask(v128.or(stops, i8x16.eq(bytes, splat(escapeByte))));
    if (found === 0) {
      at += 16;
      continue;
    }
    at += ctz(found);
    if (at >= end) break;
    const byte = byteAt(at);
    const next = byteAt(++at);
    if (byte === quote) {
      if (next !== quote) return at;
      at++;
    } else if (byte === escapeByte) {
      if (next === quote || next === escapeByte) at++;
    } else if (byte === LF || next !== LF) {
      innerLines++;
    }
  }
  return 0;
}

function isDelimiter(at: i32): bool {
  return byteAt(at) === delimiterByte && (delimiterSize === 1 || equal(at, delimiter, delimiterSize));
}

/** Where a cell's content starts: in some dialects, after spaces. */
export function skipLeading(from: i32, end: i32): i32 {
  let at = from;
  if (options & L.READ_SPACED) while (at < end && byteAt(at) === SPACE) at++;
  return at;
}

export function findCsvRow(start: i32, end: i32): i32 {
  const delimiters = splat(delimiterByte);
  const quotes = splat(quote);
  const feeds = splat(LF);
  const returns = splat(CR);
  let cell = cells;
  let at = start;
  store<i32>(cell, start - delimiterSize);
  innerLines = 0;
  while (cell < cellsEnd) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const stops = mask64(
      stopsIn(a, quotes, feeds, returns),
      stopsIn(b, quotes, feeds, returns),
      stopsIn(c, quotes, feeds, returns),
      stopsIn(d, quotes, feeds, returns),
    );
    let ends = mask64(i8x16.eq(a, delimiters), i8x16.eq(b, delimiters), i8x16.eq(c, delimiters), i8x16.eq(d, delimiters));
    ends &= (stops - 1) & ~stops;
    if (delimiterSize === 1) {
      for (; ends !== 0; ends &= ends - 1) {
        cell += 4;
        store<i32>(cell, at + <i32>ctz(ends));
      }
    } else {
      cell = addLongDelimiters(cell, at, ends);
    }
    if (stops === 0) {
      at += 64;
      continue;
    }
    at += <i32>ctz(stops);
    if (isRowEnd(byteAt(at))) {
      store<i32>(cell, at, 4);
      cellCount = ((cell - cells) >> 2) + 1;
      csvRowEnd = at;
      return L.STATUS_OK;
    }
    if (skipLeading(load<i32>(cell) + delimiterSize, at) !== at || quote === L.NO_BYTE) {
      at++;
      continue;
    }
    // Quoted cells tend to come in a row, and need no masks between them.
    while (true) {
      at = skipQuoted(at, end);
      if (at === 0) return L.STATUS_INCOMPLETE;
      while (byteAt(at) === SPACE && delimiterByte !== SPACE) at++;
      if (isRowEnd(byteAt(at))) break;
      if (!isDelimiter(at)) return L.STATUS_BAD_QUOTE;
      if (byteAt(at + delimiterSize) !== quote || cell >= cellsEnd) break;
      cell += 4;
      store<i32>(cell, at);
      at += delimiterSize;
    }
  }
  return L.STATUS_TOO_WIDE;
}

/** Takes in hand a row of one line and the header's width, whose cells have been listed elsewhere. */
export function useCsvRow(list: i32, rowEnd: i32): void {
  setCells(list);
  cellCount = width;
  csvRowEnd = rowEnd;
  innerLines = 0;
}

/** Adds the cell ends of a delimiter of several bytes, given the places of its first byte. */
function addLongDelimiters(last: i32, window: i32, candidates: u64): i32 {
  let cell = last;
  for (let rest = candidates; rest !== 0; rest &= rest - 1) {
    const at = window + <i32>ctz(rest);
    if (at < load<i32>(cell) + delimiterSize || !isDelimiter(at)) continue;
    cell += 4;
    store<i32>(cell, at);
  }
  return cell;
}

/** How many cells some text has, or 0 if it has a quote or a row end, or starts as a blank row would. */
export function countPlainCells(from: i32, end: i32, separator: i32): i32 {
  if (isBlank(byteAt(from)) || byteAt(from) === separator) return 0;
  let count = 1;
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    const inside = (1 << min(end - at, 16)) - 1;
    if (i8x16.bitmask(stopsIn(bytes, splat(QUOTE), splat(LF), splat(CR))) & inside) return 0;
    count += popcnt(i8x16.bitmask(i8x16.eq(bytes, splat(separator))) & inside);
  }
  return count;
}

/** Whether the row found last would be written as it is, if each of its cells were written anew. */
export function isPlainRow(row: i32, rowEnd: i32): bool {
  const startsBlank = row === rowEnd || isBlank(byteAt(row)) || byteAt(row) === delimiterByte;
  return cellCount === width && !startsBlank && find(row, rowEnd, QUOTE) === rowEnd;
}

export function csvCellStart(index: i32): i32 {
  return load<i32>(cells + (index << 2)) + delimiterSize;
}

export function csvCellEnd(index: i32): i32 {
  return load<i32>(cells + (index << 2), 4);
}

function isQuotedSpace(from: i32, end: i32): bool {
  if (byteAt(from) !== quote || byteAt(end - 1) !== quote) return false;
  let at = from + 1;
  while (isBlank(byteAt(at)) || isRowEnd(byteAt(at))) at++;
  return at === end - 1;
}

/** Whether the cells from `first` on hold only spaces. With `quotedToo`, those may be in quotes, and include line breaks. */
export function areCellsBlank(first: i32, quotedToo: bool): bool {
  for (let index = first; index < cellCount; index++) {
    const end = csvCellEnd(index);
    let at = csvCellStart(index);
    while (at < end && isBlank(byteAt(at))) at++;
    if (at < end && !(quotedToo && isQuotedSpace(at, end))) return false;
  }
  return true;
}

/** Copies the inside of a quoted cell without its escapes, and returns the end of the copy. */
export function unescapeCsv(out: i32, from: i32, end: i32): i32 {
  let to = out;
  for (let at = from; at < end; at++) {
    const byte = byteAt(at);
    const next = byteAt(at + 1);
    if (byte === quote || (byte === escapeByte && (next === quote || next === escapeByte))) at++;
    store<u8>(to++, byteAt(at));
  }
  return to;
}
