// Prints numbers and truths as text.
import * as L from '../../layout';
import * as X from '../../layout/expression';
import { get } from '../bytes';
import { putScaled } from '../digits';
import { endOf, hasRoom, setNewText, setText, startOf, top, typeOf } from './frame';

const POWERS_OF_TEN = memory.data<i64>([
  1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000, 100000000000, 1000000000000,
  10000000000000, 100000000000000, 1000000000000000, 10000000000000000, 100000000000000000, 1000000000000000000,
]);

/** For powers from 0 to `MAX_DIGITS`. */
export function powerOfTen(power: i32): i64 {
  return load<i64>(<usize>(power << 3), POWERS_OF_TEN);
}

export function mantissaOf(number: i32): i64 {
  return load<i64>(number, X.VALUE_MANTISSA);
}

export function scaleOf(number: i32): i32 {
  return get(number, X.VALUE_SCALE);
}

/** Writes a number that is not wide, with a dot and no trailing zeros, and returns its end. */
export function putNarrow(out: i32, number: i32): i32 {
  return putScaled(out, mantissaOf(number), scaleOf(number));
}

export function printNumber(target: i32, number: i32): bool {
  if (typeOf(number) === X.IS_WIDE_NUMBER) return setText(target, startOf(number), endOf(number));
  return hasRoom(L.SLACK) && setNewText(target, putNarrow(top, number));
}

export function printTruth(target: i32, truth: i32): bool {
  if (!hasRoom(8)) return false;
  const isTrue = typeOf(truth) === X.IS_TRUE;
  store<u64>(top, isTrue ? 0x65757274 : 0x65736c6166); // true, false
  return setNewText(target, top + (isTrue ? 4 : 5));
}
