// Shortcuts for the cells that most rows have: a short ASCII word, or a short plain number. Each takes a
// few instructions and no branch that depends on the data. Anything else goes the general way, by `cell.ts`.
import * as L from '../../layout';
import { BACKSLASH, byteAt, get, QUOTE, SPACE, splat } from '../bytes';
import { MINUS } from '../keys/number';
import { cellCount, csvCellEnd, csvCellStart } from './csv';
import { SPAN_END, SPAN_START, spanOf } from './json';
import { quote, syntax } from './program';

/** Where the cell that was looked at last starts. */
export let shortAt = 0;

/** Finds a step's cell, less any quotes around it. Returns its size, or 0 if the row does not spell it. */
function findCell(step: i32): i32 {
  const index = get(step, L.STEP_CELL);
  const isCsv = syntax === L.SYNTAX_CSV;
  if (index < 0 || (isCsv && index >= cellCount)) return 0;
  const start = isCsv ? csvCellStart(index) : get(spanOf(index), SPAN_START);
  if (start === 0) return 0;
  const end = isCsv ? csvCellEnd(index) : get(spanOf(index), SPAN_END);
  const first = byteAt(start);
  shortAt = start;
  // Of JSON's other values, only a number is its own text.
  if (first !== QUOTE) return isCsv || first <= 57 ? end - start : 0;
  if ((isCsv && quote !== QUOTE) || byteAt(end - 1) !== QUOTE) return 0;
  shortAt = start + 1;
  return end - start - 2;
}

/** The size of a cell of up to 16 bytes with no space, escape or `--null` word to deal with, or else 0. */
export function shortWord(step: i32): i32 {
  const size = inline.always(findCell(step));
  const bytes = v128.load(shortAt);
  // Bytes that are not ASCII are negative.
  const odd = v128.or(i8x16.le_s(bytes, splat(SPACE)), v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(BACKSLASH))));
  return ctz(i8x16.bitmask(odd) | 0x10000) >= size && !(get(step, L.STEP_FLAGS) & L.FLAG_NO_SHORTCUT) ? size : 0;
}

/** Writes what `putText` makes of the short word found last. */
export function putShortWord(to: i32, size: i32): i32 {
  v128.store(to, v128.load(shortAt));
  store<u8>(to + size, 0);
  return to + size + 1;
}

const ONES: u64 = 0x0101010101010101;

/** The value of eight digits, the first in the lowest byte. */
function valueOfDigits(digits: u64): u64 {
  const pairs = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/** Writes a cell of up to eight digits and marks as a sum of one value. Returns 0 for any other cell. */
export function putShortSum(to: i32, step: i32): i32 {
  const whole = inline.always(findCell(step));
  const sign = <i32>(byteAt(shortAt) === MINUS);
  const size = whole - sign;
  if (<u32>(size - 1) >= 8 || get(step, L.STEP_FLAGS) & (L.FLAG_NO_SHORTCUT | L.FLAG_COMMA | L.FLAG_DOUBTFUL)) return 0;
  // The last character goes in the top byte, and a digit becomes its value. A point becomes 0x1e.
  const word = (load<u64>(shortAt + sign) ^ (ONES * 48)) << (<u64>((8 - size) << 3));
  const others = ((word + ONES * 0x76) | word) & (ONES * 0x80);
  const point = others >> 7;
  if ((others & (others - 1)) !== 0 || (word & (point * 0xff)) !== point * 0x1e || size === <i32>(others !== 0)) return 0;
  const before = select<u64>(point - 1, 0, others !== 0);
  const value = <i64>valueOfDigits(((word & before) << 8) | (word & ~(before | (point * 0xff))));
  store<i64>(to, select(-value, value, sign), L.SUM_MANTISSA);
  store<i64>(to, 1, L.SUM_VALUES);
  store<i64>(to, (clz(others) >> 3) & 7, L.SUM_SCALE);
  return to + L.SUM_LIMBS;
}
