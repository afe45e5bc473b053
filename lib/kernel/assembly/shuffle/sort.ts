// Sorts an arena's frames by key, stably: a most-significant-digit radix sort of 12-byte entries.
// An entry is a word and a frame. The word is the next seven bytes of the key, then how many are left
// (8 for more), so frames are only read again where seven bytes tie.
import * as L from '../../layout';
import { clear, compare, copyExactly, copyRow, get, set } from '../bytes';
import { writeFile } from '../host';
import { frameSize, pointAtFrame } from './rows';

/** Set in the key size of a frame that a larger one replaced. */
export const DEAD = 1 << 31;

const ENTRY_FRAME = 8;
const ENTRY_BYTES = 12;
const WORD_KEY_BYTES = 7;
const MORE: u64 = 8;
/** Below this, counting costs more than it saves. */
const FEW = 24;
/** Frames whose cache misses are taken together. */
const BATCH = 32;

let spare = 0;

/** Reads the words at `depth`, and returns the bits in which any two differ. */
function loadWords(entries: i32, end: i32, depth: i32): u64 {
  let any: u64 = 0;
  let all: u64 = ~(<u64>0);
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const frame = get(entry, ENTRY_FRAME);
    const left = min(get(frame, L.FRAME_KEY_SIZE) - depth, <i32>MORE);
    const kept = ~(~(<u64>0) >> <u64>(min(left, WORD_KEY_BYTES) << 3));
    const word = (bswap<u64>(load<u64>(frame + L.FRAME_HEAD + depth)) & kept) | <u64>left;
    store<u64>(entry, word);
    any |= word;
    all &= word;
  }
  return any ^ all;
}

function differingBits(entries: i32, end: i32): u64 {
  let differing: u64 = 0;
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) differing |= load<u64>(entry) ^ load<u64>(entries);
  return differing;
}

function isKeyAfter(a: i32, b: i32, depth: i32): bool {
  const skip = L.FRAME_HEAD + depth;
  return compare(a + skip, get(a, L.FRAME_KEY_SIZE) - depth, b + skip, get(b, L.FRAME_KEY_SIZE) - depth) > 0;
}

function insertionSort(entries: i32, end: i32, depth: i32): void {
  for (let entry = entries + ENTRY_BYTES; entry < end; entry += ENTRY_BYTES) {
    const word = load<u64>(entry);
    const frame = get(entry, ENTRY_FRAME);
    let hole = entry;
    for (; hole > entries; hole -= ENTRY_BYTES) {
      const before = load<u64>(hole - ENTRY_BYTES);
      const beforeFrame = get(hole - ENTRY_BYTES, ENTRY_FRAME);
      if (before <= word && !(before === word && (word & MORE) !== 0 && isKeyAfter(beforeFrame, frame, depth))) break;
      store<u64>(hole, before);
      set(hole, ENTRY_FRAME, beforeFrame);
    }
    store<u64>(hole, word);
    set(hole, ENTRY_FRAME, frame);
  }
}

/** Orders entries by one digit of their words, and leaves the end of each digit's range in `counts`. */
function distribute(entries: i32, end: i32, shift: u64, mask: i32, counts: i32): void {
  clear(counts, (mask + 1) << 2);
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const counter = counts + ((<i32>(load<u64>(entry) >> shift) & mask) << 2);
    store<i32>(counter, load<i32>(counter) + ENTRY_BYTES);
  }
  let offset = 0;
  for (let counter = counts; counter <= counts + (mask << 2); counter += 4) {
    const size = load<i32>(counter);
    store<i32>(counter, offset);
    offset += size;
  }
  const to = spare;
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const word = load<u64>(entry);
    const counter = counts + ((<i32>(word >> shift) & mask) << 2);
    const place = load<i32>(counter);
    store<u64>(to + place, word);
    set(to + place, ENTRY_FRAME, get(entry, ENTRY_FRAME));
    store<i32>(counter, place + ENTRY_BYTES);
  }
  copyExactly(entries, to, end - entries);
}

