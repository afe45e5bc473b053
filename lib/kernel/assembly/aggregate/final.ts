// Final aggregation: turns rows in key order into one frame per group. It merges the states that spills kept apart, and
// shows the values of each series to the functions that read it. Only the open group and one value are held.
import * as L from '../../layout';
import { clear, copy, equal, get, set } from '../bytes';
import { prefixSize } from '../shuffle/route';
import { frameSize, putFrame } from '../shuffle/rows';
import { useValue } from './series';
import { mergeStates, putEmptyState, updateValue, weightAt } from './state';
import { fieldEnd, mergeFields, takeValue, updateField } from './table';

let aggregation = 0;
let group = 0;
let top = 0;
let rank: i64 = 0;

function resume(final: i32): void {
  aggregation = get(final, L.FINAL_AGGREGATION);
  group = get(final, L.FINAL_OPEN);
  top = get(final, L.FINAL_TOP);
  rank = load<i64>(final, L.FINAL_RANK);
}

function stateOf(frame: i32): i32 {
  return frame + L.FRAME_HEAD + get(frame, L.FRAME_KEY_SIZE);
}

function groupEnd(): i32 {
  return group + frameSize(group);
}

function setGroupEnd(end: i32): void {
  set(group, L.FRAME_VALUE_SIZE, end - stateOf(group));
  top = end;
}

/** A group's key ends itself, so no other group's starts with it. */
function isOfOpenGroup(row: i32): bool {
  const size = get(group, L.FRAME_KEY_SIZE);
  return top > group && get(row, L.ROW_KEY_SIZE) >= size && equal(get(row, L.ROW_KEY), group + L.FRAME_HEAD, size);
}

function closeGroup(): void {
  if (top > group) group = groupEnd();
  top = group;
}

/** Opens a group with no rows, whose key of `size` bytes is in its place already. */
function openEmpty(size: i32): void {
  set(group, L.FRAME_KEY_SIZE, size);
  setGroupEnd(putEmptyState(aggregation, stateOf(group)));
}

function addState(state: i32, size: i32): void {
  if (updateValue(aggregation, stateOf(group), state, size)) return;
  const mergedSize = mergeStates(aggregation, top, stateOf(group), state) - top;
  memory.copy(stateOf(group), top, mergedSize);
  setGroupEnd(stateOf(group) + mergedSize);
}

/** Merges a field that lies after the open group into one of its own, and moves the fields that follow. */
function addField(step: i32, field: i32, later: i32): void {
  if (updateField(step, field, later) !== 0) return;
  const merged = fieldEnd(step, later);
  const rest = fieldEnd(step, field);
  const size = copy(mergeFields(step, merged, field, later), rest, groupEnd() - rest) - merged;
  memory.copy(field, merged, size);
  setGroupEnd(field + size);
}

function addValue(row: i32): void {
  const series = get(row, L.ROW_KEY) + get(group, L.FRAME_KEY_SIZE);
  const size = get(row, L.ROW_KEY_SIZE) - get(group, L.FRAME_KEY_SIZE);
  const last = groupEnd();
  const weight = get(row, L.ROW_VALUE_SIZE) === 0 ? 0 : weightAt(get(row, L.ROW_VALUE));
  if (top === last || load<u16>(last) !== load<u16>(series)) rank = 0;
  useValue(series + L.SERIES_BYTES, top - last === size && equal(last, series, size), rank, weight);
  rank += weight;
  let field = stateOf(group);
  for (
    let step = get(aggregation, L.AGGREGATION_FIELDS);
    step < get(aggregation, L.AGGREGATION_FIELDS_END);
    step += L.STEP_BYTES
  ) {
    const reads = get(step, L.STEP_SERIES) === <i32>load<u16>(series);
    if (reads && takeValue(step, field, groupEnd())) addField(step, field, groupEnd());
    field = fieldEnd(step, field);
  }
  top = copy(groupEnd(), series, size);
}

/** A job whose functions read only series emits no row for the group itself. */
function openGroup(row: i32): void {
  const valueSize = get(row, L.ROW_VALUE_SIZE);
  if (valueSize !== 0 && valueSize !== L.WEIGHT_BYTES) {
    top = putFrame(group, row);
    return;
  }
  const size = prefixSize(get(row, L.ROW_KEY), get(aggregation, L.AGGREGATION_COLUMNS), get(aggregation, L.AGGREGATION_PREFIX));
  copy(group + L.FRAME_HEAD, get(row, L.ROW_KEY), size);
  openEmpty(size);
  addValue(row);
}

/** Returns how many rows it took before the frames ran out of room. */
export function finishGroups(final: i32, rows: i32, count: i32): i32 {
  resume(final);
  let done = 0;
  for (let row = rows; done < count; row += L.ROW_BYTES) {
    const wanted =
      2 * (top - group) + get(row, L.ROW_KEY_SIZE) + get(row, L.ROW_VALUE_SIZE) + 2 * get(aggregation, L.AGGREGATION_ROOM);
    set(final, L.FINAL_WANTED, wanted);
    if (wanted > get(final, L.FINAL_END) - group) break;
    if (!isOfOpenGroup(row)) {
      closeGroup();
      openGroup(row);
    } else if (get(row, L.ROW_KEY_SIZE) === get(group, L.FRAME_KEY_SIZE)) {
      addState(get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE));
    } else {
      addValue(row);
    }
    done++;
  }
  set(final, L.FINAL_OPEN, group);
  set(final, L.FINAL_TOP, top);
  store<i64>(final, rank, L.FINAL_RANK);
  return done;
}

/** Ends the input. With `always`, no rows make one group too, for which there must be `AGGREGATION_ROOM`. */
export function closeLastGroup(final: i32, always: bool): void {
  resume(final);
  if (always && top === group) {
    clear(group + L.FRAME_HEAD, get(aggregation, L.AGGREGATION_PREFIX));
    openEmpty(get(aggregation, L.AGGREGATION_PREFIX));
  }
  closeGroup();
  set(final, L.FINAL_OPEN, group);
}
