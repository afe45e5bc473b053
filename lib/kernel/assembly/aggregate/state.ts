// Merges the values of two rows with one key: two states of a group, or two weights of a value in a series.
import * as L from '../../layout';
import { clear, get } from '../bytes';
import { EMPTY_FIELD_BYTES, fieldEnd, laterEnd, mergeFields, updateField } from './table';

const WEIGHT_MASK: i64 = ((<i64>1) << (L.WEIGHT_BYTES << 3)) - 1;

export function weightAt(at: i32): i64 {
  return load<i64>(at) & WEIGHT_MASK;
}

/** Writes the state of a group with no rows, and returns its end. */
export function putEmptyState(aggregation: i32, out: i32): i32 {
  let to = out;
  for (
    let step = get(aggregation, L.AGGREGATION_FIELDS);
    step < get(aggregation, L.AGGREGATION_FIELDS_END);
    step += L.STEP_BYTES
  ) {
    clear(to, EMPTY_FIELD_BYTES);
    to = fieldEnd(step, to);
  }
  return to;
}

/** Writes the merged state, and returns its end. That takes at most the two sizes and `AGGREGATION_ROOM`. */
export function mergeStates(aggregation: i32, out: i32, earlier: i32, later: i32): i32 {
  let to = out;
  let a = earlier;
  let b = later;
  for (
    let step = get(aggregation, L.AGGREGATION_FIELDS);
    step < get(aggregation, L.AGGREGATION_FIELDS_END);
    step += L.STEP_BYTES
  ) {
    to = mergeFields(step, to, a, b);
    a = fieldEnd(step, a);
    b = fieldEnd(step, b);
  }
  return to;
}

/**
 * Merges a value of `size` bytes into an earlier one where that lies, and says whether it could. If a field would change
 * its size, both are left as states that together still hold every row once, for `mergeStates` or a later stage.
 */
export function updateValue(aggregation: i32, earlier: i32, later: i32, size: i32): bool {
  if (size === 0) return true;
  if (size === L.WEIGHT_BYTES) {
    store<i64>(earlier, load<i64>(earlier) + weightAt(later));
    return true;
  }
  let a = earlier;
  let b = later;
  const end = get(aggregation, L.AGGREGATION_FIELDS_END);
  for (let step = get(aggregation, L.AGGREGATION_FIELDS); step < end; step += L.STEP_BYTES) {
    a = inline.always(updateField(step, a, b));
    if (a === 0) return false;
    b = laterEnd;
  }
  return true;
}
