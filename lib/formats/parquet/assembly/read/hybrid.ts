// Decodes Parquet's hybrid of runs and bit-packing, which holds levels, dictionary indexes and booleans.
// Values are unpacked a batch at a time into the stream's own buffer.
import { get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { readVarint, varint } from '../varint';

const BIT_WIDTH = 8;
const RUN_LEFT = 12;
const RUN_IS_PACKED = 16;
const RUN_VALUE = 20;
/** The addresses of the next value in the buffer, and of the end of the batch. */
const NEXT = 24;
const BATCH_END = 28;
const BUFFER = 64;
const BATCH = 128;

export function openHybrid(stream: i32, from: i32, end: i32, bitWidth: i32): void {
  set(stream, L.STREAM_AT, from);
  set(stream, L.STREAM_END, end);
  set(stream, BIT_WIDTH, bitWidth);
  set(stream, RUN_LEFT, 0);
  set(stream, NEXT, 0);
  set(stream, BATCH_END, 0);
}

/** Plain booleans are one packed run with no header. */
export function openBits(stream: i32, from: i32, end: i32): void {
  openHybrid(stream, from, end, 1);
  set(stream, RUN_IS_PACKED, 1);
  set(stream, RUN_LEFT, i32.MAX_VALUE);
}

function startRun(stream: i32): bool {
  const end = get(stream, L.STREAM_END);
  let at = readVarint(get(stream, L.STREAM_AT), end);
  if (at === 0 || varint < 2 || varint > 0xffffffff) return false;
  const isPacked = <i32>varint & 1;
  if (!isPacked) {
    const size = (get(stream, BIT_WIDTH) + 7) >> 3;
    if (size > end - at) return false;
    set(stream, RUN_VALUE, <i32>(load<u64>(at) & (((<u64>1) << (<u64>(8 * size))) - 1)));
    at += size;
  }
  set(stream, RUN_IS_PACKED, isPacked);
  set(stream, RUN_LEFT, <i32>min<u64>((varint >> 1) << (<u64>(3 * isPacked)), i32.MAX_VALUE));
  set(stream, L.STREAM_AT, at);
  return true;
}

/** Returns how many values it unpacked. Some writers leave out the padding of the last group. */
function unpack(stream: i32, wanted: i32): i32 {
  const bitWidth = get(stream, BIT_WIDTH);
  const at = get(stream, L.STREAM_AT);
  const size = min((wanted * bitWidth + 7) >> 3, get(stream, L.STREAM_END) - at);
  const count = bitWidth === 0 ? wanted : min(wanted, (size << 3) / bitWidth);
  const mask = ((<u64>1) << (<u64>bitWidth)) - 1;
  for (let index = 0, bit = 0; index < count; index++, bit += bitWidth) {
    store<u32>(stream + (index << 2), <u32>((load<u64>(at + (bit >> 3)) >> <u64>(bit & 7)) & mask), BUFFER);
  }
  set(stream, L.STREAM_AT, at + size);
  return count;
}

function refill(stream: i32): bool {
  if (get(stream, RUN_LEFT) === 0 && !startRun(stream)) return false;
  let count = min(get(stream, RUN_LEFT), BATCH);
  if (get(stream, RUN_IS_PACKED)) {
    count = unpack(stream, count);
  } else {
    const values = i32x4.splat(get(stream, RUN_VALUE));
    for (let index = 0; index < count; index += 4) v128.store(stream + (index << 2), values, BUFFER);
  }
  set(stream, RUN_LEFT, get(stream, RUN_LEFT) - count);
  set(stream, NEXT, stream + BUFFER);
  set(stream, BATCH_END, stream + BUFFER + (count << 2));
  return count > 0;
}

/** The next value, or -1 if there is none. */
export function peekHybrid(stream: i32): i32 {
  if (get(stream, NEXT) === get(stream, BATCH_END) && !refill(stream)) return -1;
  return load<i32>(get(stream, NEXT));
}

/** Moves past a value that `peekHybrid` gave. */
export function dropHybrid(stream: i32): void {
  set(stream, NEXT, get(stream, NEXT) + 4);
}

/** The address of the next value in the buffer. */
export function unpackedValues(stream: i32): i32 {
  return get(stream, NEXT);
}

/** How many values lie there, as 32-bit integers. */
export function unpackedCount(stream: i32): i32 {
  return (get(stream, BATCH_END) - get(stream, NEXT)) >> 2;
}

/** How many of those are known to equal the value before them. */
export function repeatedCount(stream: i32): i32 {
  return get(stream, RUN_IS_PACKED) ? 0 : unpackedCount(stream);
}

export function dropHybrids(stream: i32, count: i32): void {
  set(stream, NEXT, get(stream, NEXT) + (count << 2));
}
