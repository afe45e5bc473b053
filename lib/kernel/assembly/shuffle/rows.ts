// Passes over the rows of a block. One that can run out of room returns how many rows it took.
import * as L from '../../layout';
import { byteAt, COMMA, compare, copy, copyRow, get, LF, putByte, set } from '../bytes';
import { CLOSE_OBJECT, OPEN_OBJECT } from '../scan/json';
import { lastToken } from '../scan/output';
import { setRow } from '../scan/steps';

const CACHE_LINE = 64;

/** The end of what the last pass wrote, or read. */
let passEnd = 0;

export function lastPassEnd(): i32 {
  return passEnd;
}

/** Brings bytes into the cache. WebAssembly cannot prefetch, but loads that do not depend on each other overlap just as well. */
export function touchBytes(from: i32, end: i32): i32 {
  let sum = 0;
  for (let at = from; at < end; at += CACHE_LINE) sum += load<i32>(at);
  return sum;
}

export function frameSize(frame: i32): i32 {
  return L.FRAME_HEAD + get(frame, L.FRAME_KEY_SIZE) + get(frame, L.FRAME_VALUE_SIZE);
}

export function framedSize(row: i32): i32 {
  return L.FRAME_HEAD + get(row, L.ROW_KEY_SIZE) + get(row, L.ROW_VALUE_SIZE);
}

export function putFrame(to: i32, row: i32): i32 {
  set(to, L.FRAME_KEY_SIZE, get(row, L.ROW_KEY_SIZE));
  set(to, L.FRAME_VALUE_SIZE, get(row, L.ROW_VALUE_SIZE));
  const value = copy(to + L.FRAME_HEAD, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE));
  return copyRow(value, get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE));
}

export function pointAtFrame(row: i32, frame: i32): void {
  const keySize = get(frame, L.FRAME_KEY_SIZE);
  setRow(row, frame + L.FRAME_HEAD, keySize, frame + L.FRAME_HEAD + keySize, get(frame, L.FRAME_VALUE_SIZE));
}

/** Copies rows as frames, or with `asLines` their values as lines of text. */
export function packRows(rows: i32, count: i32, out: i32, end: i32, asLines: bool): i32 {
  let to = out;
  let done = 0;
  for (let row = rows; done < count; row += L.ROW_BYTES) {
    const size = get(row, L.ROW_VALUE_SIZE);
    if ((asLines ? size + 1 : framedSize(row)) > end - to) break;
    to = asLines ? putByte(copyRow(to, get(row, L.ROW_VALUE), size), LF) : putFrame(to, row);
    done++;
  }
  passEnd = to;
  return done;
}

/** The size that the largest of some rows has as a frame. */
export function largestFrame(rows: i32, count: i32): i32 {
  let largest = 0;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) largest = max(largest, framedSize(row));
  return largest;
}

/** Lists the whole frames from `from` on, each followed by `extra` bytes, as rows. */
export function listFrames(from: i32, end: i32, extra: i32, rows: i32, capacity: i32): i32 {
  let frame = from;
  let count = 0;
  for (; count < capacity && end - frame >= L.FRAME_HEAD && frameSize(frame) <= end - frame; count++) {
    pointAtFrame(rows + count * L.ROW_BYTES, frame);
    frame += frameSize(frame) + extra;
  }
  passEnd = frame;
  return count;
}

export function compareRows(a: i32, b: i32): i32 {
  return compare(get(a, L.ROW_KEY), get(a, L.ROW_KEY_SIZE), get(b, L.ROW_KEY), get(b, L.ROW_KEY_SIZE));
}

/** Deals rows round the partitions, the first to `first`. */
export function assignRoundRobin(rows: i32, count: i32, first: i32, partitions: i32): void {
  let partition = first;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    store<i32>(get(row, L.ROW_KEY), bswap<i32>(partition));
    if (++partition === partitions) partition = 0;
  }
}

/** Puts each row in the first range whose bound is not below the bytes set aside. `bounds` are rows too. */
export function assignRanges(rows: i32, count: i32, bounds: i32, boundCount: i32): void {
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    const key = get(row, L.ROW_KEY);
    const size = load<i32>(key - 4);
    let low = 0;
    for (let high = boundCount; low < high; ) {
      const middle = (low + high) >> 1;
      const bound = bounds + middle * L.ROW_BYTES;
      if (compare(key - 4 - size, size, get(bound, L.ROW_KEY), get(bound, L.ROW_KEY_SIZE)) > 0) low = middle + 1;
      else high = middle;
    }
    store<i32>(key, bswap<i32>(low));
  }
}

export function ordinalOf(row: i32): i32 {
  return get(row, L.ROW_KEY) + get(row, L.ROW_KEY_SIZE) - L.ORDINAL_BYTES;
}

/** Numbers the rows' ordinals from `first` on. */
export function numberRows(rows: i32, count: i32, first: f64): void {
  for (let i = 0; i < count; i++) {
    const ordinal = ordinalOf(rows + i * L.ROW_BYTES);
    store<u64>(ordinal, bswap<u64>(<u64>first + <u64>i) | <u64>load<u16>(ordinal));
  }
}

/** Writes a key that restores input order, left rows first: the row's partition prefix, then its ordinal. */
export function putOrdinalKey(to: i32, row: i32, prefix: i32): i32 {
  const ordinal = copy(to, get(row, L.ROW_KEY), prefix);
  store<u64>(ordinal, load<u64>(ordinalOf(row)));
  store<u8>(ordinal, L.SIDE_LEFT - byteAt(ordinal + L.ORDINAL_SIDE), L.ORDINAL_SIDE);
  store<u8>(ordinal, 0, L.ORDINAL_NULL_KEY);
  return ordinal + L.ORDINAL_BYTES;
}

/** Writes a row followed by the cells of a fragment. */
export function putJoined(out: i32, row: i32, rowSize: i32, fragment: i32, size: i32, json: bool): i32 {
  if (!json) return copy(copyRow(out, row, rowSize), fragment, size);
  const to = copy(out, row, lastToken(row + rowSize) - row);
  const skip = size > 0 && byteAt(fragment) === COMMA && byteAt(lastToken(to)) === OPEN_OBJECT ? 1 : 0;
  return putByte(copy(to, fragment + skip, size - skip), CLOSE_OBJECT);
}