/** Recurses only into ranges of half the size or less, which bounds the stack and the counters. */
function sortRange(first: i32, last: i32, startDepth: i32, counts: i32): void {
  let entries = first;
  let end = last;
  let depth = startDepth;
  while (end - entries > FEW * ENTRY_BYTES) {
    let differing = differingBits(entries, end);
    // Move the words past the bytes that all these keys share.
    while ((load<u64>(entries) & MORE) !== 0 && (differing & 0xff) === 0 && clz(differing) >= 24) {
      depth += min(<i32>clz(differing) >> 3, WORD_KEY_BYTES);
      differing = loadWords(entries, end, depth);
    }
    if (differing === 0) return;
    const bits = min(31 - clz((end - entries) / ENTRY_BYTES), 12);
    const mask = (1 << bits) - 1;
    distribute(entries, end, <u64>max(64 - <i32>clz(differing) - bits, 0), mask, counts);
    const base = entries;
    const half = (end - entries) >> 1;
    let from = 0;
    end = entries;
    for (let digit = 0; digit <= mask; digit++) {
      const to = get(counts, digit << 2);
      if (to - from > half) {
        entries = base + from;
        end = base + to;
      } else if (to - from > ENTRY_BYTES) {
        sortRange(base + from, base + to, depth, counts + (4 << bits));
      }
      from = to;
    }
  }
  insertionSort(entries, end, depth);
}

function listEntries(arena: i32, entries: i32): i32 {
  let entry = entries;
  for (let frame = get(arena, L.ARENA_BASE); frame < get(arena, L.ARENA_TOP); frame += frameSize(frame) & ~DEAD) {
    if (get(frame, L.FRAME_KEY_SIZE) & DEAD) continue;
    set(entry, ENTRY_FRAME, frame);
    entry += ENTRY_BYTES;
  }
  return entry;
}

/** Sorts into the arena's reserve, over its index. Does nothing the second time. */
export function sortArena(arena: i32): void {
  if (get(arena, L.ARENA_ENTRIES) !== 0) return;
  const size = get(arena, L.ARENA_COUNT) * ENTRY_BYTES;
  const entries = get(arena, L.ARENA_LIMIT) - size;
  spare = entries - size;
  const end = listEntries(arena, entries);
  loadWords(entries, end, 0);
  sortRange(entries, end, 0, get(arena, L.ARENA_WORK));
  set(arena, L.ARENA_ENTRIES, entries);
}

function sortedFrame(arena: i32, index: i32): i32 {
  return get(get(arena, L.ARENA_ENTRIES) + index * ENTRY_BYTES, ENTRY_FRAME);
}

/** Loads the starts of the next frames together, so that their cache misses overlap. */
function touchFrames(arena: i32, first: i32): void {
  let touched = 0;
  for (let i = first; i < min(first + BATCH, get(arena, L.ARENA_COUNT)); i++) {
    const frame = sortedFrame(arena, i);
    touched += get(frame, 0) + get(frame, 60) + get(frame, 120);
  }
  set(get(arena, L.ARENA_LIMIT), 0, touched);
}

/** Lists `count` sorted frames as rows, from the `first` on. */
export function listSorted(arena: i32, first: i32, count: i32, rows: i32): void {
  for (let i = 0; i < count; i++) {
    if ((i & (BATCH - 1)) === 0) touchFrames(arena, first + i);
    pointAtFrame(rows + i * L.ROW_BYTES, sortedFrame(arena, first + i));
  }
}

/** Copies sorted frames to the work buffer until it is full, and returns the first one left. */
function gather(arena: i32, first: i32): i32 {
  const buffer = get(arena, L.ARENA_WORK);
  let to = buffer;
  let index = first;
  for (; index < get(arena, L.ARENA_COUNT); index++) {
    if ((index & (BATCH - 1)) === 0) touchFrames(arena, index);
    const frame = sortedFrame(arena, index);
    if (frameSize(frame) > buffer + L.WORK_BYTES - to) break;
    to = copyRow(to, frame, frameSize(frame));
  }
  // A frame larger than the buffer is written from where it is.
  const alone = sortedFrame(arena, first);
  const file = get(arena, L.ARENA_FILE);
  set(arena, L.ARENA_ERRNO, index === first ? writeFile(file, alone, frameSize(alone)) : writeFile(file, buffer, to - buffer));
  return max(index, first + 1);
}

/** Writes the frames to the arena's file in key order. */
export function spillArena(arena: i32): void {
  sortArena(arena);
  set(arena, L.ARENA_ERRNO, 0);
  for (let index = 0; index < get(arena, L.ARENA_COUNT) && get(arena, L.ARENA_ERRNO) === 0; ) index = gather(arena, index);
}
