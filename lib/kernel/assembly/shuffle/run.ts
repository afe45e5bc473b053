// Reads the frames of a run through its handle's buffer.
import * as L from '../../layout';
import { get, set } from '../bytes';
import { appendToRun, loadFromRun } from '../host';
import { frameSize, pointAtFrame, touchBytes } from './rows';

/** A reader takes the cache misses of this many bytes together. */
const READ_AHEAD = 2048;

/** Appends the bytes in a handle's buffer to its run. */
export function writeBuffer(run: i32): void {
  appendToRun(run, get(run, L.RUN_BUFFER), get(run, L.RUN_END) - get(run, L.RUN_BUFFER));
}

/** The offset in the run of an address in the buffer. */
function offsetOf(run: i32, at: i32): f64 {
  return load<f64>(run, L.RUN_POSITION) + <f64>(at - get(run, L.RUN_BUFFER));
}

/** Fills the buffer from the offset `start` on, and goes on reading at the offset `next`. */
function fill(run: i32, start: f64, next: f64): bool {
  const buffer = get(run, L.RUN_BUFFER);
  const size = <i32>min<f64>(load<f64>(run, L.RUN_SIZE) - start, get(run, L.RUN_CAPACITY));
  store<f64>(run, start, L.RUN_POSITION);
  const isLoaded = loadFromRun(run, size);
  set(run, L.RUN_AT, buffer + <i32>(next - start));
  set(run, L.RUN_END, isLoaded ? buffer + size : get(run, L.RUN_AT));
  set(run, L.RUN_TOUCHED, 0);
  return isLoaded;
}

/** The next frame if the buffer holds all of it, or else 0. */
function bufferedFrame(run: i32): i32 {
  const at = get(run, L.RUN_AT);
  const end = get(run, L.RUN_END);
  if (at >= get(run, L.RUN_TOUCHED)) {
    set(run, L.RUN_TOUCHED, at + READ_AHEAD);
    set(run, L.RUN_SINK, touchBytes(at, min(at + READ_AHEAD, end)));
  }
  return end - at >= L.FRAME_HEAD && frameSize(at) <= end - at ? at : 0;
}

function loadFrame(run: i32): i32 {
  const next = offsetOf(run, get(run, L.RUN_AT));
  const mark = load<f64>(run, L.RUN_MARK);
  if (next === load<f64>(run, L.RUN_SIZE)) return 0;
  // While it is near, the mark stays in the buffer, so that going back to it takes no read.
  const isMarkNear = mark >= 0 && next - mark <= <f64>(get(run, L.RUN_CAPACITY) >> 1);
  if (isMarkNear && fill(run, mark, next) && bufferedFrame(run) !== 0) return get(run, L.RUN_AT);
  if (!fill(run, next, next)) return 0;
  if (bufferedFrame(run) !== 0) return get(run, L.RUN_AT);
  if (offsetOf(run, get(run, L.RUN_END)) === load<f64>(run, L.RUN_SIZE)) set(run, L.RUN_ERRNO, L.RUN_CUT_SHORT);
  else set(run, L.RUN_NEEDED, frameSize(get(run, L.RUN_AT)));
  return 0;
}

/** The next frame, which stays the next. It is 0 at the end, after an error, and if the buffer is too small. */
export function peekFrame(run: i32): i32 {
  return inline.always(bufferedFrame(run)) || loadFrame(run);
}

export function skipFrame(run: i32, frame: i32): void {
  set(run, L.RUN_AT, frame + frameSize(frame));
}

export function markPlace(run: i32): void {
  store<f64>(run, offsetOf(run, get(run, L.RUN_AT)), L.RUN_MARK);
}

export function returnToMark(run: i32): void {
  const mark = load<f64>(run, L.RUN_MARK);
  const position = load<f64>(run, L.RUN_POSITION);
  if (mark >= position) set(run, L.RUN_AT, get(run, L.RUN_BUFFER) + <i32>(mark - position));
  else fill(run, mark, mark);
}

/** Lists up to `capacity` frames as rows, which last until the next call. It returns 0 where `peekFrame` does. */
export function readRows(run: i32, rows: i32, capacity: i32): i32 {
  let count = 0;
  for (let frame = peekFrame(run); frame !== 0; frame = inline.always(bufferedFrame(run))) {
    pointAtFrame(rows + count * L.ROW_BYTES, frame);
    skipFrame(run, frame);
    if (++count === capacity) break;
  }
  return count;
}
