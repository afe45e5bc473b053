// Joins left rows with a table of right ones, on any thread. The rows are those that `shuffle/pairs.ts` describes.
import * as L from '../../layout';
import { byteAt, get, set } from '../bytes';
import { setRow } from '../scan/steps';
import { extraOf, findSlot, hashAt, SLOT_FRAME } from './hash-table';
import { ordinalOf, putJoined, putOrdinalKey } from './rows';

let rowsAt = 0;
let outAt = 0;

/** Returns false if there is no room for the row. */
function addJoined(task: i32, left: i32, fragment: i32, size: i32): bool {
  const prefix = get(task, L.PROBE_PREFIX);
  const needed = prefix + L.ORDINAL_BYTES + get(left, L.ROW_VALUE_SIZE) + size;
  if (rowsAt === get(task, L.PROBE_ROWS_END) || needed > get(task, L.PROBE_OUT_END) - outAt) {
    set(task, L.PROBE_NEEDED, needed);
    return false;
  }
  const json = (get(task, L.PROBE_FLAGS) & L.JOIN_JSON) !== 0 && size > 0;
  const value = inline.always(putOrdinalKey(outAt, left, prefix));
  const end = inline.always(putJoined(value, get(left, L.ROW_VALUE), get(left, L.ROW_VALUE_SIZE), fragment, size, json));
  setRow(rowsAt, outAt, value - outAt, value, end - value);
  rowsAt += L.ROW_BYTES;
  outAt = end;
  return true;
}

/** Pairs a row with each match from `first` on. Returns the one that had no room, or 0. */
function addMatches(task: i32, left: i32, first: i32): i32 {
  for (let frame = first; frame !== 0; frame = get(extraOf(frame), L.MATCH_NEXT)) {
    const value = frame + L.FRAME_HEAD + get(frame, L.FRAME_KEY_SIZE);
    if (!addJoined(task, left, value + L.FRAGMENT_START, get(value, 0) - L.FRAGMENT_START)) return frame;
    if (get(task, L.PROBE_FLAGS) & L.JOIN_UNMATCHED_RIGHT) set(extraOf(frame), L.MATCH_USED, 1);
  }
  return 0;
}

/** Fills the task's room anew, and leaves in it where to go on. */
export function probeRows(task: i32): void {
  const table = get(task, L.PROBE_TABLE);
  const flags = get(task, L.PROBE_FLAGS);
  const rows = get(task, L.PROBE_LEFT);
  const count = (get(task, L.PROBE_LEFT_END) - rows) / L.ROW_BYTES;
  let pending = get(task, L.PROBE_FRAME);
  let done = 0;
  rowsAt = get(task, L.PROBE_ROWS);
  outAt = get(task, L.PROBE_OUT);
  for (; done < count; done++) {
    const left = rows + done * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, done);
    const frame =
      pending || get(inline.always(findSlot(table, get(left, L.ROW_KEY), get(left, L.ROW_KEY_SIZE), hash)), SLOT_FRAME);
    const matches = frame !== 0 && ((flags & L.JOIN_EMPTY_MATCHES) !== 0 || byteAt(ordinalOf(left) + L.ORDINAL_NULL_KEY) === 0);
    if (matches && flags & L.JOIN_PAIRS) pending = addMatches(task, left, frame);
    if (pending !== 0) break;
    const standsAlone = flags & (matches ? L.JOIN_MATCHED_LEFT : L.JOIN_UNMATCHED_LEFT);
    if (standsAlone && !addJoined(task, left, get(task, L.PROBE_FILLER), get(task, L.PROBE_FILLER_SIZE))) break;
  }
  set(task, L.PROBE_LEFT, rows + done * L.ROW_BYTES);
  set(task, L.PROBE_FRAME, pending);
  set(task, L.PROBE_COUNT, (rowsAt - get(task, L.PROBE_ROWS)) / L.ROW_BYTES);
}
