// Hash aggregation: keeps one row for each key in a row arena, for as long as that has room.
import * as L from '../../layout';
import { copyExactly, get, set } from '../bytes';
import { tableHash } from '../keys/hash';
import { BATCH, findSlot, insert, roomIn, SLOT_FRAME, touchSlots } from '../shuffle/hash-table';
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

/** Returns false if the table has no room for the row. */
function combineRow(aggregation: i32, table: i32, row: i32, hash: i32): bool {
  const slot = inline.always(findSlot(table, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), hash));
  const frame = get(slot, SLOT_FRAME);
  if (frame === 0) return insert(table, row, hash, slot) !== 0;
  const value = frame + L.FRAME_HEAD + get(row, L.ROW_KEY_SIZE);
  if (inline.always(updateValue(aggregation, value, get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE)))) return true;
  return rebuild(aggregation, table, slot, row);
}

/** Lists a batch of the task's own rows, and their hashes, and moves on past them. Returns how many there are. */
function nextBatch(task: i32, hashes: i32, rows: i32): i32 {
  const tableCount = <u64>get(task, L.COMBINE_TABLE_COUNT);
  const index = get(task, L.COMBINE_INDEX);
  const end = get(task, L.COMBINE_END);
  let row = get(task, L.COMBINE_ROW);
  let count = 0;
  for (; row < end && count < BATCH; row += L.ROW_BYTES) {
    const hash = inline.always(tableHash(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE)));
    set(hashes, count << 2, hash);
    set(rows, count << 2, row);
    // The high bits choose the table, and the low bits a slot in it.
    count += <i32>(<i32>((<u64>(<u32>hash) * tableCount) >> 32) === index);
  }
  set(task, L.COMBINE_ROW, row);
  return count;
}

/** See `COMBINE_AGGREGATION`. */
export function combineRows(task: i32): void {
  const aggregation = get(task, L.COMBINE_AGGREGATION);
  const table = get(task, L.COMBINE_TABLE);
  const hashes = get(table, L.ARENA_WORK);
  const rows = hashes + (BATCH << 3);
  while (get(task, L.COMBINE_ROW) < get(task, L.COMBINE_END)) {
    const count = nextBatch(task, hashes, rows);
    touchSlots(table, hashes, count);
    for (let i = 0; i < count; i++) {
      if (inline.always(combineRow(aggregation, table, get(rows, i << 2), get(hashes, i << 2)))) continue;
      set(task, L.COMBINE_ROW, get(rows, i << 2));
      return;
    }
  }
}
