// The segment that is being filled. Its values go to the batch, and its levels wait in the slice's room until it ends.
import { copy, get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { parseValue } from '../values/parse';

/** A value takes no more than its text and this. */
export const VALUE_MARGIN = 64;

export let valuesEnd = 0;
export let levelsEnd = 0;
export let valueCount = 0;
export let status = 0;
export let fit = 0;
let roomEnd = 0;

export function openSegment(slice: i32, leaf: i32, to: i32): void {
  valuesEnd = to;
  levelsEnd = get(slice, L.SLICE_LEVELS);
  valueCount = 0;
  status = L.PARSED;
  fit = get(leaf, L.LEAF_FIT);
  roomEnd = get(slice, L.SLICE_OUT_END) - VALUE_MARGIN;
}

/** Always returns false. */
export function fail(reason: i32): bool {
  status = reason;
  return false;
}

export function hasRoom(size: i32): bool {
  return size <= roomEnd - valuesEnd || fail(L.PARSED_NO_ROOM);
}

export function addLevels(definition: i32, repetition: i32): void {
  store<u16>(levelsEnd, definition | (repetition << 8));
  levelsEnd += 2;
}

/** Counts flat values that the caller has stored up to `end`. */
export function addStored(end: i32, count: i32): void {
  for (let done = 0; done < count; done += 8) v128.store(levelsEnd + (done << 1), i16x8.splat(1));
  levelsEnd += count << 1;
  valueCount += count;
  valuesEnd = end;
}

export function addValue(from: i32, end: i32, definition: i32, repetition: i32): bool {
  if (!hasRoom(end - from)) return false;
  const after = parseValue(valuesEnd, from, end, fit);
  if (after === 0) return fail(L.PARSED_MISFIT);
  valuesEnd = after;
  valueCount++;
  addLevels(definition, repetition);
  return true;
}

/** Describes the segment whose values began at `start`, and moves `valuesEnd` past its levels. */
export function closeSegment(slice: i32, segment: i32, start: i32, isNested: bool): bool {
  const batch = get(slice, L.SLICE_OUT);
  const levels = get(slice, L.SLICE_LEVELS);
  const cells = (levelsEnd - levels) >> 1;
  const hasLevels = isNested || valueCount < cells;
  set(segment, L.SEGMENT_CELLS, cells);
  set(segment, L.SEGMENT_VALUE_COUNT, valueCount);
  set(segment, L.SEGMENT_VALUES, start - batch);
  set(segment, L.SEGMENT_VALUES_SIZE, valuesEnd - start);
  set(segment, L.SEGMENT_LEVELS, hasLevels ? valuesEnd - batch : 0);
  if (!hasLevels) return true;
  if (!hasRoom(levelsEnd - levels)) return false;
  valuesEnd = copy(valuesEnd, levels, levelsEnd - levels);
  return true;
}
