// Finds the cells of canonical CSV lines: commas separate, and a quote stands only in a quoted cell. Nothing is validated.
import * as B from '../../layout/block';
import * as L from '../../layout/lines';
import { byteAt, COMMA, codePointAt, copyRow, find, get, QUOTE, set, splat, utf8Size } from '../bytes';
import { setSpan, setTextSpan } from './span';

/** The address after the closing quote. */
function quotedEnd(opening: i32, end: i32): i32 {
  let at = opening;
  do at = find(at + 1, end, QUOTE) + 1;
  while (at < end && byteAt(at) === QUOTE);
  return at;
}

/** The start of the cell that has `count` cells before it. The line must have that cell. */
function skipCells(line: i32, end: i32, count: i32): i32 {
  let at = line;
  let left = count;
  while (left > 0 && at < end) {
    const bytes = v128.load(at);
    const unquoted = ctz(i8x16.bitmask(i8x16.eq(bytes, splat(QUOTE))) | 0x10000);
    let commas = i8x16.bitmask(i8x16.eq(bytes, splat(COMMA))) & ((1 << unquoted) - 1);
    if (popcnt(commas) >= left) {
      while (--left > 0) commas &= commas - 1;
      return at + ctz(commas) + 1;
    }
    left -= popcnt(commas);
    at = unquoted < 16 ? quotedEnd(at + unquoted, end) : at + 16;
  }
  return at;
}

/** Writes a span for one column of each row. */
export function locateCells(rows: i32, count: i32, column: i32, spans: i32): void {
  for (let index = 0; index < count; index++) {
    const row = rows + index * B.ROW_BYTES;
    const span = spans + index * L.CELL_SPAN_BYTES;
    const end = get(row, B.ROW_VALUE) + get(row, B.ROW_VALUE_SIZE);
    const at = skipCells(get(row, B.ROW_VALUE), end, column);
    if (at === end || byteAt(at) !== QUOTE) setTextSpan(span, at, find(at, end, COMMA));
    else if (find(at + 1, end, QUOTE) + 1 === quotedEnd(at, end)) setTextSpan(span, at + 1, quotedEnd(at, end) - 1);
    else setSpan(span, at, 0, L.CELL_ENCODED);
  }
}

/** The first comma, quote or byte that is not ASCII, or `end`. */
function plainEnd(from: i32, end: i32): i32 {
  for (let at = from; at < end; at += 16) {
    const bytes = v128.load(at);
    const stops = i8x16.bitmask(v128.or(bytes, v128.or(i8x16.eq(bytes, splat(COMMA)), i8x16.eq(bytes, splat(QUOTE)))));
    if (stops !== 0) return min(at + ctz(stops), end);
  }
  return end;
}

function putUnits(to: i32, point: i32): i32 {
  if (point < 0x10000) {
    store<u16>(to, point);
    return to + 2;
  }
  store<u16>(to, 0xd7c0 + (point >> 10));
  store<u16>(to, 0xdc00 + (point & 0x3ff), 2);
  return to + 4;
}

/** Copies a cell's content as UTF-16, with one quote for two. Returns the end of the copy. */
function widen(out: i32, from: i32, end: i32): i32 {
  let to = out;
  let at = from;
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(to, i16x8.extend_low_i8x16_u(bytes));
    v128.store(to, i16x8.extend_high_i8x16_u(bytes), 16);
    const plain = min(ctz(i8x16.bitmask(v128.or(bytes, i8x16.eq(bytes, splat(QUOTE)))) | 0x10000), end - at);
    at += plain;
    to += 2 * plain;
    if (plain === 16 || at === end) continue;
    const point = codePointAt(at);
    at += point === QUOTE ? 2 : utf8Size(point);
    to = putUnits(to, point);
  }
  return to;
}

/** Splits rows for as long as there is room, and returns how many. */
export function splitCells(split: i32, rows: i32, count: i32): i32 {
  const narrow = get(split, L.SPLIT_NARROW);
  const wide = get(split, L.SPLIT_WIDE);
  let offsets = get(split, L.SPLIT_OFFSETS);
  let narrowSize = 0;
  let wideEnd = wide;
  let done = 0;
  for (; done < count; done++) {
    let at = get(rows + done * B.ROW_BYTES, B.ROW_VALUE);
    const size = get(rows + done * B.ROW_BYTES, B.ROW_VALUE_SIZE);
    // An empty line has a cell too, so each line counts a byte more.
    if (narrowSize + size >= get(split, L.SPLIT_CAPACITY)) break;
    const end = at + size;
    const shift = narrowSize - at;
    copyRow(narrow + narrowSize, at, size);
    narrowSize += size + 1;
    for (; at <= end; offsets += 8) {
      let stop = plainEnd(at, end);
      if (stop === end || byteAt(stop) === COMMA) {
        store<i32>(offsets, at + shift);
        store<i32>(offsets, stop + shift, 4);
      } else {
        const quotes = <i32>(byteAt(at) === QUOTE);
        stop = quotes ? quotedEnd(at, end) : find(stop, end, COMMA);
        store<i32>(offsets, (wideEnd - wide) >> 1);
        wideEnd = widen(wideEnd, at + quotes, stop - quotes);
        store<i32>(offsets, ~((wideEnd - wide) >> 1), 4);
      }
      at = stop + 1;
    }
  }
  set(split, L.SPLIT_NARROW_SIZE, narrowSize);
  set(split, L.SPLIT_WIDE_SIZE, wideEnd - wide);
  return done;
}
