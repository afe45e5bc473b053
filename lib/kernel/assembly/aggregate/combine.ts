// Hash aggregation: keeps one row for each key in a row arena, for as long as that has room.
import * as L from '../../layout';
import { copyExactly, get, set } from '../bytes';
import { findSlot, hashAt, insert, roomIn, SLOT_FRAME } from '../shuffle/hash-table';
import { frameSize } from '../shuffle/rows';
import { DEAD } from '../shuffle/sort';
import { mergeStates, updateValue } from './state';

/** Merges a row's state into its group's, whose size may change. The result is built where a new frame would go. */
function rebuild(aggregation: i32, table: i32, slot: i32, row: i32): bool {
  const frame = get(slot, SLOT_FRAME);
  const head = L.FRAME_HEAD + get(frame, L.FRAME_KEY_SIZE);
  const capacity = get(frame, L.FRAME_VALUE_SIZE);
  const most = head + capacity + get(row, L.ROW_VALUE_SIZE) + get(aggregation, L.AGGREGATION_ROOM);
  if (most > roomIn(table)) return false;
  const top = get(table, L.ARENA_TOP);
  const size = mergeStates(aggregation, top + head, frame + head, get(row, L.ROW_VALUE)) - top - head;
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

/** Returns how many rows it took before the table was full. */
export function combineRows(aggregation: i32, table: i32, rows: i32, count: i32): i32 {
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = inline.always(hashAt(table, rows, count, i));
    const slot = inline.always(findSlot(table, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), hash));
    const frame = get(slot, SLOT_FRAME);
    if (frame === 0) {
      if (insert(table, row, hash, slot) === 0) return i;
      continue;
    }
    const value = frame + L.FRAME_HEAD + get(row, L.ROW_KEY_SIZE);
    const isUpdated = updateValue(aggregation, value, get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE));
    if (!isUpdated && !rebuild(aggregation, table, slot, row)) return i;
  }
  return count;
}
