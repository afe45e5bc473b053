// A scan's frame holds the registers, and after them the texts that are made for the row in hand.
//
// A function that evaluates an instruction returns false if it cannot: either the frame is full, or the case is one for
// the host. It reads all its operands before it sets its target, which may be one of them.
import * as X from '../../layout/expression';
import { get, set } from '../bytes';

export let frame = 0;
/** Where the next text goes. */
export let top = 0;
/** The size of frame that the row needs, once it has run out of room. */
export let wanted: i64 = 0;

let textStart = 0;
let frameEnd = 0;
let textColumn = 0;

export function useFrame(expressions: i32, start: i32, end: i32): void {
  frame = start;
  frameEnd = end;
  textStart = start + get(expressions, X.EXPRESSIONS_REGISTER_BYTES);
  textColumn = get(expressions, X.EXPRESSIONS_TEXT_COLUMN);
  wanted = 0;
}

export function forgetTexts(): void {
  top = textStart;
}

/** Whether `size` bytes can be written at `top`. */
export function hasRoom(size: i64): bool {
  if (size <= frameEnd - top) return true;
  wanted = size + (top - frame);
  return false;
}

/** Keeps what has been written from `top` to `end`, and returns its start. */
export function keep(end: i32): i32 {
  const start = top;
  top = end;
  return start;
}

export function typeOf(value: i32): i32 {
  return get(value, X.VALUE_TYPE);
}

export function startOf(value: i32): i32 {
  return get(value, X.VALUE_TEXT);
}

export function sizeOf(value: i32): i32 {
  return get(value, X.VALUE_SIZE);
}

export function endOf(value: i32): i32 {
  return startOf(value) + sizeOf(value);
}

export function setNull(target: i32): bool {
  set(target, X.VALUE_TYPE, X.IS_NULL_VALUE);
  return true;
}

export function setTruth(target: i32, truth: bool): bool {
  set(target, X.VALUE_TYPE, X.IS_FALSE + <i32>truth);
  return true;
}

export function setCell(target: i32, type: i32, column: i32, start: i32, size: i32): bool {
  set(target, X.VALUE_TYPE, type);
  set(target, X.VALUE_COLUMN, column);
  set(target, X.VALUE_TEXT, start);
  set(target, X.VALUE_SIZE, size);
  return true;
}

export function setText(target: i32, start: i32, end: i32): bool {
  return setCell(target, X.IS_STRING, textColumn, start, end - start);
}

/** Sets the target to the text that has been written from `top` to `end`. */
export function setNewText(target: i32, end: i32): bool {
  return setText(target, keep(end), end);
}

export function setNumber(target: i32, mantissa: i64, scale: i32): bool {
  set(target, X.VALUE_TYPE, X.IS_NUMBER);
  set(target, X.VALUE_SCALE, scale);
  store<i64>(target, mantissa, X.VALUE_MANTISSA);
  return true;
}

/** It copies field by field, as they were stored, so that the processor can forward each. */
export function copyValue(target: i32, value: i32): bool {
  set(target, X.VALUE_OFFSET, get(value, X.VALUE_OFFSET));
  return setCell(target, typeOf(value), get(value, X.VALUE_COLUMN), startOf(value), sizeOf(value));
}
