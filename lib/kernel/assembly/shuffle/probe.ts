// Joins left rows with a table of right ones, on any thread. The rows are those that `shuffle/join/rules.ts` describes.
import * as L from '../../layout';
import { byteAt, get, set } from '../bytes';
import { setRow } from '../scan/steps';
import { extraOf, findSlot, hashAt, SLOT_FRAME } from './hash-table';
import { ordinalOf, pointAtFrame, putJoined, putOrdinalKey } from './rows';

let rowsAt = 0;
let outAt = 0;

export function beginOutput(probe: i32): void {
  rowsAt = get(probe, L.PROBE_ROWS);
  outAt = get(probe, L.PROBE_OUT);
  set(probe, L.PROBE_NEEDED, 0);
}

export function endOutput(probe: i32): void {
  set(probe, L.PROBE_COUNT, (rowsAt - get(probe, L.PROBE_ROWS)) / L.ROW_BYTES);
  set(probe, L.PROBE_OUT_SIZE, outAt - get(probe, L.PROBE_OUT));
}

/** Makes a row of a left one and a fragment. Returns false if there is no room for it. */
export function addJoined(probe: i32, left: i32, fragment: i32, size: i32): bool {
  const prefix = get(probe, L.PROBE_PREFIX);
  const keySize = prefix + L.ORDINAL_BYTES;
  const needed = L.FRAME_HEAD + keySize + get(left, L.ROW_VALUE_SIZE) + size;
  if (rowsAt === get(probe, L.PROBE_ROWS_END) || needed > get(probe, L.PROBE_OUT_END) - outAt) {
    set(probe, L.PROBE_NEEDED, needed);
    return false;
  }
  const json = (get(probe, L.PROBE_FLAGS) & L.JOIN_JSON) !== 0 && size > 0;
  const frame = outAt;
  const value = inline.always(putOrdinalKey(frame + L.FRAME_HEAD, left, prefix));
  const end = inline.always(putJoined(value, get(left, L.ROW_VALUE), get(left, L.ROW_VALUE_SIZE), fragment, size, json));
  set(frame, L.FRAME_KEY_SIZE, keySize);
  set(frame, L.FRAME_VALUE_SIZE, end - value);
  setRow(rowsAt, frame + L.FRAME_HEAD, keySize, value, end - value);
  rowsAt += L.ROW_BYTES;
  outAt = end;
  return true;
}

/** Puts out a left row with no right one, if the kind of join wants that. Returns false if there is no room for it. */
export function addAlone(probe: i32, left: i32, hasMatch: bool): bool {
  if (!(get(probe, L.PROBE_FLAGS) & (hasMatch ? L.JOIN_MATCHED_LEFT : L.JOIN_UNMATCHED_LEFT))) return true;
  return addJoined(probe, left, get(probe, L.PROBE_FILLER), get(probe, L.PROBE_FILLER_SIZE));
}

/** Pairs a row with each match from `first` on. Returns the one that had no room, or 0. */
function addMatches(probe: i32, left: i32, first: i32): i32 {
  for (let frame = first; frame !== 0; frame = get(extraOf(frame), L.MATCH_NEXT)) {
    const value = frame + L.FRAME_HEAD + get(frame, L.FRAME_KEY_SIZE);
    if (!addJoined(probe, left, value + L.FRAGMENT_START, get(value, 0) - L.FRAGMENT_START)) return frame;
    if (get(probe, L.PROBE_FLAGS) & L.JOIN_UNMATCHED_RIGHT) set(extraOf(frame), L.MATCH_USED, 1);
  }
  return 0;
}

/** Looks the left rows up in the table. */
export function probeRows(probe: i32): void {
  const table = get(probe, L.PROBE_TABLE);
  const flags = get(probe, L.PROBE_FLAGS);
  const rows = get(probe, L.PROBE_LEFT);
  const count = (get(probe, L.PROBE_LEFT_END) - rows) / L.ROW_BYTES;
  let pending = get(probe, L.PROBE_FRAME);
  let done = 0;
  beginOutput(probe);
  for (; done < count; done++) {
    const left = rows + done * L.ROW_BYTES;
    const hash = hashAt(table, rows, count, done);
    const frame =
      pending || get(inline.always(findSlot(table, get(left, L.ROW_KEY), get(left, L.ROW_KEY_SIZE), hash)), SLOT_FRAME);
    const matches = frame !== 0 && ((flags & L.JOIN_EMPTY_MATCHES) !== 0 || byteAt(ordinalOf(left) + L.ORDINAL_NULL_KEY) === 0);
    if (matches && flags & L.JOIN_PAIRS) pending = addMatches(probe, left, frame);
    if (pending !== 0 || !inline.always(addAlone(probe, left, matches))) break;
  }
  set(probe, L.PROBE_LEFT, rows + done * L.ROW_BYTES);
  set(probe, L.PROBE_FRAME, pending);
  endOutput(probe);
}

/** Puts out the table's rows that no probe has matched, each after the left row that it carries. */
export function listUnmatched(probe: i32): void {
  const table = get(probe, L.PROBE_TABLE);
  const row = get(table, L.ARENA_WORK);
  let frame = get(probe, L.PROBE_FRAME) || get(table, L.ARENA_BASE);
  beginOutput(probe);
  for (; frame < get(table, L.ARENA_TOP); frame = extraOf(frame) + L.MATCH_BYTES) {
    if (get(extraOf(frame), L.MATCH_USED)) continue;
    pointAtFrame(row, frame);
    const value = get(row, L.ROW_VALUE);
    const fragmentEnd = get(value, 0);
    set(row, L.ROW_VALUE, value + fragmentEnd);
    set(row, L.ROW_VALUE_SIZE, get(row, L.ROW_VALUE_SIZE) - fragmentEnd);
    if (!addJoined(probe, row, value + L.FRAGMENT_START, fragmentEnd - L.FRAGMENT_START)) break;
  }
  set(probe, L.PROBE_FRAME, frame < get(table, L.ARENA_TOP) ? frame : 0);
  endOutput(probe);
}
