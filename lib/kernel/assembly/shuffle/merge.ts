// Merges sorted blocks with a tree of losers. Node 0 names the winner, and cursor i is the leaf
// `count + i`. Ties go to the lower cursor, which keeps the merge stable. A node holds the start of its
// cursor's key, which decides most matches without a look at the rows.
import * as L from '../../layout';
import { copyRow, equal, get, set } from '../bytes';
import { compareCursors } from '../host';
import { compareRows, framedSize, pointAtFrame } from './rows';
import { readRows } from './run';
import { listSorted } from './sort';

const MORE = 16;
const ALL_ONES: u64 = ~(<u64>0);
/** Above the low word of any key, and one can still be added to it. */
const SPENT: u64 = ALL_ONES - 1;
/** Rows of one cursor whose cache misses are taken together. */
const BATCH = 8;

function cursorOf(merge: i32, index: i32): i32 {
  return get(merge, L.MERGE_CURSORS) + index * L.CURSOR_BYTES;
}

function rowOf(merge: i32, index: i32): i32 {
  return get(cursorOf(merge, index), L.CURSOR_ROW);
}

/** Up to eight bytes as a number that sorts as they do. */
function wordAt(at: i32, size: i32): u64 {
  return size >= 8 ? bswap<u64>(load<u64>(at)) : bswap<u64>(load<u64>(at)) & ~(ALL_ONES >> <u64>(max(size, 0) << 3));
}

function highWord(merge: i32, row: i32): u64 {
  return row === 0 || get(merge, L.MERGE_BY_HOST) ? ALL_ONES : wordAt(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE));
}

function lowWord(merge: i32, row: i32): u64 {
  if (row === 0) return SPENT;
  if (get(merge, L.MERGE_BY_HOST)) return MORE;
  const size = get(row, L.ROW_KEY_SIZE);
  return wordAt(get(row, L.ROW_KEY) + 8, min(size - 8, 7)) | <u64>min(size, MORE);
}

/** The blocks of hundreds of runs do not stay in the cache until their turn. */
function touchRows(merge: i32, cursor: i32): void {
  const first = get(cursor, L.CURSOR_ROW);
  const end = min(first + BATCH * L.ROW_BYTES, get(cursor, L.CURSOR_END));
  let touched = 0;
  for (let row = first; row < end; row += L.ROW_BYTES) touched += get(get(row, L.ROW_KEY), 0) + get(get(row, L.ROW_KEY), 60);
  set(merge, L.MERGE_SINK, touched);
  set(cursor, L.CURSOR_TOUCHED, end);
}

function beatsInFull(merge: i32, a: i32, b: i32): bool {
  const left = rowOf(merge, a);
  const right = rowOf(merge, b);
  if (left === 0 || right === 0) return left !== 0 || (right === 0 && a < b);
  return (get(merge, L.MERGE_BY_HOST) ? compareCursors(a, b) : compareRows(left, right)) < <i32>(a < b);
}

function nodeAt(merge: i32, node: i32): i32 {
  return get(merge, L.MERGE_TREE) + node * L.NODE_BYTES;
}

function putCursor(merge: i32, node: i32, index: i32): void {
  const at = nodeAt(merge, node);
  const row = rowOf(merge, index);
  set(at, L.NODE_CURSOR, index);
  store<u64>(at, inline.always(highWord(merge, row)), L.NODE_HIGH);
  store<u64>(at, inline.always(lowWord(merge, row)), L.NODE_LOW);
}

function playBelow(merge: i32, node: i32): i32 {
  if (node >= get(merge, L.MERGE_COUNT)) return node - get(merge, L.MERGE_COUNT);
  const a = playBelow(merge, node * 2);
  const b = playBelow(merge, node * 2 + 1);
  const first = beatsInFull(merge, a, b);
  putCursor(merge, node, first ? b : a);
  return first ? a : b;
}

export function startMerge(merge: i32): void {
  putCursor(merge, 0, playBelow(merge, 1));
}

/**
 * Plays node 0 against the losers from `first` up to the root, and keeps the winner there. Returns 0, or the
 * node at which the words tie. It calls nothing, which lets the compiler keep the winner in registers.
 */
function climb(tree: i32, first: i32): i32 {
  let winner = get(tree, L.NODE_CURSOR);
  let high = load<u64>(tree, L.NODE_HIGH);
  let low = load<u64>(tree, L.NODE_LOW);
  let node = first;
  for (; node > 0; node >>= 1) {
    const at = tree + node * L.NODE_BYTES;
    const other = get(at, L.NODE_CURSOR);
    const otherHigh = load<u64>(at, L.NODE_HIGH);
    const otherLow = load<u64>(at, L.NODE_LOW);
    if (((otherHigh ^ high) | (otherLow ^ low) | ((otherLow & 0xff) ^ MORE)) === 0) break;
    // Who wins cannot be predicted, so it is worked out with no branch.
    const byLow = otherLow < low + <u64>(other < winner);
    const swap = <u64>-(<i64>(<i32>(otherHigh < high) | (<i32>(otherHigh === high) & <i32>byLow)));
    const swapHigh = (otherHigh ^ high) & swap;
    const swapLow = (otherLow ^ low) & swap;
    const swapCursor = (other ^ winner) & <i32>swap;
    store<u64>(at, otherHigh ^ swapHigh, L.NODE_HIGH);
    store<u64>(at, otherLow ^ swapLow, L.NODE_LOW);
    set(at, L.NODE_CURSOR, other ^ swapCursor);
    high ^= swapHigh;
    low ^= swapLow;
    winner ^= swapCursor;
  }
  set(tree, L.NODE_CURSOR, winner);
  store<u64>(tree, high, L.NODE_HIGH);
  store<u64>(tree, low, L.NODE_LOW);
  return node;
}

