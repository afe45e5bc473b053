// The first section of a compressed block: the bytes that are not copied from earlier output (RFC 8878, section 3.1.1.3.1).
import * as L from '../layout.ts';
import { startPosition } from './bits';
import { decodeFourStreams, decodeStream, readHuffmanTable } from './huffman';

const RAW = 0;
const REPEATED = 1;
/** The last type is Huffman-coded too, with the table of an earlier block. */
const HUFFMAN = 2;

function setLiterals(state: i32, from: i32, size: i32): void {
  store<i32>(state, from, L.LITERALS);
  store<i32>(state, from + size, L.LITERALS_END);
}

function readUncoded(state: i32, from: i32, end: i32, type: i32, format: i32): i32 {
  const headerSize = format & 1 ? 2 + (format >> 1) : 1;
  const header = load<i32>(from) & ((1 << (8 * headerSize)) - 1);
  const size = header >> (format & 1 ? 4 : 3);
  const body = from + headerSize;
  const next = body + (type === RAW ? size : 1);
  if (size > L.LARGEST_BLOCK || next > end) return 0;
  if (type === REPEATED) memory.fill(state + L.LITERAL_BUFFER, load<u8>(body), size);
  setLiterals(state, type === RAW ? body : state + L.LITERAL_BUFFER, size);
  return next;
}

function readCoded(state: i32, from: i32, end: i32, type: i32, format: i32): i32 {
  // After four bits of type and format come two sizes of 10, 14 or 18 bits.
  const sizeBits = format < 2 ? 10 : 6 + 4 * format;
  const header = load<u64>(from) >> 4;
  const size = <i32>header & ((1 << sizeBits) - 1);
  let body = from + ((4 + 2 * sizeBits) >> 3);
  const next = body + (<i32>(header >> <u64>sizeBits) & ((1 << sizeBits) - 1));
  if (size > L.LARGEST_BLOCK || next > end) return 0;
  if (type === HUFFMAN) {
    body = readHuffmanTable(state, body, next);
    store<i32>(state, body !== 0, L.HAS_HUFFMAN_TABLE);
  }
  if (load<i32>(state, L.HAS_HUFFMAN_TABLE) === 0) return 0;
  const table = state + L.HUFFMAN_TABLE;
  const to = state + L.LITERAL_BUFFER;
  setLiterals(state, to, size);
  if (format === 0) return decodeStream(table, body, startPosition(body, next), to, to + size) ? next : 0;
  return decodeFourStreams(table, body, next, to, size) ? next : 0;
}

/** Sets the state's `LITERALS`. Returns where the section ends, or 0 if it is damaged. */
export function readLiterals(state: i32, from: i32, end: i32): i32 {
  const type = <i32>load<u8>(from) & 3;
  const format = (<i32>load<u8>(from) >> 2) & 3;
  return type < HUFFMAN ? readUncoded(state, from, end, type, format) : readCoded(state, from, end, type, format);
}
