// A Bloom filter that finds the keys which may have been added more than once. It can suspect a key wrongly, and never misses one.
//
// A key has three bits of one 64-bit word's low half, which say that it was seen, and the same three of the high half, which say
// that it was seen again. Keys end in an ordinal, which the filter ignores.
import * as L from '../../layout';
import { get, set } from '../bytes';
import { tableHash } from '../keys/hash';

/** Rows whose cache misses are taken together. */
const BATCH = 64;
const WORD_BYTES = 8;
const ODD_MULTIPLIER = 0x2c1b3c6d;

// The filter's first bytes hold the place and the bits of each row of a batch, and then the sum of loads that fill the cache.
const PROBE_WORD = 0;
const PROBE_BITS = 4;
const PROBE_BYTES = 8;
const WORDS_START = (BATCH + 1) * PROBE_BYTES;

function probeBatch(filter: i32, size: i32, rows: i32, count: i32): void {
  const words = <u64>((size - WORDS_START) / WORD_BYTES);
  for (let i = 0; i < count; i++) {
    const row = rows + i * L.ROW_BYTES;
    const hash = <u32>tableHash(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE) - L.ORDINAL_BYTES);
    const mixed = hash * ODD_MULTIPLIER;
    set(filter + i * PROBE_BYTES, PROBE_WORD, filter + WORDS_START + <i32>((<u64>hash * words) >> 32) * WORD_BYTES);
    set(filter + i * PROBE_BYTES, PROBE_BITS, (1 << (mixed >> 27)) | (1 << (mixed >> 22)) | (1 << (mixed >> 17)));
  }
  let touched = 0;
  for (let i = 0; i < count; i++) touched += load<i32>(get(filter + i * PROBE_BYTES, PROBE_WORD));
  set(filter, BATCH * PROBE_BYTES, touched);
}

/** Rows must be asked for in order, from the first. */
function probeAt(filter: i32, size: i32, rows: i32, count: i32, index: i32): i32 {
  const inBatch = index & (BATCH - 1);
  if (inBatch === 0) probeBatch(filter, size, rows + index * L.ROW_BYTES, min(BATCH, count - index));
  return filter + inBatch * PROBE_BYTES;
}

/** The filter starts as `size` zero bytes, at least 1,024. Returns how many of the rows' keys it may have had already. */
export function addToFilter(filter: i32, size: i32, rows: i32, count: i32): i32 {
  let repeats = 0;
  for (let i = 0; i < count; i++) {
    const probe = probeAt(filter, size, rows, count, i);
    const bits = <u64>load<u32>(probe, PROBE_BITS);
    const word = load<u64>(get(probe, PROBE_WORD));
    const isSeen = (word & bits) === bits;
    store<u64>(get(probe, PROBE_WORD), word | select(bits << 32, bits, isSeen));
    repeats += <i32>isSeen;
  }
  return repeats;
}

/** `half` is the offset, in a word, of the bits to test. */
function keepWhereSet(filter: i32, size: i32, rows: i32, count: i32, half: i32): i32 {
  let kept = 0;
  for (let i = 0; i < count; i++) {
    const probe = probeAt(filter, size, rows, count, i);
    const bits = get(probe, PROBE_BITS);
    v128.store(rows + kept * L.ROW_BYTES, v128.load(rows + i * L.ROW_BYTES));
    kept += <i32>((get(get(probe, PROBE_WORD), half) & bits) === bits);
  }
  return kept;
}

/** Keeps, in place, the rows whose keys may have been added. Returns how many. */
export function keepSeen(filter: i32, size: i32, rows: i32, count: i32): i32 {
  return keepWhereSet(filter, size, rows, count, 0);
}

/** The same for keys that may have been added more than once. */
export function keepSuspects(filter: i32, size: i32, rows: i32, count: i32): i32 {
  return keepWhereSet(filter, size, rows, count, WORD_BYTES >> 1);
}
