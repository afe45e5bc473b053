// Sorts an arena's frames by key, stably: a most-significant-digit radix sort of 12-byte entries.
//
// An entry is a word and a frame. Reading a frame is a cache miss, so a word holds as much of the key as it can. It is made
// from a window of the next 15 bytes, of which it keeps the first seven in which the keys differ. Its last byte is the
// number of bytes that the key has left, or MORE if the key goes on beyond what the word stands for.
import * as L from '../../layout';
import { clear, compare, copyExactly, copyRow, get, set, splat } from '../bytes';
import { appendToRun } from '../host';
import { frameSize, pointAtFrame, touchBytes } from './rows';

/** Set in the key size of a frame that a larger one replaced. */
export const DEAD = 1 << 31;

const ENTRY_FRAME = 8;
const ENTRY_BYTES = 12;
const WINDOW_BYTES = 15;
const WORD_KEY_BYTES = 7;
const MORE = 16;
const SIZE_MASK: u64 = 0xff;
/** A swizzle makes a zero of this lane. */
const NO_LANE = 16;
/** Below this, counting costs more than it saves. */
const FEW = 24;
/** Frames whose cache misses are taken together, and bytes of frames that lie end to end. */
const BATCH = 32;
const BATCH_BYTES = 4096;

/** Room for as many entries as are being sorted. */
let spare = 0;

/** The next bytes of a frame's key, padded with zeros, and in the last lane how many are left, or MORE. */
function windowOf(frame: i32, depth: i32): v128 {
  const left = min(get(frame, L.FRAME_KEY_SIZE) - depth, MORE);
  const isInKey = i8x16.gt_s(splat(left), i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15));
  return i8x16.replace_lane(v128.and(v128.load(frame + L.FRAME_HEAD + depth), isInKey), <u8>WINDOW_BYTES, <i8>left);
}

/** Until `packWords`, half of a window waits in its entry and half in the spare room, `distance` away. */
function holdWindow(entry: i32, distance: i32, window: v128): void {
  store<u64>(entry, i64x2.extract_lane(window, 0));
  store<u64>(entry + distance, i64x2.extract_lane(window, 1));
}

/** Makes words of the windows, given the bits in which those differ. Returns how many key bytes a word stands for. */
function packWords(entries: i32, end: i32, differing: v128): i32 {
  let lanes = ~i8x16.bitmask(i8x16.eq(differing, splat(0))) & ((1 << WINDOW_BYTES) - 1);
  let order: u64 = 0;
  for (let i = 0; i < WORD_KEY_BYTES; i++) {
    order = (order << 8) | <u64>(lanes === 0 ? NO_LANE : ctz(lanes));
    lanes &= lanes - 1;
  }
  const chosen = i64x2.splat((order << 8) | WINDOW_BYTES);
  const covered = min(ctz(lanes), WINDOW_BYTES);
  const distance = spare - entries;
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const word = <u64>i64x2.extract_lane(i8x16.swizzle(i64x2(load<i64>(entry), load<i64>(entry + distance)), chosen), 0);
    store<u64>(entry, select<u64>((word & ~SIZE_MASK) | MORE, word, <i32>(word & SIZE_MASK) > covered));
  }
  return covered;
}

