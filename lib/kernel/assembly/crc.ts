// Shortens bytes without changing their CRC-32, which zlib computes several times slower than this.
//
// The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so also that polynomial in x^128. So a unit of 16
// bytes may be dropped from the front if it is XORed into those 145, 183, 211 and 300 units further on.

const UNIT = 16;
const REACH = 300 * UNIT;

function xorInto(at: i32, unit: v128): void {
  v128.store(at, v128.xor(v128.load(at), unit));
}

/**
 * Overwrites the bytes, and returns where the short ones start; they end where the long ones did. If that is not `from`,
 * `crc` has gone into them, and their checksum is to be carried on from 0xffffffff.
 */
export function foldForCrc(from: i32, size: i32, crc: i32): i32 {
  let at = from;
  if (size < 2 * REACH) return at;
  store<i32>(at, load<i32>(at) ^ ~crc);
  for (const last = from + size - REACH - UNIT; at <= last; at += UNIT) {
    const unit = v128.load(at);
    xorInto(at + 145 * UNIT, unit);
    xorInto(at + 183 * UNIT, unit);
    xorInto(at + 211 * UNIT, unit);
    xorInto(at + REACH, unit);
  }
  return at;
}
