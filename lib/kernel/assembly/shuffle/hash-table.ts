// Adds frames to an arena, and finds them through its hash index: open addressing over 8-byte slots of
// a hash and a frame, at the top of the arena, never more than half full.
import * as L from '../../layout';
import { clear, copy, equal, get, set } from '../bytes';
import { tableHash } from '../keys/hash';
import { framedSize, frameSize, putFrame } from './rows';

const SLOT_HASH = 0;
export const SLOT_FRAME = 4;
/** Rows whose cache misses are taken together. */
export const BATCH = 64;
/** Below this an index and its frames stay in the cache anyway. */
const CACHED_SLOTS = 1 << 12;
const CACHE_LINE = 64;
const SPARSE_SLOTS = 1 << 12;

function slotsOf(arena: i32): i32 {
  return get(arena, L.ARENA_LIMIT) - get(arena, L.ARENA_SLOTS) * L.SLOT_BYTES;
}

/** What one more frame may take. An index makes way for a sort, so they share their room. */
export function roomIn(arena: i32): i32 {
  const reserved = max((get(arena, L.ARENA_COUNT) + 1) * get(arena, L.ARENA_RESERVE), get(arena, L.ARENA_SLOTS) * L.SLOT_BYTES);
  return get(arena, L.ARENA_LIMIT) - get(arena, L.ARENA_TOP) - reserved - get(arena, L.ARENA_EXTRA) - 2 * L.SLACK;
}

/** Copies a row into the arena, with its extra bytes cleared. Returns the frame, or 0 if it is full. */
export function append(arena: i32, row: i32): i32 {
  if (framedSize(row) > roomIn(arena)) return 0;
  const frame = get(arena, L.ARENA_TOP);
  const end = putFrame(frame, row);
  const extra = get(arena, L.ARENA_EXTRA);
  if (extra > 0) clear(end, extra);
  set(arena, L.ARENA_TOP, end + extra);
  set(arena, L.ARENA_LARGEST, max(get(arena, L.ARENA_LARGEST), end - frame));
  set(arena, L.ARENA_COUNT, get(arena, L.ARENA_COUNT) + 1);
  return frame;
}

export function appendRows(arena: i32, rows: i32, count: i32): i32 {
  let done = 0;
  while (done < count && append(arena, rows + done * L.ROW_BYTES) !== 0) done++;
  return done;
}

export function extraOf(frame: i32): i32 {
  return frame + frameSize(frame);
}

/** Empties the arena and gives it an index of `slots` slots, a power of two or 0. */
export function resetArena(arena: i32, slots: i32): void {
  set(arena, L.ARENA_TOP, get(arena, L.ARENA_BASE));
  set(arena, L.ARENA_COUNT, 0);
  set(arena, L.ARENA_KEYS, 0);
  set(arena, L.ARENA_ENTRIES, 0);
  set(arena, L.ARENA_SLOTS, slots);
  clear(slotsOf(arena), slots * L.SLOT_BYTES);
}

/** The slot that holds the key, or the empty one where it would go. `size` includes the trimmed bytes. */
export function findSlot(arena: i32, key: i32, size: i32, hash: i32): i32 {
  const slots = slotsOf(arena);
  const mask = get(arena, L.ARENA_SLOTS) - 1;
  let index = hash & mask;
  while (true) {
    const slot = slots + index * L.SLOT_BYTES;
    const frame = get(slot, SLOT_FRAME);
    if (frame === 0) return slot;
    if (get(slot, SLOT_HASH) === hash && get(frame, L.FRAME_KEY_SIZE) === size) {
      if (equal(frame + L.FRAME_HEAD, key, size - get(arena, L.ARENA_TRIM))) return slot;
    }
    index = (index + 1) & mask;
  }
}

