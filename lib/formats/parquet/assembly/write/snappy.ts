// Compresses a block of up to 64 KiB to snappy's elements. Blocks stand alone, so a page is its size and then its blocks.
import { clear, copy, putByte } from '../../../../kernel/assembly/bytes';

export const BLOCK = 65536;
const MAX_TABLE_BITS = 14;
const MIN_TABLE_BITS = 6;
/** No match starts this close to the end, so that whole words can be read. */
const TAIL = 16;
const COPY_WITH_BYTE = 1;
const COPY_WITH_SHORT = 2;
/** The tag of a literal whose size follows in two bytes. */
const LONG_LITERAL = 61 << 2;

function putLiteral(to: i32, from: i32, size: i32): i32 {
  if (size <= 60) return copy(putByte(to, (size - 1) << 2), from, size);
  store<u32>(to, LONG_LITERAL | ((size - 1) << 8));
  return copy(to + 3, from, size);
}

function putCopy(out: i32, offset: i32, size: i32): i32 {
  let to = out;
  let left = size;
  for (; left > 64; left -= 60, to += 3) store<u32>(to, COPY_WITH_SHORT | (59 << 2) | (offset << 8));
  const isShort = (<i32>(left < 12) & <i32>(offset < 2048)) !== 0;
  const short = COPY_WITH_BYTE | ((left - 4) << 2) | ((offset >> 8) << 5);
  store<u32>(to, select<i32>(short, COPY_WITH_SHORT | ((left - 1) << 2), isShort) | (offset << 8));
  return to + 3 - <i32>isShort;
}

/** How many bytes from `at` repeat those from `earlier`. */
function matchSize(earlier: i32, at: i32, end: i32): i32 {
  let size = 0;
  let same = 0;
  do {
    same = ctz(~i8x16.bitmask(i8x16.eq(v128.load(earlier + size), v128.load(at + size))));
    size += same;
  } while (same === 16 && at + size < end);
  return min(size, end - at);
}

function slotOf(table: i32, word: u32, shift: u32): i32 {
  return table + (((word * 0x1e35a7bd) >> shift) << 1);
}

/** `table` is room for 32 KiB. Returns the end of the elements, and may spoil the 32 bytes after it. */
export function compressBlock(out: i32, block: i32, size: i32, table: i32): i32 {
  const end = block + size;
  const bits = max(min(32 - clz(size), MAX_TABLE_BITS), MIN_TABLE_BITS);
  const shift = <u32>(32 - bits);
  let to = out;
  let literal = block;
  let misses = 32;
  clear(table, 2 << bits);
  for (let at = block + 1; at < end - TAIL; ) {
    const word = load<u32>(at);
    const slot = slotOf(table, word, shift);
    const earlier = block + <i32>load<u16>(slot);
    store<u16>(slot, at - block);
    if (load<u32>(earlier) !== word) {
      // The longer nothing has matched, the larger the steps.
      at += misses++ >> 5;
      continue;
    }
    if (literal < at) to = inline.always(putLiteral(to, literal, at - literal));
    const matched = inline.always(matchSize(earlier, at, end));
    to = inline.always(putCopy(to, at - earlier, matched));
    at += matched;
    literal = at;
    misses = 32;
    store<u16>(slotOf(table, load<u32>(at - 1), shift), at - 1 - block);
  }
  return literal < end ? putLiteral(to, literal, end - literal) : to;
}
