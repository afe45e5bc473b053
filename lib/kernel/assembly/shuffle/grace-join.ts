// The passes of a join whose sides are split into pieces. `shuffle/join/grace-join.ts` explains them.
import * as L from '../../layout';
import { equal, get, set } from '../bytes';
import { appendToRun } from '../host';
import { tableHash } from '../keys/hash';
import { pieceOf } from './hash-partition';
import { addKeys, chainRows } from './keyed';
import { addAlone, addJoined, beginOutput, endOutput, listUnmatched, probeRows } from './probe';
import { ordinalOf } from './rows';
import { markPlace, peekFrame, readRows, returnToMark, skipFrame } from './run';

/** A task fills its probe's room this many times at most, so that a signal is soon obeyed. */
const ROUNDS = 64;
/** The bytes of an ordinal that are its number. */
const NUMBER_MASK: u64 = ~(<u64>0) << (8 * L.ORDINAL_NUMBER);

function hasSameKey(row: i32, other: i32): bool {
  const size = get(row, L.ROW_KEY_SIZE);
  return size === get(other, L.ROW_KEY_SIZE) && equal(get(row, L.ROW_KEY), get(other, L.ROW_KEY), size - L.ORDINAL_BYTES);
}

/** Lists, without their values, the rows whose keys differ from the row before. `previous` comes before the first. */
export function listKeyChanges(rows: i32, count: i32, previous: i32, out: i32): i32 {
  let to = out;
  let before = previous;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    v128.store(to, v128.load(row));
    set(to, L.ROW_VALUE_SIZE, 0);
    to += select(0, L.ROW_BYTES, inline.always(hasSameKey(row, before)));
    before = row;
  }
  return (to - out) / L.ROW_BYTES;
}

/** Carries a checksum on over the rows' keys. */
export function checksumKeys(rows: i32, count: i32, before: i32): i32 {
  let sum = before;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    sum = sum * 31 + inline.always(tableHash(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE)));
  }
  return sum;
}

/** Returns false if the right rows do not fit. */
function buildPiece(piece: i32, probe: i32): bool {
  const table = get(probe, L.PROBE_TABLE);
  const rows = get(piece, L.PIECE_ROWS);
  const keepsRows = get(probe, L.PROBE_FLAGS) & L.JOIN_PAIRS;
  while (true) {
    const count = readRows(get(piece, L.PIECE_RIGHT), rows, L.PIECE_CAPACITY);
    if (count === 0) return true;
    if ((keepsRows ? chainRows(table, rows, count) : addKeys(table, rows, count)) < count) return false;
  }
}

function appendOutput(probe: i32, run: i32): bool {
  return appendToRun(run, get(probe, L.PROBE_OUT), get(probe, L.PROBE_OUT_SIZE));
}

/** Returns false if it has stopped with keys still to look up. */
function probePiece(piece: i32, probe: i32): bool {
  const rows = get(piece, L.PIECE_ROWS);
  for (let round = 0; round < ROUNDS; round++) {
    if (get(probe, L.PROBE_NEEDED) === 0) {
      const count = readRows(get(piece, L.PIECE_KEYS), rows, L.PIECE_CAPACITY);
      if (count === 0) return true;
      set(probe, L.PROBE_LEFT, rows);
      set(probe, L.PROBE_LEFT_END, rows + count * L.ROW_BYTES);
    }
    probeRows(probe);
    if (!appendOutput(probe, get(piece, L.PIECE_MATCHES))) return true;
  }
  return false;
}

/** Takes a piece a stage further, or through all of them. A probe must have room for any one row. */
export function joinPiece(piece: i32): void {
  const probe = get(piece, L.PIECE_MATCHES_PROBE);
  if (get(piece, L.PIECE_STAGE) === L.STAGE_BUILD) {
    set(piece, L.PIECE_STAGE, buildPiece(piece, probe) ? L.STAGE_PROBE : L.STAGE_TOO_LARGE);
  }
  if (get(piece, L.PIECE_STAGE) !== L.STAGE_PROBE || !probePiece(piece, probe)) return;
  set(piece, L.PIECE_STAGE, L.STAGE_DONE);
  const unmatched = get(piece, L.PIECE_UNMATCHED_PROBE);
  if (unmatched === 0) return;
  do listUnmatched(unmatched);
  while (appendOutput(unmatched, get(piece, L.PIECE_UNMATCHED)) && get(unmatched, L.PROBE_NEEDED) !== 0);
}

/** Goes to a left row's matches. If it repeats the last row's key, they are that row's matches again. */
function beginLeftRow(probe: i32, left: i32): void {
  if (inline.always(hasSameKey(left, get(probe, L.PROBE_CURRENT)))) {
    returnToMark(get(probe, L.PROBE_RUN));
  } else {
    const piece = inline.always(pieceOf(left, get(probe, L.PROBE_SEED), get(probe, L.PROBE_RUN_COUNT)));
    const run = get(get(probe, L.PROBE_RUNS), piece << 2);
    markPlace(run);
    set(probe, L.PROBE_RUN, run);
    store<u64>(probe, load<u64>(ordinalOf(left)) & NUMBER_MASK, L.PROBE_ORDINAL);
  }
  set(probe, L.PROBE_CURRENT, left);
  set(probe, L.PROBE_HAS_MATCHED, 0);
}

/** Returns false if there is no room for all that the row gives. */
function finishLeftRow(probe: i32, left: i32): bool {
  const run = get(probe, L.PROBE_RUN);
  while (true) {
    const frame = inline.always(peekFrame(run));
    if (frame === 0 && get(run, L.RUN_ERRNO) !== 0) set(probe, L.PROBE_HAS_FAILED, 1);
    if (frame === 0 || load<u64>(frame, L.FRAME_HEAD) !== load<u64>(probe, L.PROBE_ORDINAL)) break;
    const fragment = frame + L.FRAME_HEAD + L.ORDINAL_BYTES;
    if (get(probe, L.PROBE_FLAGS) & L.JOIN_PAIRS && !addJoined(probe, left, fragment, get(frame, L.FRAME_VALUE_SIZE)))
      return false;
    set(probe, L.PROBE_HAS_MATCHED, 1);
    skipFrame(run, frame);
  }
  return inline.always(addAlone(probe, left, get(probe, L.PROBE_HAS_MATCHED) !== 0));
}

/** Joins the left rows with their matches, which are next in the runs of their pieces. */
export function attachMatches(probe: i32): void {
  let left = get(probe, L.PROBE_LEFT);
  beginOutput(probe);
  for (; left < get(probe, L.PROBE_LEFT_END); left += L.ROW_BYTES) {
    if (left !== get(probe, L.PROBE_CURRENT)) inline.always(beginLeftRow(probe, left));
    if (!inline.always(finishLeftRow(probe, left))) break;
  }
  set(probe, L.PROBE_LEFT, left);
  endOutput(probe);
}
