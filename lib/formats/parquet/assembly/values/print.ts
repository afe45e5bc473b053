// Prints a value of the type in hand, given its bytes as the plain encoding has them.
import { byteAt, putByte, QUOTE } from '../../../../kernel/assembly/bytes';
import { MINUS } from '../../../../kernel/assembly/keys/number';
import * as L from '../../layout';
import { putBigDecimal, putDecimal, putSigned, putUnsigned } from './digits';
import { loadFloatBits, putFloat } from './float';
import { escapeBinary, putCsvText, putHex, putJsonText } from './text';
import { JULIAN_EPOCH, putDate, putInterval, putTime, putTimestamp } from './time';
import { form, width } from './type';

export const TRUE_TEXT: u64 = 0x65757274;
export const FALSE_TEXT: u64 = 0x65736c6166;
/** A bit for each byte of a UUID that has a hyphen before it. */
export const UUID_HYPHENS = 0b10101010000;

export function loadSigned(at: i32): i64 {
  return width === 8 ? load<i64>(at) : <i64>load<i32>(at);
}

export function loadUnsigned(at: i32): u64 {
  return width === 8 ? load<u64>(at) : <u64>load<u32>(at);
}

function putUuid(out: i32, at: i32): i32 {
  let to = out;
  for (let index = 0; index < 16; index++) {
    if ((UUID_HYPHENS >> index) & 1) to = putByte(to, MINUS);
    to = putHex(to, byteAt(at + index), 97);
  }
  return to;
}

/** Prints the forms whose text never needs escaping. */
function putBare(to: i32, at: i32, size: i32): i32 {
  switch (form) {
    case L.FORM_BOOL:
      store<u64>(to, byteAt(at) !== 0 ? TRUE_TEXT : FALSE_TEXT);
      return to + (byteAt(at) !== 0 ? 4 : 5);
    case L.FORM_SIGNED:
      return putSigned(to, loadSigned(at));
    case L.FORM_UNSIGNED:
      return putUnsigned(to, loadUnsigned(at));
    case L.FORM_FLOAT:
      return putFloat(to, loadFloatBits(at));
    case L.FORM_DECIMAL:
      return putDecimal(to, loadSigned(at));
    case L.FORM_BIG_DECIMAL:
      return putBigDecimal(to, at, size);
    case L.FORM_DATE:
      return putDate(to, loadSigned(at));
    case L.FORM_TIME:
      return putTime(to, loadSigned(at));
    case L.FORM_TIMESTAMP:
      return putTimestamp(to, 0, loadSigned(at));
    case L.FORM_INT96:
      return putTimestamp(to, <i64>load<i32>(at, 8) - JULIAN_EPOCH, load<i64>(at));
    case L.FORM_UUID:
      return putUuid(to, at);
    case L.FORM_INTERVAL:
      return putInterval(to, at);
    default:
      return 0;
  }
}

/** The most room that printing takes for each byte of a value, beyond `LONGEST_PRINTED`. */
export function growth(isJson: bool): i32 {
  if (form === L.FORM_TEXT) return isJson ? 6 : 2;
  return form === L.FORM_BINARY ? 10 : 0;
}

/** Prints a CSV cell or a JSON value. Returns its end, or 0 if the bytes are no value of the type. */
export function printValue(to: i32, at: i32, size: i32, isJson: bool): i32 {
  if (form < L.FORM_TEXT) {
    if (!isJson || form <= L.FORM_BIG_DECIMAL) return putBare(to, at, size);
    const end = putBare(putByte(to, QUOTE), at, size);
    return end === 0 ? 0 : putByte(end, QUOTE);
  }
  let text = at;
  let textSize = size;
  if (form === L.FORM_BINARY) {
    // The escaped bytes wait beyond the end of the longest cell that they can make.
    text = to + 6 * size + 64;
    textSize = escapeBinary(text, at, at + size) - text;
  }
  return isJson ? putJsonText(to, text, textSize) : putCsvText(to, text, textSize);
}
