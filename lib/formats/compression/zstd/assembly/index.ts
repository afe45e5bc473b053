// The zstd module: it decodes the blocks of a frame (RFC 8878). The wrapper, `../decoder.ts`, reads all that is around them.
import * as L from '../layout.ts';
import { addToChecksum, startChecksum } from './checksum';
import { LITERAL_LENGTHS, MATCH_LENGTHS, tableOf } from './fse';
import { readLiterals } from './literals';
import { decodeSequences } from './sequences';

export { checksum } from './checksum';

/** A block's header has a bit that marks the last one, two bits of type, and 21 of size. */
const HEADER_BYTES = 3;
const RAW = 0;
const REPEATED = 1;
const COMPRESSED = 2;

/** Forgets the last frame. Its output stays where it is, since it may not have been taken yet. */
export function startFrame(state: i32): void {
  store<i32>(state, load<i32>(state, L.OUTPUT), L.LAP_START);
  store<i32>(state, 0, L.LAST_LAP_START);
  store<i32>(state, 0, L.LAST_LAP_END);
  store<i32>(state, 1, L.RECENT_OFFSETS);
  store<i32>(state, 4, L.RECENT_OFFSETS + 4);
  store<i32>(state, 8, L.RECENT_OFFSETS + 8);
  store<i32>(state, 0, L.HAS_HUFFMAN_TABLE);
  for (let kind = LITERAL_LENGTHS; kind <= MATCH_LENGTHS; kind++) store<i32>(tableOf(state, kind), -1);
  startChecksum(state);
}

function lapLimit(state: i32): i32 {
  return load<i32>(state, L.RING) + load<i32>(state, L.WINDOW) + L.OVERRUN;
}

function startLap(state: i32): void {
  store<i32>(state, load<i32>(state, L.LAP_START), L.LAST_LAP_START);
  store<i32>(state, load<i32>(state, L.OUTPUT), L.LAST_LAP_END);
  store<i32>(state, load<i32>(state, L.RING), L.LAP_START);
  store<i32>(state, load<i32>(state, L.RING), L.OUTPUT);
}

/** Returns the end of the block's output, or 0 if it is damaged. */
function decodeBlock(state: i32, type: i32, from: i32, size: i32, to: i32): i32 {
  if (type === COMPRESSED) {
    const sequences = readLiterals(state, from, from + size);
    return sequences === 0 ? 0 : decodeSequences(state, sequences, from + size, to);
  }
  if (type === RAW) memory.copy(to, from, size);
  else memory.fill(to, load<u8>(from), size);
  return to + size;
}

/** Decodes whole blocks until the output reaches `limit`. Returns a `STATUS_` value. */
function decodeUntil(state: i32, limit: i32): i32 {
  while (load<i32>(state, L.OUTPUT) < limit) {
    const from = load<i32>(state, L.INPUT) + HEADER_BYTES;
    if (from > load<i32>(state, L.INPUT_END)) return L.STATUS_NEEDS_INPUT;
    const header = load<i32>(from - HEADER_BYTES) & 0xffffff;
    const type = (header >> 1) & 3;
    const size = header >> 3;
    if (type > COMPRESSED || size > L.LARGEST_BLOCK) return L.STATUS_DAMAGED;
    const next = from + (type === REPEATED ? 1 : size);
    if (next > load<i32>(state, L.INPUT_END)) return L.STATUS_NEEDS_INPUT;
    const end = decodeBlock(state, type, from, size, load<i32>(state, L.OUTPUT));
    if (end === 0) return L.STATUS_DAMAGED;
    store<i32>(state, next, L.INPUT);
    store<i32>(state, end, L.OUTPUT);
    if (header & 1) return L.STATUS_FRAME_END;
  }
  return L.STATUS_HAS_MORE;
}

/** Decodes one batch, in whichever thread. Its output is in one piece, from `BATCH_START` to `OUTPUT`. */
export function decodeBatch(state: i32): void {
  if (load<i32>(state, L.OUTPUT) >= lapLimit(state)) startLap(state);
  const start = load<i32>(state, L.OUTPUT);
  store<i32>(state, start, L.BATCH_START);
  store<i32>(state, decodeUntil(state, min(start + L.BATCH, lapLimit(state))), L.STATUS);
  if (load<i32>(state, L.HAS_CHECKSUM)) addToChecksum(state, start, load<i32>(state, L.OUTPUT));
}
