// Integers in groups of seven bits, the lowest first.
import { byteAt, putByte } from '../../../kernel/assembly/bytes';

/** The integer read last. */
export let varint: u64 = 0;

/** Returns the address after the integer, or 0 if it is cut off or too long. Passes on an address of 0. */
export function readVarint(from: i32, end: i32): i32 {
  let at = from;
  varint = 0;
  for (let shift: u64 = 0; shift < 70 && at !== 0 && at < end; shift += 7) {
    const byte = byteAt(at++);
    varint |= (<u64>(byte & 0x7f)) << shift;
    if (byte < 0x80) return at;
  }
  return 0;
}

export function putVarint(out: i32, value: u64): i32 {
  let to = out;
  let rest = value;
  for (; rest >= 0x80; rest >>= 7) to = putByte(to, <i32>rest | 0x80);
  return putByte(to, <i32>rest);
}
