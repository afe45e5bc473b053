// Decodes DELTA_BINARY_PACKED: blocks of miniblocks of bit-packed differences.
import { byteAt, get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { readVarint, varint } from '../varint';

const MINIBLOCKS = 8;
const MINIBLOCK_VALUES = 12;
/** The values not yet taken. */
const LEFT = 16;
const IS_FIRST = 20;
/** The addresses of the next miniblock's bit width, and of the end of the block's. */
const WIDTHS = 24;
const WIDTHS_END = 28;
const MINIBLOCK = 32;
const MINIBLOCK_TAKEN = 36;
const BIT_WIDTH = 40;
/** 64-bit integers. */
const LEAST_DELTA = 48;
const LAST_VALUE = 56;

const MAX_BLOCK_VALUES = 1 << 24;

function signedVarint(): i64 {
  return <i64>(varint >> 1) ^ -(<i64>(varint & 1));
}

export function openDelta(stream: i32, from: i32, end: i32): bool {
  let at = readVarint(from, end);
  const blockValues = varint;
  at = readVarint(at, end);
  const miniblocks = varint;
  at = readVarint(at, end);
  const count = varint;
  at = readVarint(at, end);
  if (at === 0 || blockValues > <u64>MAX_BLOCK_VALUES || count > <u64>i32.MAX_VALUE) return false;
  if (miniblocks === 0 || miniblocks > blockValues || blockValues % (8 * miniblocks) !== 0) return false;
  set(stream, L.STREAM_AT, at);
  set(stream, L.STREAM_END, end);
  set(stream, MINIBLOCKS, <i32>miniblocks);
  set(stream, MINIBLOCK_VALUES, <i32>(blockValues / miniblocks));
  set(stream, MINIBLOCK_TAKEN, <i32>(blockValues / miniblocks));
  set(stream, LEFT, <i32>count);
  set(stream, IS_FIRST, 1);
  set(stream, WIDTHS, 0);
  set(stream, WIDTHS_END, 0);
  store<i64>(stream, signedVarint(), LAST_VALUE);
  return true;
}

function startMiniblock(stream: i32): bool {
  const end = get(stream, L.STREAM_END);
  let at = get(stream, L.STREAM_AT);
  if (get(stream, WIDTHS) === get(stream, WIDTHS_END)) {
    at = readVarint(at, end);
    if (at === 0 || get(stream, MINIBLOCKS) > end - at) return false;
    store<i64>(stream, signedVarint(), LEAST_DELTA);
    set(stream, WIDTHS, at);
    at += get(stream, MINIBLOCKS);
    set(stream, WIDTHS_END, at);
  }
  const bitWidth = byteAt(get(stream, WIDTHS));
  const values = get(stream, MINIBLOCK_VALUES);
  // The padding of the last miniblock may be missing.
  if (bitWidth > 64 || (min(values, get(stream, LEFT)) * bitWidth + 7) >> 3 > end - at) return false;
  set(stream, WIDTHS, get(stream, WIDTHS) + 1);
  set(stream, BIT_WIDTH, bitWidth);
  set(stream, MINIBLOCK, at);
  set(stream, MINIBLOCK_TAKEN, 0);
  set(stream, L.STREAM_AT, at + min((values * bitWidth) >> 3, end - at));
  return true;
}

/** Returns the address of the next value, a 64-bit integer, or 0 if there is none. */
export function takeDelta(stream: i32): i32 {
  if (get(stream, LEFT) === 0) return 0;
  if (get(stream, IS_FIRST)) {
    set(stream, IS_FIRST, 0);
  } else {
    if (get(stream, MINIBLOCK_TAKEN) === get(stream, MINIBLOCK_VALUES) && !startMiniblock(stream)) return 0;
    const bitWidth = get(stream, BIT_WIDTH);
    const bit = get(stream, MINIBLOCK_TAKEN) * bitWidth;
    const at = get(stream, MINIBLOCK) + (bit >> 3);
    const shift = <u64>(bit & 7);
    const bits = (load<u64>(at) >> shift) | (((<u64>load<u8>(at, 8)) << 1) << (63 - shift));
    const delta = bitWidth === 64 ? bits : bits & (((<u64>1) << (<u64>bitWidth)) - 1);
    store<u64>(stream, load<u64>(stream, LAST_VALUE) + load<u64>(stream, LEAST_DELTA) + delta, LAST_VALUE);
    set(stream, MINIBLOCK_TAKEN, get(stream, MINIBLOCK_TAKEN) + 1);
  }
  set(stream, LEFT, get(stream, LEFT) - 1);
  return stream + LAST_VALUE;
}

/** Opens a stream that other data follows. Returns where that starts, or 0. */
export function openLeadingDelta(stream: i32, from: i32, end: i32): i32 {
  if (!openDelta(stream, from, end)) return 0;
  for (let left = get(stream, LEFT) - 1; left > 0; left -= get(stream, MINIBLOCK_VALUES)) {
    set(stream, LEFT, left);
    if (!startMiniblock(stream)) return 0;
  }
  const after = get(stream, L.STREAM_AT);
  openDelta(stream, from, end);
  return after;
}
