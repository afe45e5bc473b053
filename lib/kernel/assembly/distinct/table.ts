// Picks the first or the last rows of each key with a hash table. Keys end in an ordinal, which the table ignores.
import * as L from '../../layout';
import { byteAt, get, set } from '../bytes';
import { append, extraOf, hashAt, insert, insertKey, SLOT_FRAME, slotOfRow } from '../shuffle/hash-table';

/** Counts a row of a key that the table has, and says whether it is within the limit. The count leaves out the first row. */
function isWithinLimit(frame: i32, limit: f64): bool {
  if (limit === 1) return false;
  const count = load<f64>(extraOf(frame)) + 1;
  store<f64>(extraOf(frame), count);
  return count < limit;
}

/**
 * Keeps, in place, the rows of a block that the table does not show to be beyond the first `limit` of their key. With
 * `mayAdd` it adds new keys, and stops at the first that does not fit. Leaves the counts of rows taken and kept in `counts`.
 */
export function keepFirstRows(table: i32, rows: i32, count: i32, limit: f64, mayAdd: bool, counts: i32): void {
  let kept = 0;
  let taken = 0;
  for (; taken < count; taken++) {
    const row = rows + taken * L.ROW_BYTES;
    const hash = inline.always(hashAt(table, rows, count, taken));
    const slot = slotOfRow(table, row, hash);
    const frame = get(slot, SLOT_FRAME);
    if (frame === 0 && mayAdd && insertKey(table, row, hash, slot) === 0) break;
    if (frame === 0 || isWithinLimit(frame, limit)) v128.store(rows + kept++ * L.ROW_BYTES, v128.load(row));
  }
  set(counts, L.COUNTS_TAKEN, taken);
  set(counts, L.COUNTS_KEPT, kept);
}

/** Appends rows to the table, and sets the extra byte of the row that each supersedes. Returns how many it took. */
export function keepLastRows(table: i32, rows: i32, count: i32): i32 {
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, i);
    const slot = slotOfRow(table, row, hash);
    const earlier = get(slot, SLOT_FRAME);
    const frame = earlier === 0 ? insert(table, row, hash, slot) : append(table, row);
    if (frame === 0) return i;
    if (earlier === 0) continue;
    store<u8>(extraOf(earlier), 1);
    set(slot, SLOT_FRAME, frame);
  }
  return count;
}

/** Of rows that are in such a table, keeps those that no other has superseded. Returns how many. */
export function keepLiveRows(rows: i32, count: i32): i32 {
  let kept = 0;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    const isLive = byteAt(get(row, L.ROW_VALUE) + get(row, L.ROW_VALUE_SIZE)) === 0;
    v128.store(rows + kept * L.ROW_BYTES, v128.load(row));
    kept += <i32>isLive;
  }
  return kept;
}
