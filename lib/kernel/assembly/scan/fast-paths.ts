// Shortcuts for the cells that most rows have: a short ASCII word, or a short plain number. Each takes a
// few instructions and no branch that depends on the data. Anything else goes the general way, by `cell.ts`.
import * as L from '../../layout';
import { putDecimal } from '../aggregate/decimal';
import { BACKSLASH, byteAt, get, putByte, QUOTE, SPACE, splat } from '../bytes';
import { MINUS, POINT } from '../keys/number';
import { EXPONENT_BIAS, NUMBER_END, PAIR_BIAS, TAG_POSITIVE, TAG_TEXT } from '../keys/order';
import { KIND_STRING, KIND_TOKEN } from './cell';
import { cellCount, csvCellEnd, csvCellStart } from './csv';
import { SPAN_END, SPAN_START, spanOf } from './json';
import { quote, syntax } from './program';

const ZERO = 48;
const NINE = 57;
const SLASH = 47;
const COLON = 58;
const ONES: u64 = 0x0101010101010101;

/** Where the cell that was looked at last starts. */
let shortAt = 0;

function findJsonCell(index: i32): i32 {
  const start = get(spanOf(index), SPAN_START);
  if (start === 0) return 0;
  const size = get(spanOf(index), SPAN_END) - start;
  const isString = byteAt(start) === QUOTE;
  shortAt = start + <i32>isString;
  if (isString) return size - 2;
  // Of JSON's other values, only a number is its own text.
  return byteAt(start) <= NINE ? size : 0;
}

/** Finds a step's cell, less any quotes around it. Returns its size, or 0 if the row does not spell it. */
function findCell(step: i32): i32 {
  const index = get(step, L.STEP_CELL);
  if (syntax !== L.SYNTAX_CSV) return index < 0 ? 0 : findJsonCell(index);
  if (<u32>index >= <u32>cellCount) return 0;
  const start = csvCellStart(index);
  const end = csvCellEnd(index);
  shortAt = start;
  if (byteAt(start) !== QUOTE) return end - start;
  shortAt = start + 1;
  return quote === QUOTE && byteAt(end - 1) === QUOTE ? end - start - 2 : 0;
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

/** The kind of the cell that was found last. */
export function shortKind(): i32 {
  return syntax === L.SYNTAX_CSV || byteAt(shortAt - 1) === QUOTE ? KIND_STRING : KIND_TOKEN;
}

function lanes(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** Writes what `putNumber` makes of up to 16 characters, of which `whole` come before a point. The first is not 0. */
function putShortNumber(to: i32, values: v128, size: i32, whole: i32): i32 {
  const inCell = v128.and(values, i8x16.lt_s(lanes(), splat(size)));
  const digits = i8x16.swizzle(inCell, i8x16.sub(lanes(), i8x16.ge_s(lanes(), splat(whole))));
  // Multiplying by 10 * 256 + 1 leaves the value of a lane's two digits in its high byte.
  const wide = i16x8.shr_u(i16x8.mul(digits, i16x8.splat(10 * 256 + 1)), 8);
  const pairs = <u64>i64x2.extract_lane(i8x16.narrow_i16x8_u(wide, wide), 0);
  store<u16>(to, TAG_POSITIVE | ((EXPONENT_BIAS + whole) << 8));
  store<u64>(to, pairs + ONES * PAIR_BIAS, 2);
  return putByte(to + 10 - (<i32>clz(pairs) >> 3), NUMBER_END);
}

/** Between digits, these make a date or a time, and so no number. */
function isDateSeparator(byte: i32): bool {
  return byte === MINUS || byte === SLASH || byte === COLON;
}

/** Writes what `putOrder` makes of a short word, date or positive number in an ascending order. Returns 0 for any other cell. */
export function putShortOrder(to: i32, step: i32): i32 {
  const flags = get(step, L.STEP_FLAGS);
  const type = flags & (L.TYPE_MASK | L.FLAG_DESCENDING);
  const size = type <= L.TYPE_NUMBER ? inline.always(shortWord(step)) : 0;
  if (size <= 0) return 0;
  const first = byteAt(shortAt);
  // No number starts with a letter.
  if (type !== L.TYPE_TEXT && first <= NINE) {
    const values = i8x16.sub(v128.load(shortAt), splat(ZERO));
    const others = (i8x16.bitmask(i8x16.gt_u(values, splat(9))) & ((1 << size) - 1)) | (1 << size);
    const whole = ctz(others);
    const after = byteAt(shortAt + whole);
    if (whole === 0) return 0;
    const isPlain = whole === size || (after === POINT && popcnt(others) === 2 && !(flags & (L.FLAG_COMMA | L.FLAG_DOUBTFUL)));
    if (isPlain && first !== ZERO) {
      const end = inline.always(putShortNumber(to, values, size, whole));
      return flags & L.FLAG_IDENTITY ? putShortWord(end, size) : end;
    }
    if (whole + 1 >= size || !isDateSeparator(after)) return 0;
  }
  return type === L.TYPE_NUMBER || flags & L.FLAG_WATCH_TEXT ? 0 : putShortWord(putByte(to, TAG_TEXT), size);
}

/** The value of eight digits, the first in the lowest byte. */
function valueOfDigits(digits: u64): u64 {
  const pairs = (digits * 10 + (digits >> 8)) & 0x00ff00ff00ff00ff;
  const fours = (pairs * 100 + (pairs >> 16)) & 0x0000ffff0000ffff;
  return (fours * 10000 + (fours >> 32)) & 0xffffffff;
}

/** Writes a cell of up to eight digits and marks as a decimal of one value. Returns 0 for any other cell. */
export function putShortDecimal(to: i32, step: i32): i32 {
  const size = inline.always(findCell(step));
  return inline.always(putShortText(to, shortAt, size, get(step, L.STEP_FLAGS)));
}

/** The same for a text, which is read under the flags of a step. */
export function putShortText(to: i32, start: i32, whole: i32, flags: i32): i32 {
  const sign = <i32>(byteAt(start) === MINUS);
  const size = whole - sign;
  if (<u32>(size - 1) >= 8 || flags & (L.FLAG_NO_SHORTCUT | L.FLAG_COMMA | L.FLAG_DOUBTFUL)) return 0;
  // The last character goes in the top byte, and a digit becomes its value. A point becomes 0x1e.
  const word = (load<u64>(start + sign) ^ (ONES * ZERO)) << (<u64>((8 - size) << 3));
  const others = ((word + ONES * 0x76) | word) & (ONES * 0x80);
  const point = others >> 7;
  if ((others & (others - 1)) !== 0 || (word & (point * 0xff)) !== point * 0x1e || size === <i32>(others !== 0)) return 0;
  const before = select<u64>(point - 1, 0, others !== 0);
  const value = <i64>valueOfDigits(((word & before) << 8) | (word & ~(before | (point * 0xff))));
  return putDecimal(to, select(-value, value, sign), (<i32>clz(others) >> 3) & 7, 1);
}
