// The state of an aggregate: one field per step, each a whole number of 8-byte words. The scanner makes
// the state of a single row, two states merge into one, and the last one is printed.
//
//   count   a 64-bit integer
//   sum     see `SUM_MANTISSA`
//   pick    the size of its order bytes, the size of its text times 8 plus its kind, then both
import * as L from '../../layout';
import { COMMA, clear, compare, copy, copyExactly, find, get, set } from '../bytes';
import { printSum } from '../host';
import { POINT, requireNumber } from '../keys/number';
import { columnEnd, decodeColumn, putOrder } from '../keys/order';
import { askHost, KIND_NULL, KIND_STRING, KIND_TOKEN, kind, readCell, readValue, text, textSize, useText } from '../scan/cell';
import { closeRow, openRow, putCell, putInteger } from '../scan/output';
import { steps, stepsEnd, target, useProgram } from '../scan/program';
import { addInPlace, addSums, printFastSum, putEmptySum, putParsedSum, sumEnd } from './sum';

const PICK_ORDER_SIZE = 0;
const PICK_TEXT = 4;
const PICK_HEAD = 8;

function pickTextSize(pick: i32): i32 {
  return get(pick, PICK_TEXT) >>> 3;
}

function pickEnd(pick: i32): i32 {
  return pick + PICK_HEAD + ((get(pick, PICK_ORDER_SIZE) + pickTextSize(pick) + 7) & ~7);
}

function putPick(to: i32, orderSize: i32, size: i32): i32 {
  set(to, PICK_ORDER_SIZE, orderSize);
  set(to, PICK_TEXT, (size << 3) | kind);
  if (size > 0) copy(to + PICK_HEAD + orderSize, text, size);
  return pickEnd(to);
}

export function putSumField(to: i32, step: i32): i32 {
  readValue(step);
  if (textSize > 0 && !requireNumber(step)) return 0;
  const end = textSize === 0 ? putEmptySum(to) : putParsedSum(to);
  if (end === 0) askHost(L.ASK_RANGE, step);
  return end;
}

/** Writes a step's field for the row in hand. Returns 0 if it needs the host. */
export function putPickField(to: i32, step: i32): i32 {
  const op = get(step, L.STEP_OP);
  if (op === L.OP_KIND) {
    readCell(step);
    return putPick(to, 0, 0);
  }
  if (op === L.OP_FIRST || op === L.OP_LAST) {
    readValue(step);
    const empty = textSize === 0;
    readCell(step);
    return putPick(to, 0, empty ? 0 : textSize);
  }
  const orderEnd = putOrder(to + PICK_HEAD, step);
  if (orderEnd === 0) return 0;
  if (textSize === 0) return putPick(to, 0, 0);
  // The host may have respelled a number or a date, and the result should be the cell.
  const type = get(step, L.STEP_FLAGS) & L.TYPE_MASK;
  if (type === L.TYPE_NUMBER || type === L.TYPE_DATE) readValue(step);
  return putPick(to, orderEnd - to - PICK_HEAD, textSize);
}

function pickOf(op: i32, earlier: i32, later: i32): i32 {
  if (pickTextSize(later) === 0) return earlier;
  if (pickTextSize(earlier) === 0 || op === L.OP_LAST) return later;
  if (op === L.OP_FIRST) return earlier;
  const order = compare(later + PICK_HEAD, get(later, PICK_ORDER_SIZE), earlier + PICK_HEAD, get(earlier, PICK_ORDER_SIZE));
  return (op === L.OP_MIN ? order < 0 : order > 0) ? later : earlier;
}

/**
 * Merges two states of the program in hand, and returns the end of the result. That takes at most their
 * two sizes and `SUM_ROOM` per step.
 */
