// Finds the cells of many CSV rows in one pass, as simdjson's first stage does for JSON. The index lists the address of every
// delimiter and row end outside quotes, so a row's list of cells is a slice of it. No branch depends on where a row ends.
//
// Only regular text is indexed: every row is one line and as wide as the header, and quotes enclose whole cells.
// All other text goes to `findCsvRow`, a row at a time.
import * as L from '../../layout';
import { byteAt, CR, isRowEnd, LF, splat } from '../bytes';
import { findCsvRow, mask64, useCsvRow } from './csv';
import { cells, delimiterByte, delimiterSize, escapeByte, quote, setCells, width } from './program';

const WINDOW = 64;
const ENTRY_BYTES = 4;
/** Text of this size stays in the first-level cache with its index, which fits in the room for one row's cells. */
const LARGEST_SPAN = 8192;
/** Irregular text is tried again after this many bytes. */
const RETRY_DISTANCE = 4 * LARGEST_SPAN;
const SMALLEST_SPAN = 1024;

let index = 0;
/** The entry before the next row, and the last entry of the last whole row. */
let cursor = 0;
let lastEntry = 0;
/** Where the scan started, and where it next tries to index. */
let origin = 0;
let nextAttempt = 0;
let rowEndCount = 0;

/** A scan may stop after any row and lose its index, so it never indexes more text than it has already taken. */
export function beginIndex(from: i32): void {
  index = cells;
  cursor = 0;
  lastEntry = 0;
  origin = from;
  nextAttempt = delimiterSize === 1 && escapeByte === L.NO_BYTE ? from + SMALLEST_SPAN : i32.MAX_VALUE;
}

export function endIndex(): void {
  setCells(index);
}

/** Sets each bit that has an odd number of set bits at or below it. */
function prefixXor(bits: u64): u64 {
  let result = bits ^ (bits << 1);
  result ^= result << 2;
  result ^= result << 4;
  result ^= result << 8;
  result ^= result << 16;
  return result ^ (result << 32);
}

function matches(a: v128, b: v128, c: v128, d: v128, byte: v128): u64 {
  return mask64(i8x16.eq(a, byte), i8x16.eq(b, byte), i8x16.eq(c, byte), i8x16.eq(d, byte));
}

function rowEndsIn(bytes: v128, feeds: v128, returns: v128): v128 {
  return v128.or(i8x16.eq(bytes, feeds), i8x16.eq(bytes, returns));
}

/** Lists the addresses of the four lowest bits, and returns the other bits. Where bits run out, the entries hold nonsense. */
function listFour(to: i32, window: i32, bits: u64): u64 {
  const second = bits & (bits - 1);
  const third = second & (second - 1);
  const fourth = third & (third - 1);
  store<i32>(to, window + <i32>ctz(bits));
  store<i32>(to, window + <i32>ctz(second), 4);
  store<i32>(to, window + <i32>ctz(third), 8);
  store<i32>(to, window + <i32>ctz(fourth), 12);
  return fourth & (fourth - 1);
}

/** Indexes whole windows from the start of a row, up to the first irregular quote. Returns the end of the entries. */
function listSeparators(from: i32, end: i32): i32 {
  const delimiters = splat(delimiterByte);
  const quotes = splat(quote);
  const feeds = splat(LF);
  const returns = splat(CR);
  let to = index + ENTRY_BYTES;
  let count = 0;
  // What the last byte of the window before was: inside quotes (all bits), a byte that a quote may follow, a closing quote.
  let wasInside: u64 = 0;
  let wasSpecial: u64 = 1;
  let wasClosing: u64 = 0;
  let hasQuotes: u64 = 0;
  for (let at = from; at + WINDOW <= end; at += WINDOW) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    const rowEnds = mask64(
      rowEndsIn(a, feeds, returns),
      rowEndsIn(b, feeds, returns),
      rowEndsIn(c, feeds, returns),
      rowEndsIn(d, feeds, returns),
    );
    const quoteBits = inline.always(matches(a, b, c, d, quotes));
    let separators = inline.always(matches(a, b, c, d, delimiters)) | rowEnds;
    const special = separators | quoteBits;
    hasQuotes |= quoteBits;
    if (hasQuotes !== 0) {
      const inside = prefixXor(quoteBits) ^ wasInside;
      const closing = quoteBits & ~inside;
      const opensMidCell = quoteBits & inside & ~((special << 1) | wasSpecial);
      const closesMidCell = ((closing << 1) | wasClosing) & ~special;
      if ((opensMidCell | closesMidCell | (rowEnds & inside)) !== 0) break;
      separators &= ~inside;
      wasInside = <u64>(<i64>inside >> 63);
      wasClosing = closing >> 63;
    }
    wasSpecial = special >> 63;
    count += <i32>popcnt(rowEnds);
    const next = to + <i32>popcnt(separators) * ENTRY_BYTES;
    // Most windows have up to twelve, and listing more than there are costs less than a mispredicted branch.
    let rest = listFour(to + 32, at, listFour(to + 16, at, listFour(to, at, separators)));
    for (to += 48; rest !== 0; to += 16) rest = listFour(to, at, rest);
    to = next;
  }
  rowEndCount = count;
  return to;
}

function isCrLf(at: i32): bool {
  return <i32>load<u16>(at) === (CR | (LF << 8));
}

/** Steps through the index a row's width at a time. The rows are regular if that meets every row end. */
function findLastEntry(entriesEnd: i32): i32 {
  const stride = width * ENTRY_BYTES;
  let unmet = rowEndCount;
  let last = 0;
  for (let entry = index + stride; entry < entriesEnd && unmet > 0; entry += stride) {
    const rowEnd = load<i32>(entry);
    if (!isRowEnd(byteAt(rowEnd))) return 0;
    last = entry;
    unmet--;
    if (isCrLf(rowEnd) && entry + ENTRY_BYTES < entriesEnd) {
      entry += ENTRY_BYTES;
      unmet--;
    }
  }
  return unmet === 0 ? last : 0;
}

function findWithoutIndex(start: i32, end: i32): i32 {
  setCells(index);
  if (start < nextAttempt) return findCsvRow(start, end);
  store<i32>(index, start - 1);
  cursor = index;
  lastEntry = findLastEntry(listSeparators(start, min(start + min(start - origin, LARGEST_SPAN), end)));
  if (lastEntry !== 0) return takeIndexedRow();
  nextAttempt = start + RETRY_DISTANCE;
  return findCsvRow(start, end);
}

function takeIndexedRow(): i32 {
  const entry = cursor + width * ENTRY_BYTES;
  const rowEnd = load<i32>(entry);
  useCsvRow(cursor, rowEnd);
  cursor = isCrLf(rowEnd) ? entry + ENTRY_BYTES : entry;
  return L.STATUS_OK;
}

/** Does what `findCsvRow` does. Between `beginIndex` and `endIndex`, it must be asked for one row after the other. */
export function findNextCsvRow(start: i32, end: i32): i32 {
  return cursor < lastEntry ? takeIndexedRow() : findWithoutIndex(start, end);
}
