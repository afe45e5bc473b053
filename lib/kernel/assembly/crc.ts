// Shortens bytes without changing their CRC-32, which zlib computes several times slower than this.
//
// The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so also that polynomial in x^8, x^16, x^32 and so on. So
// for a unit of 1, 2, 4 or more bytes, bytes may be dropped from the front if they are XORed into those 145, 183, 211 and
// 300 units further on. Wide units are folded fastest, and narrow ones then shorten what those leave.

const VECTOR = 16;
const REACH = 300;
const WIDE_UNIT = 16;
const NARROW_UNIT = 2;

function xorInto(at: i32, bytes: v128): void {
  v128.store(at, v128.xor(v128.load(at), bytes));
}

function fold(from: i32, end: i32, unit: i32): i32 {
  let at = from;
  for (const last = end - REACH * unit - VECTOR; at <= last; at += VECTOR) {
    const bytes = v128.load(at);
    xorInto(at + 145 * unit, bytes);
    xorInto(at + 183 * unit, bytes);
    xorInto(at + 211 * unit, bytes);
    xorInto(at + REACH * unit, bytes);
  }
  return at;
}

/**
 * Overwrites the bytes, and returns where the short ones start; they end where the long ones did. If that is not `from`,
 * `crc` has gone into them, and their checksum is to be carried on from 0xffffffff.
 */
export function foldForCrc(from: i32, size: i32, crc: i32): i32 {
  if (size < 2 * REACH * NARROW_UNIT) return from;
  store<i32>(from, load<i32>(from) ^ ~crc);
  return inline.always(fold(inline.always(fold(from, from + size, WIDE_UNIT)), from + size, NARROW_UNIT));
}
