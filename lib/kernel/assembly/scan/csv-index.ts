// Finds the cells of many CSV rows in one pass, as simdjson's first stage does for JSON. The index lists the address of every
// delimiter and row end outside quotes, so a row's list of cells is a slice of it. No branch depends on where a row ends.
//
// Only regular text is indexed: every row is one line and as wide as the header, and quotes enclose whole cells.
// All other text goes to `findCsvRow`, a row at a time.
import * as L from '../../layout';
import { byteAt, CR, isRowEnd, LF, splat } from '../bytes';
import { findCsvRow, useCsvRow } from './csv';
import { cells, delimiterByte, delimiterSize, escapeByte, quote, setCells, width } from './program';

const WINDOW = 64;
const ENTRY_BYTES = 4;
/** Text of this size stays in the first-level cache with its index, which fits in the room for one row's cells. */
const LARGEST_SPAN = 8192;
/** Irregular text is tried again after this many bytes. */
const RETRY_DISTANCE = 4 * LARGEST_SPAN;
const SMALLEST_SPAN = 1024;

// Each window of text has two 64-bit masks, which lie after the largest index. A row end is in both.
/** Delimiters and row ends. */
const MASK_SEPARATORS = 0;
/** Quotes and row ends. */
const MASK_STOPS = 8;
const MASK_BYTES = 16;
const MASKS_OFFSET = (LARGEST_SPAN + WINDOW) * ENTRY_BYTES;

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

/** Stores the bits of 16 bytes in the two masks of their window. */
function classify(masks: i32, bytes: v128, delimiters: v128, quotes: v128, feeds: v128, returns: v128): void {
  const rowEnds = v128.or(i8x16.eq(bytes, feeds), i8x16.eq(bytes, returns));
  store<u16>(masks, i8x16.bitmask(v128.or(i8x16.eq(bytes, delimiters), rowEnds)), MASK_SEPARATORS);
  store<u16>(masks, i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), rowEnds)), MASK_STOPS);
}

/** Writes the masks of the whole windows of some text, and returns their end. */
function classifyWindows(from: i32, end: i32, out: i32): i32 {
  const delimiters = splat(delimiterByte);
  const quotes = splat(quote);
  // Taken from memory, these stay in registers. A constant would be built anew in each turn of the loop.
  store<u16>(out, LF | (CR << 8));
  const feeds = v128.load8_splat(out);
  const returns = v128.load8_splat(out, 1);
  let masks = out;
  for (let at = from; at + WINDOW <= end; at += WINDOW) {
    inline.always(classify(masks, v128.load(at), delimiters, quotes, feeds, returns));
    inline.always(classify(masks + 2, v128.load(at, 16), delimiters, quotes, feeds, returns));
    inline.always(classify(masks + 4, v128.load(at, 32), delimiters, quotes, feeds, returns));
    inline.always(classify(masks + 6, v128.load(at, 48), delimiters, quotes, feeds, returns));
    masks += MASK_BYTES;
  }
  return masks;
}

/** Clears the separators inside quotes, and counts the row ends. Returns the end of the windows before the first irregular quote. */
function maskQuoted(first: i32, end: i32): i32 {
  let count = 0;
  // What the last byte of the window before was: inside quotes (all bits), a byte that a quote may follow, a closing quote.
  let wasInside: u64 = 0;
  let wasSpecial: u64 = 1;
  let wasClosing: u64 = 0;
  let hasQuotes: u64 = 0;
  let masks = first;
  for (; masks < end; masks += MASK_BYTES) {
    const separators = load<u64>(masks, MASK_SEPARATORS);
    const stops = load<u64>(masks, MASK_STOPS);
    const rowEnds = separators & stops;
    const quotes = stops ^ rowEnds;
    const special = separators | stops;
    hasQuotes |= quotes;
    if (hasQuotes !== 0) {
      const inside = prefixXor(quotes) ^ wasInside;
      const closing = quotes & ~inside;
      const opensMidCell = quotes & inside & ~((special << 1) | wasSpecial);
      const closesMidCell = ((closing << 1) | wasClosing) & ~special;
      if ((opensMidCell | closesMidCell | (rowEnds & inside)) !== 0) break;
      store<u64>(masks, separators & ~inside, MASK_SEPARATORS);
      wasInside = <u64>(<i64>inside >> 63);
      wasClosing = closing >> 63;
    }
    wasSpecial = special >> 63;
    count += <i32>popcnt(rowEnds);
  }
  rowEndCount = count;
  return masks;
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

/** Lists the separators of the windows from `text` on, and returns the end of the entries. */
function listSeparators(text: i32, first: i32, end: i32): i32 {
  let to = index + ENTRY_BYTES;
  let window = text;
  for (let masks = first; masks < end; masks += MASK_BYTES) {
    const separators = load<u64>(masks, MASK_SEPARATORS);
    const next = to + <i32>popcnt(separators) * ENTRY_BYTES;
    // Most windows have up to twelve, and listing more than there are costs less than a mispredicted branch.
    let rest = listFour(to + 32, window, listFour(to + 16, window, listFour(to, window, separators)));
    for (to += 48; rest !== 0; to += 16) rest = listFour(to, window, rest);
    to = next;
    window += WINDOW;
  }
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
  const masks = index + MASKS_OFFSET;
  const masksEnd = classifyWindows(start, start + min(min(start - origin, LARGEST_SPAN), end - start), masks);
  lastEntry = findLastEntry(listSeparators(start, masks, maskQuoted(masks, masksEnd)));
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
