// The second section of a compressed block. Each sequence gives some literals and then a match, which is a copy of earlier
// output (RFC 8878, sections 3.1.1.3.2 to 3.1.1.5).
import * as L from '../layout.ts';
import { copyWide, loadBits, startPosition, topBits, WIDE } from './bits';
import {
  BASE,
  ENTRY_BYTES,
  EXTRA_BITS,
  LITERAL_LENGTHS,
  MATCH_LENGTHS,
  nextState,
  OFFSETS,
  readTable,
  STATE_BITS,
  tableOf,
  useOneSymbol,
  usePredefinedTable,
} from './fse';

/** How a table is given. The last mode keeps the table of an earlier block. */
const PREDEFINED = 0;
const ONE_SYMBOL = 1;
const DESCRIBED = 2;
const RESERVED_MODE_BITS = 3;

/** Offset values up to this stand for a recent offset. A larger one is a new offset plus this. */
const RECENT_VALUES = 3;
/** One load has room for the 26 bits of the three next states, and for this many extra bits. */
const EXTRA_BITS_PER_LOAD = 30;

/** Returns where the three tables end, or 0 if one is damaged. */
function readTables(state: i32, from: i32, end: i32): i32 {
  const modes = <i32>load<u8>(from);
  let at = modes & RESERVED_MODE_BITS ? 0 : from + 1;
  for (let kind = LITERAL_LENGTHS; kind <= MATCH_LENGTHS && at !== 0; kind++) {
    const mode = (modes >> (6 - 2 * kind)) & 3;
    if (mode === PREDEFINED) usePredefinedTable(state, kind);
    else if (mode === ONE_SYMBOL) at = useOneSymbol(state, kind, load<u8>(at)) ? at + 1 : 0;
    else if (mode === DESCRIBED) at = readTable(state, kind, at, end);
    else if (load<i32>(tableOf(state, kind)) < 0) at = 0;
  }
  return at;
}

/** A match may overlap its own output, which then repeats. Once some is written, a multiple of the offset gives the same. */
function copyMatch(to: i32, offset: i32, size: i32): void {
  const head = min(size, 2 * WIDE);
  for (let at = 0; at < head; at++) store<u8>(to + at, load<u8>(to + at - offset));
  const distance = offset >= WIDE ? offset : head - (head % offset);
  if (size > head) copyWide(to + head, to + head - distance, size - head);
}

/** Copies a match that is very near, or that starts before this lap of the ring. Returns false if the frame has no such output. */
function copyOddMatch(state: i32, to: i32, offset: i32, size: i32): bool {
  if (offset <= 0 || offset > load<i32>(state, L.WINDOW)) return false;
  const back = max(offset - (to - load<i32>(state, L.LAP_START)), 0);
  const lapEnd = load<i32>(state, L.LAST_LAP_END);
  if (back > lapEnd - load<i32>(state, L.LAST_LAP_START)) return false;
  if (back > 0) copyWide(to, lapEnd - back, min(back, size));
  if (size > back) copyMatch(to + back, offset, size - back);
  return true;
}

/** Resolves an offset value, and moves its offset to the front of the recent ones. */
function resolveOffset(state: i32, value: i32, hasLiterals: bool): i32 {
  const recent = state + L.RECENT_OFFSETS;
  const latest = load<i32>(recent);
  let offset = value - RECENT_VALUES;
  let index = 2;
  if (<u32>value <= <u32>RECENT_VALUES) {
    index = value - <i32>hasLiterals;
    if (index === 0) return latest;
    offset = index === 3 ? latest - 1 : load<i32>(recent + 4 * index);
  }
  if (index > 1) store<i32>(recent, load<i32>(recent, 4), 8);
  store<i32>(recent, latest, 4);
  store<i32>(recent, offset);
  return offset;
}

function entriesOf(state: i32, kind: i32): i32 {
  return tableOf(state, kind) + L.FSE_ENTRIES;
}

function firstState(state: i32, kind: i32, from: i32, position: i32): i32 {
  return entriesOf(state, kind) + topBits(loadBits(from, position), load<i32>(tableOf(state, kind))) * ENTRY_BYTES;
}