/** Doubles the index. The old one waits in the free room meanwhile. */
function grow(arena: i32): bool {
  const count = get(arena, L.ARENA_SLOTS);
  const size = count * L.SLOT_BYTES;
  const old = get(arena, L.ARENA_LIMIT) - 3 * size - L.SLACK;
  if (old < get(arena, L.ARENA_TOP)) return false;
  copy(old, slotsOf(arena), size);
  set(arena, L.ARENA_SLOTS, count * 2);
  const slots = slotsOf(arena);
  const mask = count * 2 - 1;
  clear(slots, size * 2);
  for (let slot = old; slot < old + size; slot += L.SLOT_BYTES) {
    if (get(slot, SLOT_FRAME) === 0) continue;
    let index = get(slot, SLOT_HASH) & mask;
    while (get(slots + index * L.SLOT_BYTES, SLOT_FRAME) !== 0) index = (index + 1) & mask;
    store<u64>(slots + index * L.SLOT_BYTES, load<u64>(slot));
  }
  return true;
}

/** Adds a row whose key is new, given the empty slot found for it. Returns its frame, or 0 if full. */
export function insert(arena: i32, row: i32, hash: i32, emptySlot: i32): i32 {
  let slot = emptySlot;
  const keys = get(arena, L.ARENA_KEYS);
  const slots = get(arena, L.ARENA_SLOTS);
  // A small index is kept sparse: what a collision costs there is a mispredicted branch.
  if (keys * 2 >= slots || (keys * 16 >= slots && slots < SPARSE_SLOTS)) {
    if (grow(arena)) slot = findSlot(arena, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), hash);
    else if (keys * 2 >= slots) return 0;
  }
  const frame = append(arena, row);
  if (frame === 0) return 0;
  set(slot, SLOT_HASH, hash);
  set(slot, SLOT_FRAME, frame);
  set(arena, L.ARENA_KEYS, get(arena, L.ARENA_KEYS) + 1);
  return frame;
}

/** The same, without the row's value. */
export function insertKey(arena: i32, row: i32, hash: i32, emptySlot: i32): i32 {
  const bare = get(arena, L.ARENA_WORK) + (L.WORK_BYTES >> 1);
  copy(bare, row, L.ROW_BYTES);
  set(bare, L.ROW_VALUE_SIZE, 0);
  return insert(arena, bare, hash, emptySlot);
}

/**
 * Brings the slots and frames of up to `BATCH` hashes into the cache, and overwrites the word after that many.
 * WebAssembly cannot prefetch, but loads that do not depend on each other overlap just as well.
 */
export function touchSlots(arena: i32, hashes: i32, count: i32): void {
  const slots = slotsOf(arena);
  const mask = get(arena, L.ARENA_SLOTS) - 1;
  if (mask < CACHED_SLOTS) return;
  const far = min(max(get(arena, L.ARENA_LARGEST) - 4, 0), CACHE_LINE);
  let touched = 0;
  for (let i = 0; i < count; i++) touched += get(slots + (get(hashes, i << 2) & mask) * L.SLOT_BYTES, SLOT_FRAME);
  for (let i = 0; i < count; i++) {
    const hash = get(hashes, i << 2);
    const slot = slots + (hash & mask) * L.SLOT_BYTES;
    const next = slots + ((hash + 1) & mask) * L.SLOT_BYTES;
    const likely = select(slot, next, get(slot, SLOT_HASH) === hash);
    const frame = get(likely, SLOT_FRAME) & -(<i32>(get(likely, SLOT_HASH) === hash));
    touched += get(frame, 0) + get(frame, far);
  }
  set(hashes, BATCH << 2, touched);
}

function hashBatch(arena: i32, rows: i32, count: i32): void {
  const hashes = get(arena, L.ARENA_WORK);
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    set(hashes, i << 2, tableHash(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE) - get(arena, L.ARENA_TRIM)));
  }
  touchSlots(arena, hashes, count);
}

/** The hash of row `index`. Rows must be asked for in order, from the first. */
export function hashAt(arena: i32, rows: i32, count: i32, index: i32): i32 {
  if ((index & (BATCH - 1)) === 0) hashBatch(arena, rows + index * L.ROW_BYTES, min(BATCH, count - index));
  return get(get(arena, L.ARENA_WORK), (index & (BATCH - 1)) << 2);
}

export function slotOfRow(arena: i32, row: i32, hash: i32): i32 {
  return findSlot(arena, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), hash);
}