/** Finds the winner after the last one has moved on to its next row. */
function replay(merge: i32): i32 {
  const tree = get(merge, L.MERGE_TREE);
  const last = get(tree, L.NODE_CURSOR);
  inline.always(putCursor(merge, 0, last));
  let node = last + get(merge, L.MERGE_COUNT);
  while (true) {
    node = inline.always(climb(tree, node >> 1));
    const winner = get(tree, L.NODE_CURSOR);
    if (node === 0) return winner;
    const other = get(nodeAt(merge, node), L.NODE_CURSOR);
    if (!beatsInFull(merge, other, winner)) continue;
    set(tree, L.NODE_CURSOR, other);
    set(nodeAt(merge, node), L.NODE_CURSOR, winner);
  }
}

/** A cursor whose next row has the same key as its last one wins again, since every tie is settled the same way. */
function haveSameKey(a: i32, b: i32): bool {
  const size = get(a, L.ROW_KEY_SIZE);
  return size === get(b, L.ROW_KEY_SIZE) && equal(get(a, L.ROW_KEY), get(b, L.ROW_KEY), size);
}

/** Lists rows in order until `capacity`, or until the winner's block ends and must be replaced. */
export function mergeRows(merge: i32, rows: i32, capacity: i32): i32 {
  let count = 0;
  let cursor = 0;
  while (count < capacity) {
    if (cursor === 0) cursor = cursorOf(merge, inline.always(replay(merge)));
    const row = get(cursor, L.CURSOR_ROW);
    if (row === 0) break;
    const next = row + L.ROW_BYTES;
    v128.store(rows + count++ * L.ROW_BYTES, v128.load(row));
    set(cursor, L.CURSOR_ROW, next);
    if (next === get(cursor, L.CURSOR_END)) break;
    if (next >= get(cursor, L.CURSOR_TOUCHED)) touchRows(merge, cursor);
    if (get(merge, L.MERGE_BY_HOST) || !inline.always(haveSameKey(row, next))) cursor = 0;
  }
  return count;
}

function listNextRows(cursor: i32): void {
  const rows = get(cursor, L.CURSOR_ROWS);
  const arena = get(cursor, L.CURSOR_ARENA);
  let count = 0;
  if (arena === 0) {
    count = readRows(get(cursor, L.CURSOR_RUN), rows, L.CURSOR_CAPACITY);
  } else {
    const first = get(cursor, L.CURSOR_NEXT);
    count = min(get(arena, L.ARENA_COUNT) - first, L.CURSOR_CAPACITY);
    listSorted(arena, first, count, rows);
    set(cursor, L.CURSOR_NEXT, first + count);
  }
  set(cursor, L.CURSOR_ROW, count === 0 ? 0 : rows);
  set(cursor, L.CURSOR_END, rows + count * L.ROW_BYTES);
}

/** Merges runs and arenas, on any thread, until its room is full of copies. A run that fails ends early. */
export function mergeSources(merge: i32): void {
  if (!get(merge, L.MERGE_IS_STARTED)) {
    for (let index = 0; index < get(merge, L.MERGE_COUNT); index++) listNextRows(cursorOf(merge, index));
    startMerge(merge);
    set(merge, L.MERGE_IS_STARTED, 1);
  }
  let out = get(merge, L.MERGE_OUT);
  let made = get(merge, L.MERGE_ROWS);
  let cursor = 0;
  for (; made < get(merge, L.MERGE_ROWS_END); made += L.ROW_BYTES) {
    if (cursor === 0) cursor = cursorOf(merge, inline.always(replay(merge)));
    const row = get(cursor, L.CURSOR_ROW);
    if (row === 0 || framedSize(row) > get(merge, L.MERGE_OUT_END) - out) break;
    const frame = out;
    out = copyRow(frame, get(row, L.ROW_KEY) - L.FRAME_HEAD, framedSize(row));
    pointAtFrame(made, frame);
    if (row + L.ROW_BYTES === get(cursor, L.CURSOR_END)) listNextRows(cursor);
    else set(cursor, L.CURSOR_ROW, row + L.ROW_BYTES);
    const next = get(cursor, L.CURSOR_ROW);
    if (next === 0 || !inline.always(haveSameKey(made, next))) cursor = 0;
  }
  set(merge, L.MERGE_MADE, (made - get(merge, L.MERGE_ROWS)) / L.ROW_BYTES);
}
