// Finds the cells of staged rows. The scanner has checked them, so they are standard CSV and each ends in LF.
import { byteAt, COMMA, find, get, LF, putByte, QUOTE, splat } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';

/** A bit for each comma, LF and quote among 16 bytes. */
function marksAt(at: i32): u64 {
  const bytes = v128.load(at);
  const separators = v128.or(i8x16.eq(bytes, splat(COMMA)), i8x16.eq(bytes, splat(LF)));
  return <u64>i8x16.bitmask(v128.or(separators, i8x16.eq(bytes, splat(QUOTE))));
}

/** The address after the quote that closes a cell, or one beyond `end`. */
function skipQuoted(opening: i32, end: i32): i32 {
  let at = opening;
  do at = find(at + 1, end, QUOTE) + 1;
  while (at < end && byteAt(at) === QUOTE);
  return at;
}

/**
 * Lists the separators of up to `maxRows` whole rows, as `SLICE_SEPARATORS` has them. A short row's last separator is
 * repeated. Returns the number of rows, or -1 if one has too many cells.
 */
export function splitRows(text: i32, end: i32, separators: i32, columns: i32, maxRows: i32): i32 {
  let last = separators;
  let rowLast = separators + (columns << 2);
  let rows = 0;
  store<i32>(last, text - 1);
  for (let block = text; block < end; ) {
    let marks = marksAt(block) | (marksAt(block + 16) << 16) | (marksAt(block + 32) << 32) | (marksAt(block + 48) << 48);
    if (end - block < 64) marks &= ((<u64>1) << (<u64>(end - block))) - 1;
    let next = block + 64;
    for (; marks !== 0; marks &= marks - 1) {
      const at = block + <i32>ctz(marks);
      const byte = byteAt(at);
      if (byte === QUOTE) {
        if (at !== load<i32>(last) + 1) continue;
        next = skipQuoted(at, end);
        break;
      }
      last += 4;
      store<i32>(last, at);
      if (byte === COMMA) {
        if (last === rowLast) return -1;
        continue;
      }
      for (; last < rowLast; last += 4) store<i32>(last, at, 4);
      if (++rows === maxRows) return rows;
      rowLast += columns << 2;
    }
    block = next;
  }
  return rows;
}

/** The content of the cell that `readCell` read last. */
export let content = 0;
export let contentEnd = 0;
export let isQuoted = false;

function unquote(slice: i32): void {
  while (byteAt(contentEnd - 1) !== QUOTE) contentEnd--;
  content++;
  contentEnd--;
  if (find(content, contentEnd, QUOTE) === contentEnd) return;
  let to = get(slice, L.SLICE_UNQUOTED);
  for (let at = content; at < contentEnd; at += byteAt(at) === QUOTE ? 2 : 1) to = putByte(to, byteAt(at));
  content = get(slice, L.SLICE_UNQUOTED);
  contentEnd = to;
}

/** Reads the cell that follows a separator. Returns false if it is null. */
export function readCell(slice: i32, separator: i32, keepsEmpty: bool): bool {
  content = load<i32>(separator) + 1;
  contentEnd = load<i32>(separator, 4);
  if (contentEnd <= content) return false;
  isQuoted = byteAt(content) === QUOTE;
  if (isQuoted) unquote(slice);
  return contentEnd > content || keepsEmpty;
}
