// Finds the least and the greatest value of a column chunk, in the order that the format gives to its type.
import { compare, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { infinityBits, loadFloatBits, signBit } from '../values/float';
import { loadSigned, loadUnsigned } from '../values/print';
import { form, width } from '../values/type';
import { plainSize } from './dictionary';

/** A zero that is the least is written as -0, and one that is the greatest as +0. Narrower values are read from the end. */
const NEGATIVE_ZERO = memory.data<u64>([0x8000000000000000]);
const POSITIVE_ZERO = memory.data<u64>([0]);

let least = 0;
let greatest = 0;
let leastKey: i64 = 0;
let greatestKey: i64 = 0;
/** Cleared by a type that has no order, and by NaN. */
let isOrdered = false;

export function openBounds(): void {
  least = 0;
  greatest = 0;
  leastKey = i64.MAX_VALUE;
  greatestKey = i64.MIN_VALUE;
  isOrdered = form !== L.FORM_INT96 && form !== L.FORM_INTERVAL;
}

function floatKey(value: i32): i64 {
  const bits = loadFloatBits(value);
  const magnitude = bits & (signBit() - 1);
  if (magnitude > infinityBits()) isOrdered = false;
  return magnitude === bits ? <i64>magnitude : -(<i64>magnitude);
}

/** An integer that orders as the value does. */
function keyOf(value: i32): i64 {
  if (form === L.FORM_FLOAT) return floatKey(value);
  if (form === L.FORM_UNSIGNED) return <i64>loadUnsigned(value) ^ i64.MIN_VALUE;
  return form === L.FORM_BOOL ? <i64>load<u8>(value) : loadSigned(value);
}

function addNumbers(values: i32, end: i32): void {
  for (let value = values; value < end; value += width) {
    const key = inline.always(keyOf(value));
    if (key <= leastKey) {
      leastKey = key;
      least = value;
    }
    if (key >= greatestKey) {
      greatestKey = key;
      greatest = value;
    }
  }
}

function compareBytes(a: i32, b: i32): i32 {
  if (width === 0) return compare(a + 4, load<i32>(a), b + 4, load<i32>(b));
  const signs = form === L.FORM_BIG_DECIMAL ? <i32>load<i8>(a) - <i32>load<i8>(b) : 0;
  return signs !== 0 ? signs : compare(a, width, b, width);
}

function addBytes(values: i32, end: i32): void {
  for (let value = values; value < end; value += plainSize(value)) {
    if (least === 0 || inline.always(compareBytes(value, least)) < 0) least = value;
    if (greatest === 0 || inline.always(compareBytes(value, greatest)) > 0) greatest = value;
  }
}

export function addToBounds(values: i32, end: i32): void {
  if (!isOrdered) return;
  if (form === L.FORM_BIG_DECIMAL || form >= L.FORM_UUID) addBytes(values, end);
  else addNumbers(values, end);
}

export function closeBounds(chunk: i32): void {
  if (least === 0 || !isOrdered || max(plainSize(least), plainSize(greatest)) > L.LONGEST_BOUND) return;
  const isFloat = form === L.FORM_FLOAT;
  set(chunk, L.CHUNK_MIN, isFloat && leastKey === 0 ? <i32>NEGATIVE_ZERO + 8 - width : least);
  set(chunk, L.CHUNK_MAX, isFloat && greatestKey === 0 ? <i32>POSITIVE_ZERO : greatest);
}
