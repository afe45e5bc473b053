// Huffman-coded literals (RFC 8878, section 4.2).
import * as L from '../layout.ts';
import { highestBit, loadBits, startPosition, topBits } from './bits';
import { BASE, ENTRY_BYTES, HUFFMAN_WEIGHTS, nextState, readTable, STATE_BITS, tableOf } from './fse';

/** The table is indexed by this many bits, the most that a code has. An entry is the length of its code, then its literal. */
const LONGEST_CODE = 11;
/** How many of the longest codes one load of bits holds. */
const CODES_PER_LOAD = 5;
const MOST_WEIGHTS = 255;

/** Decodes weights that two FSE states give in turn. Returns how many there are, or 0 if they are damaged. */
function decodeWeights(state: i32, start: i32, end: i32): i32 {
  const from = readTable(state, HUFFMAN_WEIGHTS, start, end);
  if (from === 0) return 0;
  const log = load<i32>(tableOf(state, HUFFMAN_WEIGHTS));
  const entries = tableOf(state, HUFFMAN_WEIGHTS) + L.FSE_ENTRIES;
  let position = startPosition(from, end) - 2 * log;
  if (position < 0) return 0;
  let entry = entries + topBits(loadBits(from, position + 2 * log), log) * ENTRY_BYTES;
  let other = entries + topBits(loadBits(from, position + log), log) * ENTRY_BYTES;
  for (let count = 0; count + 2 <= MOST_WEIGHTS; count++) {
    store<u8>(state + L.WEIGHTS + count, load<i32>(entry, BASE));
    const bits = <i32>load<u8>(entry, STATE_BITS);
    if (bits > position) {
      store<u8>(state + L.WEIGHTS + count + 1, load<i32>(other, BASE));
      return count + 2;
    }
    const next = nextState(entries, entry, topBits(loadBits(from, position), bits));
    position -= bits;
    entry = other;
    other = next;
  }
  return 0;
}

function unpackWeights(state: i32, from: i32, count: i32): i32 {
  for (let index = 0; index < count; index++) {
    const pair = <i32>load<u8>(from + (index >> 1));
    store<u8>(state + L.WEIGHTS + index, index & 1 ? pair & 15 : pair >> 4);
  }
  return count;
}

/** Builds the table from `count` weights. The weight of one more literal is whatever completes the code. */
function buildTable(state: i32, count: i32): bool {
  const weights = state + L.WEIGHTS;
  let total = 0;
  for (let literal = 0; literal < count; literal++) total += (1 << (<i32>load<u8>(weights + literal))) >> 1;
  const longest = highestBit(total) + 1;
  const missing = (1 << longest) - total;
  if (total === 0 || longest > LONGEST_CODE || popcnt<i32>(missing) !== 1) return false;
  store<u8>(weights + count, highestBit(missing) + 1);
  let entry = state + L.HUFFMAN_TABLE;
  for (let weight = 1; weight <= longest; weight++) {
    const length = longest + 1 - weight;
    for (let literal = 0; literal <= count; literal++) {
      if (<i32>load<u8>(weights + literal) !== weight) continue;
      for (const end = entry + (2 << (LONGEST_CODE - length)); entry < end; entry += 2)
        store<u16>(entry, length | (literal << 8));
    }
  }
  return true;
}

/** Builds the table that is described at `from`. Returns where the description ends, or 0 if it is damaged. */
export function readHuffmanTable(state: i32, from: i32, end: i32): i32 {
  const header = <i32>load<u8>(from);
  const isPacked = header >= 128;
  const next = from + 1 + (isPacked ? (header - 126) >> 1 : header);
  if (next > end) return 0;
  const count = isPacked ? unpackWeights(state, from + 1, header - 127) : decodeWeights(state, from + 1, next);
  return buildTable(state, count) ? next : 0;
}

/** Writes the literal whose code is at the top of `bits`, and returns the length of that code. */
function decodeLiteral(table: i32, bits: u64, to: i32): i32 {
  const entry = table + 2 * <i32>(bits >> (64 - LONGEST_CODE));
  store<u8>(to, load<u8>(entry, 1));
  return <i32>load<u8>(entry);
}

/** Decodes a stream from `position` on. Returns whether it ends with its last literal. */
export function decodeStream(table: i32, from: i32, position: i32, to: i32, end: i32): bool {
  for (; to < end && position >= 0; to++) position -= decodeLiteral(table, loadBits(from, position), to);
  return position === 0 && to === end;
}

/** Decodes two neighbouring streams side by side, since each code has to wait for the one before. The second is no longer. */
function decodePair(table: i32, first: i32, second: i32, end: i32, to: i32, firstSize: i32, secondSize: i32): bool {
  let firstPosition = startPosition(first, second);
  let secondPosition = startPosition(second, end);
  let at = to;
  while (at + CODES_PER_LOAD <= to + secondSize && (firstPosition | secondPosition) >= 0) {
    let firstBits = loadBits(first, firstPosition);
    let secondBits = loadBits(second, secondPosition);
    for (const stop = at + CODES_PER_LOAD; at < stop; at++) {
      const firstLength = decodeLiteral(table, firstBits, at);
      const secondLength = decodeLiteral(table, secondBits, at + firstSize);
      firstBits <<= <u64>firstLength;
      secondBits <<= <u64>secondLength;
      firstPosition -= firstLength;
      secondPosition -= secondLength;
    }
  }
  return (
    decodeStream(table, first, firstPosition, at, to + firstSize) &&
    decodeStream(table, second, secondPosition, at + firstSize, to + firstSize + secondSize)
  );
}

/** Decodes `size` literals from four streams, which follow the 16-bit sizes of the first three. */
export function decodeFourStreams(table: i32, from: i32, end: i32, to: i32, size: i32): bool {
  const first = from + 6;
  const second = first + <i32>load<u16>(from);
  const third = second + <i32>load<u16>(from, 2);
  const fourth = third + <i32>load<u16>(from, 4);
  const quarter = (size + 3) >> 2;
  if (fourth > end || 3 * quarter > size) return false;
  return (
    decodePair(table, first, second, third, to, quarter, quarter) &&
    decodePair(table, third, fourth, end, to + 2 * quarter, quarter, size - 3 * quarter)
  );
}