/** Decodes and carries out `count` sequences. Returns the end of their output, or 0 if they are damaged. */
function runSequences(state: i32, from: i32, end: i32, count: i32, to: i32): i32 {
  let position = startPosition(from, end);
  let literalState = firstState(state, LITERAL_LENGTHS, from, position);
  position -= load<i32>(tableOf(state, LITERAL_LENGTHS));
  let offsetState = firstState(state, OFFSETS, from, position);
  position -= load<i32>(tableOf(state, OFFSETS));
  let matchState = firstState(state, MATCH_LENGTHS, from, position);
  position -= load<i32>(tableOf(state, MATCH_LENGTHS));
  const limit = to + L.LARGEST_BLOCK;
  let literals = load<i32>(state, L.LITERALS);

  // The steps are written out in one loop because they share the bits and their position, which must stay in registers.
  for (; count > 0; count--) {
    if (position < 0) return 0;
    const offsetBits = <i32>load<u8>(offsetState, EXTRA_BITS);
    const matchBits = <i32>load<u8>(matchState, EXTRA_BITS);
    const literalBits = <i32>load<u8>(literalState, EXTRA_BITS);
    let bits = loadBits(from, position);
    const offsetValue = load<i32>(offsetState, BASE) + topBits(bits, offsetBits);
    bits <<= <u64>offsetBits;
    position -= offsetBits;
    let matchSize = load<i32>(matchState, BASE);
    let literalSize = load<i32>(literalState, BASE);
    if (matchBits + literalBits > 0 || offsetBits > EXTRA_BITS_PER_LOAD) {
      matchSize += topBits(bits, matchBits);
      position -= matchBits;
      bits = loadBits(from, position);
      literalSize += topBits(bits, literalBits);
      bits <<= <u64>literalBits;
      position -= literalBits;
    }

    if (count > 1) {
      const forLiteral = <i32>load<u8>(literalState, STATE_BITS);
      const forMatch = <i32>load<u8>(matchState, STATE_BITS);
      const forOffset = <i32>load<u8>(offsetState, STATE_BITS);
      literalState = nextState(entriesOf(state, LITERAL_LENGTHS), literalState, topBits(bits, forLiteral));
      bits <<= <u64>forLiteral;
      matchState = nextState(entriesOf(state, MATCH_LENGTHS), matchState, topBits(bits, forMatch));
      bits <<= <u64>forMatch;
      offsetState = nextState(entriesOf(state, OFFSETS), offsetState, topBits(bits, forOffset));
      position -= forLiteral + forMatch + forOffset;
    }

    if (literals + literalSize > load<i32>(state, L.LITERALS_END) || to + literalSize + matchSize > limit) return 0;
    copyWide(to, literals, literalSize);
    literals += literalSize;
    to += literalSize;
    const offset = resolveOffset(state, offsetValue, literalSize > 0);
    const isInLap = <u32>offset <= <u32>(to - load<i32>(state, L.LAP_START));
    if (isInLap && offset >= WIDE) copyWide(to, to - offset, matchSize);
    else if (!copyOddMatch(state, to, offset, matchSize)) return 0;
    to += matchSize;
  }
  store<i32>(state, literals, L.LITERALS);
  return position === 0 ? to : 0;
}

/** Writes a block's output at `start`, from its sequences and its literals. Returns the end, or 0 if the block is damaged. */
export function decodeSequences(state: i32, from: i32, end: i32, start: i32): i32 {
  let count = <i32>load<u8>(from);
  let at = from + 1;
  if (count === 255) {
    count = <i32>load<u16>(at) + 0x7f00;
    at += 2;
  } else if (count >= 128) {
    count = ((count - 128) << 8) + <i32>load<u8>(at++);
  }
  let to = start;
  if (count > 0) {
    at = readTables(state, at, end);
    to = at === 0 ? 0 : runSequences(state, at, end, count, start);
  } else if (at !== end) {
    return 0;
  }
  const literals = load<i32>(state, L.LITERALS);
  const left = load<i32>(state, L.LITERALS_END) - literals;
  if (to === 0 || to + left > start + L.LARGEST_BLOCK) return 0;
  copyWide(to, literals, left);
  return to + left;
}
