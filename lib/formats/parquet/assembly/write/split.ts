// Finds the cells of staged rows. The scanner has checked them, so they are standard CSV and each ends in LF.
import { byteAt, COMMA, find, get, LF, putByte, QUOTE, splat } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';

const BLOCK = 64;

function bitsOf(at: i32, byte: i32): u64 {
  return <u64>i8x16.bitmask(i8x16.eq(v128.load(at), splat(byte)));
}

/** A bit for each place of a byte in a block. */
function placesOf(block: i32, byte: i32): u64 {
  return (
    bitsOf(block, byte) | (bitsOf(block + 16, byte) << 16) | (bitsOf(block + 32, byte) << 32) | (bitsOf(block + 48, byte) << 48)
  );
}

/** Lists the commas that some bits stand for, four at a time, so that the loop's end is mostly predicted. */
function listCommas(last: i32, block: i32, bits: u64): i32 {
  let rest = bits;
  for (let to = last; rest !== 0; to += 16) {
    store<i32>(to, block + <i32>ctz(rest), 4);
    rest &= rest - 1;
    store<i32>(to, block + <i32>ctz(rest), 8);
    rest &= rest - 1;
    store<i32>(to, block + <i32>ctz(rest), 12);
    rest &= rest - 1;
    store<i32>(to, block + <i32>ctz(rest), 16);
    rest &= rest - 1;
  }
  return last + ((<i32>popcnt(bits)) << 2);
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
    // The commas are taken up to the first row end or quote, and the next block starts after that.
    const stops = inline.always(placesOf(block, LF)) | inline.always(placesOf(block, QUOTE));
    const stop = min(block + <i32>ctz(stops), end);
    const before = stop - block === BLOCK ? u64.MAX_VALUE : ((<u64>1) << (<u64>(stop - block))) - 1;
    const commas = inline.always(placesOf(block, COMMA)) & before;
    if (last + ((<i32>popcnt(commas)) << 2) >= rowLast) return -1;
    last = inline.always(listCommas(last, block, commas));
    block = stop;
    if (stops === 0 || stop === end) continue;
    if (byteAt(block) === QUOTE) {
      block = block === load<i32>(last) + 1 ? skipQuoted(block, end) : block + 1;
      if (block >= end || byteAt(block) !== LF) continue;
    }
    for (; last < rowLast; last += 4) store<i32>(last, block, 4);
    if (++rows === maxRows) break;
    rowLast += columns << 2;
    block++;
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
