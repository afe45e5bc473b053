// Fills a join's hash table. Each function returns how many rows it took before the arena was full.
import * as L from '../../layout';
import { get, set } from '../bytes';
import { append, extraOf, hashAt, insert, insertKey, SLOT_FRAME, slotOfRow } from './hash-table';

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

/** Adds the keys that are new, without their values. */
export function addKeys(table: i32, rows: i32, count: i32): i32 {
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, i);
    const slot = slotOfRow(table, row, hash);
    if (get(slot, SLOT_FRAME) === 0 && insertKey(table, row, hash, slot) === 0) return i;
  }
  return count;
}
