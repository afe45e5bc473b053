// Encodes 16-bit integers in Parquet's hybrid of runs and bit-packing.
import { putByte } from '../../../../kernel/assembly/bytes';
import { putVarint } from '../varint';

const GROUP = 8;
/** As many groups have a header of one byte. */
const MAX_GROUPS = 63;
/** A shorter run is packed, which is hardly longer and quicker to decode. */
const LEAST_RUN = 16;

export function bitWidthOf(greatest: i32): i32 {
  return max(32 - clz(greatest), 1);
}

export function putRun(out: i32, value: i32, count: i32, bitWidth: i32): i32 {
  const to = putVarint(out, (<u64>count) << 1);
  store<u16>(to, value);
  return to + ((bitWidth + 7) >> 3);
}

/** How many values from `at` equal the first. */
function runLength(at: i32, left: i32): i32 {
  const first = v128.load16_splat(at);
  let length = 0;
  let same = 0;
  do {
    same = ctz(~i16x8.bitmask(i16x8.eq(v128.load(at + (length << 1)), first)));
    length += same;
  } while (same === GROUP && length < left);
  return min(length, left);
}

function packFour(at: i32, bitWidth: u64): u64 {
  const pairs = load<u64>(at);
  const joined = (pairs & 0x0000ffff0000ffff) | (((pairs >> 16) & 0x0000ffff0000ffff) << bitWidth);
  return (joined & 0xffffffff) | ((joined >> 32) << (2 * bitWidth));
}

/** Eight values take as many bytes as each has bits. */
function packGroup(to: i32, at: i32, bitWidth: i32): i32 {
  const half = <u64>(4 * bitWidth);
  const second = packFour(at + 8, bitWidth);
  store<u64>(to, packFour(at, bitWidth) | ((second << (half - 1)) << 1));
  store<u64>(to, second >> (64 - half), 8);
  return to + bitWidth;
}

/** The seven values after the last must fit the width, since they may fill up its group. It may spoil 16 bytes. */
export function putHybrid(out: i32, values: i32, count: i32, bitWidth: i32): i32 {
  let to = out;
  let header = 0;
  let groups = MAX_GROUPS;
  for (let done = 0; done < count; ) {
    const at = values + (done << 1);
    const length = runLength(at, count - done);
    if (length >= LEAST_RUN) {
      to = putRun(to, load<u16>(at), length, bitWidth);
      done += length;
      groups = MAX_GROUPS;
      continue;
    }
    if (groups === MAX_GROUPS) {
      header = to++;
      groups = 0;
    }
    putByte(header, (++groups << 1) | 1);
    to = packGroup(to, at, bitWidth);
    done += GROUP;
  }
  return to;
}

/** Packs booleans for the plain encoding. The same holds for the seven after the last. */
export function putBits(out: i32, values: i32, count: i32): i32 {
  let to = out;
  for (let done = 0; done < count; done += GROUP) to = packGroup(to, values + (done << 1), 1);
  return to;
}
