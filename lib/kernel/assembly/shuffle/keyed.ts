// What combiners, joins and `distinct` do with a block and a hash table. A pass that can fill the arena
// returns how many rows it took.
import * as L from '../../layout';
import { merge, mergeInPlace } from '../aggregate/state';
import { copyExactly, get, set } from '../bytes';
import { steps, stepsEnd, useProgram } from '../scan/program';
import { append, extraOf, findSlot, hashAt, insert, insertKey, roomIn, SLOT_FRAME, slotOfRow } from './hash-table';
import { frameSize } from './rows';
import { DEAD } from './sort';

/** Merges a row's state into its group's. The result is built where a new frame would go. */
function combine(table: i32, slot: i32, row: i32): bool {
  const frame = get(slot, SLOT_FRAME);
  const head = L.FRAME_HEAD + get(frame, L.FRAME_KEY_SIZE);
  const capacity = get(frame, L.FRAME_VALUE_SIZE);
  const most = head + capacity + get(row, L.ROW_VALUE_SIZE) + ((stepsEnd - steps) / L.STEP_BYTES) * L.SUM_ROOM;
  if (most > roomIn(table)) return false;
  const top = get(table, L.ARENA_TOP);
  const size = merge(top + head, frame + head, get(row, L.ROW_VALUE)) - top - head;
  if (size <= capacity) {
    copyExactly(frame + head, top + head, size);
    return true;
  }
  copyExactly(top, frame, head);
  set(top, L.FRAME_VALUE_SIZE, size);
  set(table, L.ARENA_TOP, top + frameSize(top));
  set(table, L.ARENA_LARGEST, max(get(table, L.ARENA_LARGEST), frameSize(top)));
  set(frame, L.FRAME_KEY_SIZE, get(frame, L.FRAME_KEY_SIZE) | DEAD);
  set(slot, SLOT_FRAME, top);
  return true;
}

/** Keeps one state per key. A row with no value only marks that its key exists. */
export function combineRows(program: i32, table: i32, rows: i32, count: i32): i32 {
  useProgram(program);
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, i);
    const slot = inline.always(findSlot(table, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), hash));
    const frame = get(slot, SLOT_FRAME);
    if (frame === 0) {
      if (insert(table, row, hash, slot) === 0) return i;
    } else if (get(row, L.ROW_VALUE_SIZE) > 0) {
      const state = frame + L.FRAME_HEAD + get(row, L.ROW_KEY_SIZE);
      if (!mergeInPlace(state, get(row, L.ROW_VALUE)) && !combine(table, slot, row)) return i;
    }
  }
  return count;
}

/** Keeps every row, chained in order behind the first of its key. */
export function chainRows(table: i32, rows: i32, count: i32): i32 {
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, i);
    const slot = slotOfRow(table, row, hash);
    const first = get(slot, SLOT_FRAME);
    const frame = first === 0 ? insert(table, row, hash, slot) : append(table, row);
    if (frame === 0) return i;
    if (first !== 0) set(extraOf(get(extraOf(first), L.MATCH_LAST)), L.MATCH_NEXT, frame);
    set(extraOf(first === 0 ? frame : first), L.MATCH_LAST, frame);
  }
  return count;
}

/** Writes each row's frame to `frames`, or 0 where the table lacks its key. */
export function findRows(table: i32, rows: i32, count: i32, frames: i32): void {
  for (let i = 0; i < count; i++) {
    const slot = slotOfRow(table, rows + i * L.ROW_BYTES, hashAt(table, rows, count, i));
    set(frames, i << 2, get(slot, SLOT_FRAME));
  }
}

/** Adds the keys that are new, without their values. Writes to `frames` as `findRows` did before each. */
export function addKeys(table: i32, rows: i32, count: i32, frames: i32): i32 {
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, i);
    const slot = slotOfRow(table, row, hash);
    set(frames, i << 2, get(slot, SLOT_FRAME));
    if (get(slot, SLOT_FRAME) === 0 && insertKey(table, row, hash, slot) === 0) return i;
  }
  return count;
}