export function merge(out: i32, earlier: i32, later: i32): i32 {
  let to = out;
  let a = earlier;
  let b = later;
  for (let step = steps; step < stepsEnd; step += L.STEP_BYTES) {
    const op = get(step, L.STEP_OP);
    if (op === L.OP_COUNT) {
      store<i64>(to, load<i64>(a) + load<i64>(b));
      to += 8;
      a += 8;
      b += 8;
    } else if (op === L.OP_SUM || op === L.OP_MEAN) {
      to = addSums(to, a, b);
      a = sumEnd(a);
      b = sumEnd(b);
    } else if (op !== L.OP_DISTINCT && op !== L.OP_TEXT) {
      const pick = pickOf(op, a, b);
      copyExactly(to, pick, pickEnd(pick) - pick);
      to += pickEnd(pick) - pick;
      a = pickEnd(a);
      b = pickEnd(b);
    }
  }
  return to;
}

/**
 * Merges `later` into `earlier` where that lies, for as long as the fields keep their size. If it cannot finish, the
 * fields that it has merged are made empty in `later`, which `merge` can then take.
 */
export function mergeInPlace(earlier: i32, later: i32): bool {
  let done = 0;
  for (let step = steps, end = stepsEnd; step < end; step += L.STEP_BYTES) {
    const op = get(step, L.STEP_OP);
    if (op === L.OP_COUNT) {
      store<i64>(earlier + done, load<i64>(earlier + done) + load<i64>(later + done));
      done += 8;
    } else if ((op === L.OP_SUM || op === L.OP_MEAN) && addInPlace(earlier + done, later + done)) {
      done += L.SUM_LIMBS;
    } else if (op === L.OP_KIND) {
      done += PICK_HEAD;
    } else if (op !== L.OP_TEXT && op !== L.OP_DISTINCT) {
      clear(later, done);
      return false;
    }
  }
  return true;
}

export function mergeStates(program: i32, to: i32, earlier: i32, later: i32): i32 {
  useProgram(program);
  return merge(to, earlier, later);
}

function useSum(step: i32, sum: i32, spare: i32): void {
  if (load<i64>(sum, L.SUM_VALUES) === 0) {
    useText(KIND_NULL, spare, 0);
    return;
  }
  const mean = get(step, L.STEP_OP) === L.OP_MEAN;
  let end = mean ? 0 : printFastSum(spare, sum);
  if (end === 0) end = spare + printSum(sum, mean, spare);
  if (get(step, L.STEP_FLAGS) & L.FLAG_COMMA && !(target & L.WRITE_JSON)) store<u8>(find(spare, end, POINT), COMMA);
  useText(KIND_TOKEN, spare, end - spare);
}

/**
 * Prints a group as a row. The program has a step for each column of `key`, then one for each function.
 * A key column is `OP_KIND` if the state has its kind, else `OP_TEXT`. `counts` has a 64-bit float for each `OP_DISTINCT`.
 */
export function printGroup(program: i32, out: i32, key: i32, state: i32, counts: i32, spare: i32): i32 {
  useProgram(program);
  let to = openRow(out, 0);
  let column = key;
  let field = state;
  let count = counts;
  for (let step = steps; step < stepsEnd; step += L.STEP_BYTES) {
    const op = get(step, L.STEP_OP);
    if (op === L.OP_TEXT || op === L.OP_KIND) {
      const keyKind = op === L.OP_KIND ? max(get(field, PICK_TEXT) & 7, KIND_NULL) : KIND_STRING;
      useText(keyKind, spare, decodeColumn(spare, column) - spare);
      column = columnEnd(column);
      if (op === L.OP_KIND) field = pickEnd(field);
    } else if (op === L.OP_COUNT) {
      useText(KIND_TOKEN, spare, putInteger(spare, load<u64>(field)) - spare);
      field += 8;
    } else if (op === L.OP_DISTINCT) {
      useText(KIND_TOKEN, spare, putInteger(spare, <u64>load<f64>(count)) - spare);
      count += 8;
    } else if (op === L.OP_SUM || op === L.OP_MEAN) {
      useSum(step, field, spare);
      field = sumEnd(field);
    } else {
      const size = pickTextSize(field);
      useText(size === 0 ? KIND_NULL : get(field, PICK_TEXT) & 7, field + PICK_HEAD + get(field, PICK_ORDER_SIZE), size);
      field = pickEnd(field);
    }
    to = putCell(to, get(step, L.STEP_ARGUMENT), get(step, L.STEP_ARGUMENT_SIZE));
  }
  return closeRow(to);
}