/** Makes the words of the key bytes from `depth` on. Returns the depth after them. */
function loadWords(entries: i32, end: i32, depth: i32): i32 {
  const first = windowOf(get(entries, ENTRY_FRAME), depth);
  const distance = spare - entries;
  let differing = splat(0);
  for (let entry = entries; entry < end; entry += ENTRY_BYTES) {
    const window = windowOf(get(entry, ENTRY_FRAME), depth);
    holdWindow(entry, distance, window);
    differing = v128.or(differing, v128.xor(window, first));
  }
  return depth + packWords(entries, end, differing);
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

/** `depth` is that of the key bytes which come after the words, here and in `sortRange`. */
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
    while (differing === 0 && (load<u64>(entries) & MORE) !== 0) {
      depth = loadWords(entries, end, depth);
      differing = differingBits(entries, end);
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

/** Makes an entry for each frame, and returns what `loadWords` would. */
function listEntries(arena: i32, entries: i32): i32 {
  const top = get(arena, L.ARENA_TOP);
  const distance = spare - entries;
  let any = splat(0);
  let all = splat(-1);
  let entry = entries;
  let touched = 0;
  for (let frame = get(arena, L.ARENA_BASE); frame < top; frame += frameSize(frame) & ~DEAD) {
    if (frame >= touched) {
      touched = frame + min(BATCH_BYTES, top - frame);
      set(arena, L.ARENA_SINK, touchBytes(frame, touched));
    }
    if (get(frame, L.FRAME_KEY_SIZE) & DEAD) continue;
    const window = windowOf(frame, 0);
    holdWindow(entry, distance, window);
    any = v128.or(any, window);
    all = v128.and(all, window);
    set(entry, ENTRY_FRAME, frame);
    entry += ENTRY_BYTES;
  }
  return packWords(entries, entry, v128.xor(any, all));
}

/** Sorts into the arena's reserve, over its index. Does nothing the second time. */
export function sortArena(arena: i32): void {
  if (get(arena, L.ARENA_ENTRIES) !== 0) return;
  const size = get(arena, L.ARENA_COUNT) * ENTRY_BYTES;
  const entries = get(arena, L.ARENA_LIMIT) - size;
  spare = entries - size;
  sortRange(entries, entries + size, listEntries(arena, entries), get(arena, L.ARENA_WORK));
  set(arena, L.ARENA_ENTRIES, entries);
}

function sortedFrame(arena: i32, index: i32): i32 {
  return get(get(arena, L.ARENA_ENTRIES) + index * ENTRY_BYTES, ENTRY_FRAME);
}

/** Loads the starts of the next frames together, so that their cache misses overlap. */
function touchFrames(arena: i32, first: i32, last: i32): void {
  let touched = 0;
  for (let i = first; i < min(first + BATCH, last); i++) {
    const frame = sortedFrame(arena, i);
    touched += get(frame, 0) + get(frame, 60) + get(frame, 120);
  }
  set(get(arena, L.ARENA_LIMIT), 0, touched);
}

/** Lists `count` sorted frames as rows, from the `first` on. */
export function listSorted(arena: i32, first: i32, count: i32, rows: i32): void {
  for (let i = 0; i < count; i++) {
    if ((i & (BATCH - 1)) === 0) touchFrames(arena, first + i, first + count);
    pointAtFrame(rows + i * L.ROW_BYTES, sortedFrame(arena, first + i));
  }
}

/** Copies sorted frames to the work buffer until it is full, and returns the first one left. */
function gather(arena: i32, first: i32): i32 {
  const buffer = get(arena, L.ARENA_WORK);
  let to = buffer;
  let index = first;
  for (; index < get(arena, L.ARENA_COUNT); index++) {
    if ((index & (BATCH - 1)) === 0) touchFrames(arena, index, get(arena, L.ARENA_COUNT));
    const frame = sortedFrame(arena, index);
    if (frameSize(frame) > buffer + L.WORK_BYTES - to) break;
    to = copyRow(to, frame, frameSize(frame));
  }
  // A frame larger than the buffer is written from where it is.
  const alone = sortedFrame(arena, first);
  if (index === first) appendToRun(get(arena, L.ARENA_RUN), alone, frameSize(alone));
  else appendToRun(get(arena, L.ARENA_RUN), buffer, to - buffer);
  return max(index, first + 1);
}

/** Writes the frames to the arena's run in key order. */
export function spillArena(arena: i32): void {
  sortArena(arena);
  const run = get(arena, L.ARENA_RUN);
  for (let index = 0; index < get(arena, L.ARENA_COUNT) && get(run, L.RUN_ERRNO) === 0; ) index = gather(arena, index);
}
