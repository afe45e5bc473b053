// Orders two values of one type, and searches sorted lists.
import * as X from '../../layout/expression';
import { compare, get } from '../bytes';
import { setTruth, sizeOf, startOf, typeOf } from './frame';
import { compareNumbers } from './numbers';

export function compareTexts(a: i32, b: i32): i32 {
  return compare(startOf(a), sizeOf(a), startOf(b), sizeOf(b));
}

function compareTimes(a: i32, b: i32): i32 {
  const apart = load<i64>(a, X.VALUE_SECONDS) - load<i64>(b, X.VALUE_SECONDS);
  return apart === 0 ? get(a, X.VALUE_NANOSECONDS) - get(b, X.VALUE_NANOSECONDS) : <i32>(apart >> 63) | 1;
}

/** The frame must have `COMPARE_ROOM`. */
export function compareValues(a: i32, b: i32): i32 {
  const type = typeOf(a);
  if (type >= X.IS_STRING) return compareTexts(a, b);
  if (type === X.IS_TIME) return compareTimes(a, b);
  return type <= X.IS_TRUE ? type - typeOf(b) : compareNumbers(a, b);
}

/** Sets the target to whether an order is among the outcomes, which are bits from `LESS` up. */
export function setOutcome(target: i32, order: i32, outcomes: i32): bool {
  return setTruth(target, <bool>((outcomes >> (<i32>(order >= 0) + <i32>(order > 0))) & 1));
}

export function isIn(value: i32, list: i32): bool {
  let low = 0;
  let high = sizeOf(list);
  while (low < high) {
    const middle = (low + high) >> 1;
    const order = compareValues(startOf(list) + middle * X.VALUE_BYTES, value);
    if (order === 0) return true;
    if (order < 0) low = middle + 1;
    else high = middle;
  }
  return false;
}
