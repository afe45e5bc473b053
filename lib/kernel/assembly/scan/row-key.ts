// Makes the key of a whole CSV row in one step: a copy of the row with 00 for each delimiter, and without the quotes around cells.
import { byteAt, putByte, splat } from '../bytes';
import { cellCount } from './csv';
import { delimiterByte, delimiterSize, quote, width } from './program';

/** Writes what an exact `OP_TEXT` for each cell would. Returns 0 if the row is uneven, or has a cell that takes more than copying. */
export function putRowKey(out: i32, row: i32, rowEnd: i32): i32 {
  if (cellCount !== width || delimiterSize > 1) return 0;
  const quotes = splat(quote);
  let isQuoted = false;
  let to = out;
  let at = row;
  while (at < rowEnd) {
    const bytes = v128.load(at);
    v128.store(to, v128.andnot(bytes, i8x16.eq(bytes, splat(isQuoted ? 0 : delimiterByte))));
    // A key escapes the bytes 00 and 01.
    const stops = i8x16.bitmask(v128.or(i8x16.eq(bytes, quotes), i8x16.le_u(bytes, splat(1))));
    if (stops === 0) {
      at += 16;
      to += 16;
      continue;
    }
    at += ctz(stops);
    to += ctz(stops);
    if (at >= rowEnd) break;
    const isAtEdge = isQuoted
      ? at + 1 === rowEnd || byteAt(at + 1) === delimiterByte
      : at === row || byteAt(at - 1) === delimiterByte;
    if (byteAt(at++) !== quote || !isAtEdge) return 0;
    isQuoted = !isQuoted;
  }
  return putByte(to - (at - rowEnd), 0);
}
