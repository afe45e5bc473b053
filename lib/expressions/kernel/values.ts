// Moves values between JavaScript and the kernel's registers and constants.
import type { Heap } from '../../kernel/heap.ts';
import * as X from '../../kernel/layout/expression.ts';
import type { InferredColumn } from '../../keys/steps.ts';
import { Decimal, magnitudeOf, parseDecimal, powerOfTen } from '../values/decimal.ts';
import { Time } from '../values/time.ts';
import { Cell, type Scalar, type Value } from '../values/value.ts';

function isNarrow({ units, scale }: Decimal): boolean {
  return scale <= X.MAX_DIGITS && magnitudeOf(units) < powerOfTen(X.MAX_DIGITS);
}

/** Puts a text in the heap, and returns its address and size. */
export type TextStore = (text: string) => [number, number];

/** `textColumn` is the address of what stands for the column of a computed text. */
export function writeValue(heap: Heap, at: number, value: Scalar | null, textColumn: number, storeText: TextStore): void {
  const setText = (type: number, text: string): void => {
    const [start, size] = storeText(text);
    heap.set(at, X.VALUE_TYPE, type);
    heap.set(at, X.VALUE_COLUMN, textColumn);
    heap.set(at, X.VALUE_TEXT, start);
    heap.set(at, X.VALUE_SIZE, size);
  };
  if (value === null) {
    heap.set(at, X.VALUE_TYPE, X.IS_NULL_VALUE);
  } else if (typeof value === 'boolean') {
    heap.set(at, X.VALUE_TYPE, value ? X.IS_TRUE : X.IS_FALSE);
  } else if (value instanceof Time) {
    heap.set(at, X.VALUE_TYPE, X.IS_TIME);
    heap.view.setBigInt64(at + X.VALUE_SECONDS, BigInt(value.seconds), true);
    heap.set(at, X.VALUE_NANOSECONDS, value.nanoseconds);
    heap.set(at, X.VALUE_OFFSET, value.offset);
  } else if (!(value instanceof Decimal)) {
    setText(X.IS_STRING, String(value));
  } else if (isNarrow(value)) {
    heap.set(at, X.VALUE_TYPE, X.IS_NUMBER);
    heap.set(at, X.VALUE_SCALE, value.scale);
    heap.view.setBigInt64(at + X.VALUE_MANTISSA, value.units, true);
  } else {
    setText(X.IS_WIDE_NUMBER, String(value));
  }
}

/** `columns` has each input column by the address that stands for it. */
export function readValue(heap: Heap, at: number, columns: ReadonlyMap<number, InferredColumn>): Value {
  const type = heap.get(at, X.VALUE_TYPE);
  if (type === X.IS_NULL_VALUE) return null;
  if (type === X.IS_FALSE || type === X.IS_TRUE) return type === X.IS_TRUE;
  if (type === X.IS_NUMBER) return new Decimal(heap.view.getBigInt64(at + X.VALUE_MANTISSA, true), heap.get(at, X.VALUE_SCALE));
  if (type === X.IS_TIME) {
    const seconds = Number(heap.view.getBigInt64(at + X.VALUE_SECONDS, true));
    return new Time(seconds, heap.get(at, X.VALUE_NANOSECONDS), heap.get(at, X.VALUE_OFFSET));
  }
  const text = heap.text(heap.get(at, X.VALUE_TEXT), heap.get(at, X.VALUE_SIZE));
  if (type === X.IS_WIDE_NUMBER) return parseDecimal(text);
  const column = columns.get(heap.get(at, X.VALUE_COLUMN));
  return column ? new Cell(text, column, type === X.IS_TOKEN) : text;
}
