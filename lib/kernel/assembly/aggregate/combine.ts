// Partial aggregation: merges the states of rows with equal keys in a hash table.
import * as L from '../../layout';
import { merge, mergeInPlace } from '../aggregate/state';
import { copyExactly, get, set } from '../bytes';
import { steps, stepsEnd, useProgram } from '../scan/program';
import { findSlot, hashAt, insert, roomIn, SLOT_FRAME } from '../shuffle/hash-table';
import { frameSize } from '../shuffle/rows';
import { DEAD } from '../shuffle/sort';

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
