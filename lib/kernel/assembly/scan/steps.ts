// Runs a program's steps on the row in hand, which turns it into rows of a block.
import * as L from '../../layout';
import { startField } from '../aggregate/table';
import { copy, equal, find, get, putByte, QUOTE, set } from '../bytes';
import { putInteger } from '../digits';
import { evaluateRow, stopStatus } from '../expression/row';
import { javaHash, murmur3 } from '../keys/hash';
import { putOrder, putText } from '../keys/order';
import { KIND_MISSING, kind, readCell, readCellAt, readKey, text, textSize } from './cell';
import { cellCount, csvCellEnd, isPlainRow } from './csv';
import { putShortOrder, putShortWord, shortWord } from './fast-paths';
import { putNames } from './json';
import { closeRow, isVerbatim, openCopy, openRow, putCell, putVerbatimCells } from './output';
import { delimiter, delimiterSize, expressions, options, quote, steps, stepsEnd, syntax, width } from './program';
import { putRowKey } from './row-key';

/** Where the next row of the block goes. */
export let rowsAt = 0;
/** Where `OP_GROUP` ended the key. */
let groupKeyEnd = 0;

export function setRowsAt(at: i32): void {
  rowsAt = at;
}

export function setRow(row: i32, key: i32, keySize: i32, value: i32, valueSize: i32): void {
  set(row, L.ROW_KEY, key);
  set(row, L.ROW_KEY_SIZE, keySize);
  set(row, L.ROW_VALUE, value);
  set(row, L.ROW_VALUE_SIZE, valueSize);
}

function emit(key: i32, keyEnd: i32, value: i32, valueEnd: i32): void {
  setRow(rowsAt, key, keyEnd - key, value, valueEnd - value);
  rowsAt += L.ROW_BYTES;
}

/** Emits a CSV row made as wide as the header. A blank line becomes `""`, which is read as a row. */
function emitEvened(key: i32, keyEnd: i32, row: i32, rowEnd: i32): i32 {
  if (cellCount > width && !(options & L.READ_RAGGED)) {
    emit(key, keyEnd, row, csvCellEnd(width - 1));
    return keyEnd;
  }
  let to = copy(keyEnd, row, rowEnd - row);
  if (row === rowEnd && quote !== L.NO_BYTE) to = putByte(putByte(to, quote), quote);
  if (!(options & L.READ_RAGGED)) for (let i = cellCount; i < width; i++) to = copy(to, delimiter, delimiterSize);
  emit(key, keyEnd, keyEnd, to);
  return to;
}

function putRestAsText(out: i32): i32 {
  let to = out;
  let end = out;
  for (let index = width; index < cellCount; index++) {
    readCellAt(index);
    to = putText(to, text, textSize);
    if (textSize > 0) end = to;
  }
  return end;
}

const COLON = 58;

/** Writes the cell in hand under its name, or under the one that the step's argument pairs with that. */
function putRenamed(to: i32, step: i32, name: i32, size: i32): i32 {
  let pair = get(step, L.STEP_ARGUMENT);
  for (const end = pair + get(step, L.STEP_ARGUMENT_SIZE); pair < end; ) {
    const other = find(pair, end, COLON) + 1;
    const next = find(other, end, COLON) + 1;
    if (equal(pair, name, size)) return putCell(to, other, next - other);
    pair = next;
  }
  return putCell(to, name, size);
}

/** Writes the cells of a ragged row past the header. In JSON they are named by number. */
function putRest(out: i32, step: i32): i32 {
  let to = out;
  for (let index = width; index < cellCount; index++) {
    // The name is spelled far enough ahead that writing it in its place does not run over it.
    const name = to + L.SLACK;
    const nameEnd = putByte(putByte(putInteger(putByte(name, QUOTE), index + 1), QUOTE), COLON);
    readCellAt(index);
    to = putRenamed(to, step, name, nameEnd - name);
  }
  return to;
}

function put(to: i32, step: i32): i32 {
  if (get(step, L.STEP_FLAGS) & L.FLAG_IF_MISSING) {
    readCellAt(get(step, L.STEP_CELL));
    if (kind !== KIND_MISSING) return to;
  }
  readCell(step);
  return putCell(to, get(step, L.STEP_ARGUMENT), get(step, L.STEP_ARGUMENT_SIZE));
}

