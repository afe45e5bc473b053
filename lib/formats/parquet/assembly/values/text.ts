// Prints strings and bytes as CSV cells and as JSON strings.
import {
  BACKSLASH,
  byteAt,
  COMMA,
  CR,
  codePointAt,
  isDigit,
  LF,
  putByte,
  QUOTE,
  SPACE,
  skipAscii,
  splat,
  TAB,
  utf8Size,
} from '../../../../kernel/assembly/bytes';

export const LETTER_X = 120;
const DELETE = 127;

/** The size of the character at `at`, or 0 if the bytes are not UTF-8. */
function characterSize(at: i32, end: i32): i32 {
  if (byteAt(at) < 0x80) return 1;
  const size = clz(~(byteAt(at) << 24));
  if (size < 2 || size > min(end - at, 4)) return 0;
  for (let index = 1; index < size; index++) if (byteAt(at + index) >> 6 !== 2) return 0;
  const point = codePointAt(at);
  return utf8Size(point) === size && point <= 0x10ffff && point >> 11 !== 0x1b ? size : 0;
}

export function isUtf8(from: i32, end: i32): bool {
  let at = skipAscii(from, end);
  while (at < end) {
    const size = characterSize(at, end);
    if (size === 0) return false;
    at += size;
    if (byteAt(at) < 0x80) at = skipAscii(at, end);
  }
  return true;
}

/** Returns -1 for a byte that is no hexadecimal digit. */
export function hexValue(byte: i32): i32 {
  if (isDigit(byte)) return byte - 48;
  return <u32>((byte | 32) - 97) < 6 ? (byte | 32) - 87 : -1;
}

/** `letterA` chooses the case. */
export function putHex(to: i32, byte: i32, letterA: i32): i32 {
  const high = byte >> 4;
  const low = byte & 15;
  return putByte(putByte(to, high + (high < 10 ? 48 : letterA - 10)), low + (low < 10 ? 48 : letterA - 10));
}

/** Whether `\xHH` stands at `at`. */
export function isByteEscape(at: i32, end: i32): bool {
  if (end - at < 4 || byteAt(at) !== BACKSLASH || byteAt(at + 1) !== LETTER_X) return false;
  return (hexValue(byteAt(at + 2)) | hexValue(byteAt(at + 3))) >= 0;
}

/**
 * Bytes that are text stay as they are. `\xHH` stands for any other byte, and for a backslash that would be taken for the
 * start of that.
 */
export function escapeBinary(out: i32, from: i32, end: i32): i32 {
  let to = out;
  for (let at = from; at < end; ) {
    const byte = byteAt(at);
    const isControl = (byte < SPACE && byte !== TAB && byte !== LF && byte !== CR) || byte === DELETE;
    let size = isControl || isByteEscape(at, end) ? 0 : characterSize(at, end);
    if (size === 0) to = putHex(putByte(putByte(to, BACKSLASH), LETTER_X), byteAt(at++), 65);
    for (; size > 0; size--) to = putByte(to, byteAt(at++));
  }
  return to;
}

function putQuoted(out: i32, from: i32, end: i32): i32 {
  let to = putByte(out, QUOTE);
  for (let at = from; at < end; ) {
    const bytes = v128.load(at);
    const plain = min(ctz(i8x16.bitmask(i8x16.eq(bytes, splat(QUOTE))) | 0x10000), end - at);
    v128.store(to, bytes);
    to += plain;
    at += plain;
    if (plain === 16 || at === end) continue;
    to = putByte(putByte(to, QUOTE), QUOTE);
    at++;
  }
  return putByte(to, QUOTE);
}

/** Returns 0 if the text is not UTF-8. */
export function putCsvText(to: i32, from: i32, size: i32): i32 {
  let marks = 0;
  let wide = 0;
  for (let done = 0; done < size; done += 16) {
    const bytes = v128.load(from + done);
    const inside = (1 << min(size - done, 16)) - 1;
    const breaks = v128.or(i8x16.eq(bytes, splat(LF)), i8x16.eq(bytes, splat(CR)));
    marks |= i8x16.bitmask(v128.or(breaks, v128.or(i8x16.eq(bytes, splat(QUOTE)), i8x16.eq(bytes, splat(COMMA))))) & inside;
    wide |= i8x16.bitmask(bytes) & inside;
    v128.store(to + done, bytes);
  }
  if (wide !== 0 && !isUtf8(from, from + size)) return 0;
  return marks === 0 && size > 0 ? to + size : putQuoted(to, from, from + size);
}

/** The letter after the backslash, or 0 for a control character that has none. */
function escapeLetter(byte: i32): i32 {
  if (byte >= SPACE) return byte;
  // Those of 8 to 13: b, t, n, none, f and r.
  return <u32>(byte - 8) < 6 ? <i32>((<u64>0x7266006e7462 >> <u64>(8 * (byte - 8))) & 0xff) : 0;
}

/** Returns 0 if the text is not UTF-8. */
export function putJsonText(out: i32, from: i32, size: i32): i32 {
  if (!isUtf8(from, from + size)) return 0;
  let to = putByte(out, QUOTE);
  for (let at = from; at < from + size; at++) {
    const byte = byteAt(at);
    if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) {
      to = putByte(to, byte);
    } else if (escapeLetter(byte) !== 0) {
      to = putByte(putByte(to, BACKSLASH), escapeLetter(byte));
    } else {
      store<u32>(to, 0x3030755c); // \u00
      to = putHex(to + 4, byte, 97);
    }
  }
  return putByte(to, QUOTE);
}
