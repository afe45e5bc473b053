// Finite State Entropy tables (RFC 8878, section 4.1). A state is the address of an entry.
import * as L from '../layout.ts';
import { highestBit } from './bits';

/** What a table codes. Each is also the table's place among `FSE_TABLES`. */
export const LITERAL_LENGTHS = 0;
export const OFFSETS = 1;
export const MATCH_LENGTHS = 2;
export const HUFFMAN_WEIGHTS = 3;

/** An entry: the least value of its symbol, the bits to add to that, and the bits to add to the 16-bit index of the next state. */
export const BASE = 0;
export const EXTRA_BITS = 4;
export const STATE_BITS = 5;
export const NEXT_STATE = 6;
export const ENTRY_BYTES = 8;

const LARGEST_SYMBOL = memory.data<u8>([35, 31, 52, 12]);
const LARGEST_LOG = memory.data<u8>([9, 8, 9, 6]);

/** The extra bits of the lengths that have any: from code 16 for literals, and from code 32 for matches. */
const LITERAL_LENGTH_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
const MATCH_LENGTH_BITS = memory.data<u8>([1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);

/** The predefined distributions. A count of -1 stands for less than one. */
const LITERAL_LENGTH_COUNTS = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1, -1, -1, -1, -1,
]);
const OFFSET_COUNTS = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);
const MATCH_LENGTH_COUNTS = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);

export function tableOf(state: i32, kind: i32): i32 {
  return state + L.FSE_TABLES + kind * L.FSE_TABLE_BYTES;
}

/** The codes below `firstRange` are lengths from `least` on. Each later one is a range that starts where the last ended. */
function setLength(entry: i32, symbol: i32, least: i32, firstRange: i32, rangeBits: usize): void {
  let base = least + min(symbol, firstRange);
  for (let range = 0; range < symbol - firstRange; range++) base += 1 << (<i32>load<u8>(rangeBits + range));
  store<i32>(entry, base, BASE);
  store<u8>(entry, symbol < firstRange ? 0 : load<u8>(rangeBits + symbol - firstRange), EXTRA_BITS);
}

function setSymbol(entry: i32, kind: i32, symbol: i32): void {
  if (kind === LITERAL_LENGTHS) {
    setLength(entry, symbol, 0, 16, LITERAL_LENGTH_BITS);
  } else if (kind === MATCH_LENGTHS) {
    setLength(entry, symbol, 3, 32, MATCH_LENGTH_BITS);
  } else {
    store<i32>(entry, kind === OFFSETS ? 1 << symbol : symbol, BASE);
    store<u8>(entry, symbol, EXTRA_BITS);
  }
}

/** Gives each entry a symbol, in its `BASE`. Symbols of less than one go last, and their counts become one. */
function spreadSymbols(entries: i32, counts: i32, symbols: i32, size: i32): void {
  let free = size;
  for (let symbol = 0; symbol < symbols; symbol++) {
    if (load<i16>(counts + 2 * symbol) < 0) store<i32>(entries + --free * ENTRY_BYTES, symbol, BASE);
  }
  const step = (size >> 1) + (size >> 3) + 3;
  let index = 0;
  for (let symbol = 0; symbol < symbols; symbol++) {
    const count = <i32>load<i16>(counts + 2 * symbol);
    if (count < 0) store<i16>(counts + 2 * symbol, 1);
    for (let placed = 0; placed < count; placed++) {
      store<i32>(entries + index * ENTRY_BYTES, symbol, BASE);
      do index = (index + step) & (size - 1);
      while (index >= free);
    }
  }
}

/** Builds a table from the state's `COUNTS`, which must add up to its size, and spoils them. */
function buildTable(state: i32, kind: i32, symbols: i32, log: i32): void {
  const entries = tableOf(state, kind) + L.FSE_ENTRIES;
  const counts = state + L.COUNTS;
  const size = 1 << log;
  spreadSymbols(entries, counts, symbols, size);
  for (let entry = entries; entry < entries + size * ENTRY_BYTES; entry += ENTRY_BYTES) {
    const symbol = load<i32>(entry, BASE);
    const number = <i32>load<i16>(counts + 2 * symbol);
    const bits = log - highestBit(number);
    store<i16>(counts + 2 * symbol, number + 1);
    store<u8>(entry, bits, STATE_BITS);
    store<u16>(entry, (number << bits) - size, NEXT_STATE);
    setSymbol(entry, kind, symbol);
  }
  store<i32>(tableOf(state, kind), log);
}

function buildFrom(state: i32, kind: i32, counts: usize, symbols: i32, log: i32): void {
  memory.copy(state + L.COUNTS, counts, 2 * symbols);
  buildTable(state, kind, symbols, log);
}

export function usePredefinedTable(state: i32, kind: i32): void {
  if (kind === LITERAL_LENGTHS) buildFrom(state, kind, LITERAL_LENGTH_COUNTS, 36, 6);
  else if (kind === OFFSETS) buildFrom(state, kind, OFFSET_COUNTS, 29, 5);
  else buildFrom(state, kind, MATCH_LENGTH_COUNTS, 53, 6);
}

/** Makes a table that gives one symbol and reads no bits. Returns false if there is no such symbol. */
export function useOneSymbol(state: i32, kind: i32, symbol: i32): bool {
  if (symbol > <i32>load<u8>(LARGEST_SYMBOL + kind)) return false;
  const table = tableOf(state, kind);
  store<i32>(table, 0);
  store<u64>(table + L.FSE_ENTRIES, 0);
  setSymbol(table + L.FSE_ENTRIES, kind, symbol);
  return true;
}

/** Unlike the streams that it codes, a table's description is read forward. */
function bitsAt(from: i32, position: i32, count: i32): i32 {
  return (load<i32>(from + (position >> 3)) >>> (position & 7)) & ((1 << count) - 1);
}

/** Builds the table that is described at `from`. Returns where the description ends, or 0 if it is damaged. */
export function readTable(state: i32, kind: i32, from: i32, end: i32): i32 {
  const log = bitsAt(from, 0, 4) + 5;
  if (log > <i32>load<u8>(LARGEST_LOG + kind)) return 0;
  const largest = <i32>load<u8>(LARGEST_SYMBOL + kind);
  memory.fill(state + L.COUNTS, 0, 2 * (largest + 1));
  let position = 4;
  let symbol = 0;
  for (let left = 1 << log; left > 0; ) {
    if (symbol > largest) return 0;
    // A count is stored plus one, and the smallest values take a bit less than the rest.
    const bits = highestBit(left + 1);
    const shortValues = (2 << bits) - 2 - left;
    let value = bitsAt(from, position, bits);
    position += bits;
    if (value >= shortValues && bitsAt(from, position++, 1) === 1) value += (1 << bits) - shortValues;
    store<i16>(state + L.COUNTS + 2 * symbol++, value - 1);
    left -= abs(value - 1);
    // After a count of zero, fields of two bits say how many more zeros follow.
    for (let zeros = value === 1 ? 3 : 0; zeros === 3 && symbol <= largest; position += 2) {
      zeros = bitsAt(from, position, 2);
      symbol += zeros;
    }
  }
  const next = from + ((position + 7) >> 3);
  if (next > end) return 0;
  buildTable(state, kind, symbol, log);
  return next;
}

/** The state that follows an entry, given the bits that were read for it. */
export function nextState(entries: i32, entry: i32, bits: i32): i32 {
  return entries + (<i32>load<u16>(entry, NEXT_STATE) + bits) * ENTRY_BYTES;
}