/** Writes keys and values from `out` on, and returns their end, or 0 if the row needs the host or its expressions stop the scan. */
export function runSteps(out: i32, row: i32, rowEnd: i32): i32 {
  if (expressions !== 0 && !evaluateRow(out, rowEnd - row)) return stopStatus === L.STATUS_OK ? out : 0;
  let to = out;
  let key = out;
  let value = out;
  let hash = 0;
  let hasNullKey = 0;
  for (let step = steps; step < stepsEnd && to !== 0; step += L.STEP_BYTES) {
    switch (get(step, L.STEP_OP)) {
      case L.OP_LITERAL:
        to = copy(to, get(step, L.STEP_ARGUMENT), get(step, L.STEP_ARGUMENT_SIZE));
        break;
      case L.OP_SEED:
        hash = get(step, L.STEP_ARGUMENT);
        break;
      case L.OP_HASH:
        if (!readKey(step)) return 0;
        if (get(step, L.STEP_FLAGS) & L.FLAG_JAVA) hash = hash * 31 + javaHash(text, textSize);
        else if (textSize > 0) hash = murmur3(text, textSize, hash);
        break;
      case L.OP_PARTITION:
        hash %= get(step, L.STEP_ARGUMENT);
        store<i32>(to, bswap<i32>(hash < 0 ? hash + get(step, L.STEP_ARGUMENT) : hash));
        to += L.PARTITION_BYTES;
        break;
      case L.OP_TEXT: {
        const size = inline.always(shortWord(step));
        if (size === 0 && !readKey(step)) return 0;
        if (size === 0 && textSize === 0) hasNullKey = 1;
        to = size > 0 ? putShortWord(to, size) : putText(to, text, textSize);
        break;
      }
      case L.OP_TEXT_ROW: {
        const end = putRowKey(to, row, rowEnd);
        if (end === 0) break;
        to = end;
        step += width * L.STEP_BYTES;
        break;
      }
      case L.OP_TEXT_REST:
        to = putRestAsText(to);
        break;
      case L.OP_ORDER:
        to = inline.always(putShortOrder(to, step)) || putOrder(to, step);
        break;
      case L.OP_ORDINAL:
        store<u8>(to, get(step, L.STEP_ARGUMENT), L.ORDINAL_SIDE);
        store<u8>(to, hasNullKey, L.ORDINAL_NULL_KEY);
        to += L.ORDINAL_BYTES;
        break;
      case L.OP_NAMES:
        to = putNames(to, row);
        break;
      case L.OP_EMIT_ROW:
        if (syntax === L.SYNTAX_CSV && (cellCount !== width || row === rowEnd)) to = emitEvened(key, to, row, rowEnd);
        else emit(key, to, row, rowEnd);
        break;
      case L.OP_EMIT_PLAIN_ROW:
        if (!isPlainRow(row, rowEnd)) break;
        emit(key, to, row, rowEnd);
        return to;
      case L.OP_ASIDE:
        store<i32>(to, to - key);
        to += 4;
        key = to;
        break;
      case L.OP_VALUE:
        value = to;
        break;
      case L.OP_EMIT:
        emit(key, value, value, to);
        break;
      case L.OP_OPEN:
        to = openRow(to, get(step, L.STEP_FLAGS));
        break;
      case L.OP_OPEN_COPY:
        to = openCopy(to, step, row, rowEnd);
        break;
      case L.OP_CUT:
        break;
      case L.OP_PUT:
        to = put(to, step);
        break;
      case L.OP_PUT_RUN: {
        const first = get(step + L.STEP_BYTES, L.STEP_CELL);
        const count = get(step, L.STEP_ARGUMENT);
        if (first + count > cellCount || !isVerbatim()) break;
        to = putVerbatimCells(to, first, first + count - 1);
        step += count * L.STEP_BYTES;
        break;
      }
      case L.OP_PUT_REST:
        to = putRest(to, step);
        break;
      case L.OP_CLOSE:
        to = closeRow(to);
        break;
      case L.OP_MARK:
        store<i32>(value, to - value);
        break;
      case L.OP_GROUP:
        value = to;
        groupKeyEnd = to;
        break;
      case L.OP_SERIES:
        key = to;
        to = copy(to, out, groupKeyEnd - out) + L.SERIES_BYTES;
        store<u16>(to - L.SERIES_BYTES, get(step, L.STEP_ARGUMENT));
        break;
      case L.OP_EMIT_KEY:
        emit(key, to, to, to);
        break;
      default:
        to = inline.always(startField(step, to));
    }
  }
  return to;
}
