// Decompresses snappy and LZ4. Every size and offset is checked, and a copy may spoil the 32 bytes after the output.
import { byteAt, copy, get, set } from '../../../kernel/assembly/bytes';
import * as L from '../layout';
import { readVarint, varint } from './varint';

/** Repeats the bytes that start `offset` before `to`. */
function copyMatch(to: i32, offset: i32, size: i32): void {
  if (offset >= 16) {
    copy(to, to - offset, size);
  } else if (offset >= 8) {
    for (let done = 0; done < size; done += 8) store<u64>(to + done, load<u64>(to + done - offset));
  } else {
    // Each store makes `offset` more bytes right, and the pattern that is known doubles.
    let at = to;
    let distance = offset;
    for (; distance < 8; distance <<= 1) {
      store<u64>(at, load<u64>(at - distance));
      at += distance;
    }
    for (; at < to + size; at += 8) store<u64>(at, load<u64>(at - distance));
  }
}

/** Decodes snappy's elements until one is cut off or has no room. Returns false at a match that starts too early. */
export function inflateSnappyPiece(task: i32): bool {
  const inEnd = get(task, L.INFLATE_IN_END);
  const outEnd = get(task, L.INFLATE_OUT_END);
  const history = get(task, L.INFLATE_HISTORY);
  let at = get(task, L.INFLATE_IN);
  let to = get(task, L.INFLATE_OUT);
  while (at < inEnd) {
    const tag = byteAt(at);
    const kind = tag & 3;
    const word = load<u32>(at, 1);
    let size = (tag >> 2) + 1;
    if (kind === 0) {
      let literal = at + 1;
      if (size > 60) {
        literal += size - 60;
        size = <i32>min<u32>(word & (<u32>0xffffffff >> (8 * (64 - size))), 0x7ffffffe) + 1;
      }
      if (size > inEnd - literal || size > outEnd - to) break;
      copy(to, literal, size);
      at = literal + size;
    } else {
      const next = at + 1 + (1 << (kind - 1));
      const isShort = kind === 1;
      const longOffset = select<u32>(word & 0xffff, word, kind === 2);
      const offset = select<u32>(((tag >> 5) << 8) | (word & 0xff), longOffset, isShort);
      size = select<i32>(((tag >> 2) & 7) + 4, size, isShort);
      if (next > inEnd || size > outEnd - to) break;
      if (offset - 1 >= <u32>(to - history)) return false;
      inline.always(copyMatch(to, offset, size));
      at = next;
    }
    to += size;
  }
  set(task, L.INFLATE_IN, at);
  set(task, L.INFLATE_OUT, to);
  return true;
}

function inflateSnappy(task: i32): bool {
  const inEnd = get(task, L.INFLATE_IN_END);
  const outEnd = get(task, L.INFLATE_OUT_END);
  const elements = readVarint(get(task, L.INFLATE_IN), inEnd);
  if (elements === 0 || varint !== <u64>(outEnd - get(task, L.INFLATE_OUT))) return false;
  set(task, L.INFLATE_IN, elements);
  return inflateSnappyPiece(task) && get(task, L.INFLATE_IN) === inEnd && get(task, L.INFLATE_OUT) === outEnd;
}

/** The address after the length that `readLz4Length` read last. */
let afterLength = 0;

/** A length of 15 goes on in the bytes at `from`, for as long as they are 255. */
function readLz4Length(nibble: i32, from: i32, end: i32): i64 {
  let length = <i64>nibble;
  let at = from;
  if (nibble === 15) {
    do length += byteAt(at++);
    while (byteAt(at - 1) === 255 && at <= end);
  }
  afterLength = at;
  return length;
}

/** Returns the end of the output, or 0. */
function inflateLz4Block(from: i32, end: i32, out: i32, outEnd: i32): i32 {
  let at = from;
  let to = out;
  while (at < end) {
    const token = byteAt(at);
    const literals = readLz4Length(token >> 4, at + 1, end);
    if (literals > <i64>min(end - afterLength, outEnd - to)) return 0;
    to = copy(to, afterLength, <i32>literals);
    at = afterLength + <i32>literals;
    if (at === end) return to;
    const offset = <i32>load<u16>(at);
    const size = readLz4Length(token & 15, at + 2, end) + 4;
    at = afterLength;
    if (at > end || offset === 0 || offset > to - out || size > <i64>(outEnd - to)) return 0;
    copyMatch(to, offset, <i32>size);
    to += <i32>size;
  }
  return 0;
}

/** Hadoop puts the size of each frame before it, and the compressed size before each of its blocks. */
function inflateHadoopLz4(from: i32, end: i32, out: i32, outEnd: i32): bool {
  let at = from;
  let to = out;
  while (end - at >= 8) {
    const frameSize = bswap<u32>(load<u32>(at));
    if (frameSize > <u32>(outEnd - to)) return false;
    const frameEnd = to + <i32>frameSize;
    at += 4;
    do {
      const size = bswap<u32>(load<u32>(at));
      at += 4;
      if (at > end || size > <u32>(end - at)) return false;
      to = inflateLz4Block(at, at + size, to, frameEnd);
      if (to === 0) return false;
      at += size;
    } while (to < frameEnd);
  }
  return at === end && to === outEnd;
}

/** Returns whether the input is whole, and fills the output exactly. */
export function inflate(task: i32): bool {
  const codec = get(task, L.INFLATE_CODEC);
  if (codec === L.UNCOMPRESSED) return true;
  if (codec === L.SNAPPY) return inflateSnappy(task);
  const from = get(task, L.INFLATE_IN);
  const end = get(task, L.INFLATE_IN_END);
  const out = get(task, L.INFLATE_OUT);
  const outEnd = get(task, L.INFLATE_OUT_END);
  // Some writers give Hadoop's number to bare blocks.
  if (codec === L.LZ4_HADOOP && inflateHadoopLz4(from, end, out, outEnd)) return true;
  return inflateLz4Block(from, end, out, outEnd) === outEnd;
}
