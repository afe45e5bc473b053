// Passes that give the rows of a block other keys, in place. Keys end in an ordinal.
import * as L from '../../layout';
import { copy, equal, get, set } from '../bytes';
import { tableHash } from '../keys/hash';
import { setRow } from '../scan/steps';
import { ordinalOf, putOrdinalKey } from '../shuffle/rows';

/** An ordinal without its flags, when it is loaded as a little-endian integer. */
const NUMBER_BITS: i64 = (<i64>-1) << (L.ORDINAL_NUMBER << 3);

/** Replaces what lies between each key's `prefix` bytes and its ordinal with a hash. The new keys are written from `out` on. */
export function hashKeys(rows: i32, count: i32, prefix: i32, out: i32): void {
  const size = prefix + L.KEY_HASH_BYTES + L.ORDINAL_BYTES;
  let key = out;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    const hash = copy(key, get(row, L.ROW_KEY), prefix);
    store<i32>(hash, tableHash(get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE) - L.ORDINAL_BYTES));
    store<u64>(hash, load<u64>(ordinalOf(row)), L.KEY_HASH_BYTES);
    setRow(row, key, size, get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE));
    key += size;
  }
}

/** Replaces each key with what `putOrdinalKey` makes of it. The new keys are written from `out` on. */
export function useOrdinalKeys(rows: i32, count: i32, prefix: i32, out: i32): void {
  let key = out;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    const end = putOrdinalKey(key, row, prefix);
    setRow(row, key, end - key, get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE));
    key = end;
  }
}

/** Makes each value the key, with the old key's ordinal in its last bytes. */
export function useValuesAsKeys(rows: i32, count: i32): void {
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    const ordinal = load<u64>(ordinalOf(row));
    setRow(row, get(row, L.ROW_VALUE), get(row, L.ROW_VALUE_SIZE), 0, 0);
    store<u64>(ordinalOf(row), ordinal);
  }
}

/** Drops the values. A `mask` of -1, not 0, inverts the ordinals, which makes later rows sort first. */
export function invertOrdinals(rows: i32, count: i32, mask: i32): void {
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    store<i64>(ordinalOf(row), load<i64>(ordinalOf(row)) ^ (<i64>mask & NUMBER_BITS));
    setRow(row, get(row, L.ROW_KEY), get(row, L.ROW_KEY_SIZE), 0, 0);
  }
}

/**
 * Of sorted rows, keeps those beyond the first `limit` of their key, with their ordinals less flags as keys. Returns how many.
 * `run` is a 64-bit float: how many rows of the first row's key came before it, and afterwards how many the last key has had.
 */
export function keepSurplus(rows: i32, count: i32, limit: f64, run: i32): i32 {
  let length = load<f64>(run);
  let key = get(rows, L.ROW_KEY);
  let size = get(rows, L.ROW_KEY_SIZE);
  let kept = 0;
  for (let row = rows; row < rows + count * L.ROW_BYTES; row += L.ROW_BYTES) {
    const isSame = get(row, L.ROW_KEY_SIZE) === size && equal(get(row, L.ROW_KEY), key, size - L.ORDINAL_BYTES);
    length = isSame ? length + 1 : 1;
    key = get(row, L.ROW_KEY);
    size = get(row, L.ROW_KEY_SIZE);
    if (length <= limit) continue;
    const ordinal = key + size - L.ORDINAL_BYTES;
    store<i64>(ordinal, load<i64>(ordinal) & NUMBER_BITS);
    setRow(rows + kept++ * L.ROW_BYTES, ordinal, L.ORDINAL_BYTES, 0, 0);
  }
  store<f64>(run, length);
  return kept;
}

/**
 * Keeps the rows that do not have one of the ascending ordinals that are the keys of `listed`. It stops when either runs out,
 * and leaves the counts of rows taken, of rows kept and of ordinals used in `counts`.
 */
export function dropListed(rows: i32, count: i32, listed: i32, listedCount: i32, counts: i32): void {
  let taken = 0;
  let kept = 0;
  let used = 0;
  for (; taken < count && used < listedCount; taken++) {
    const row = rows + taken * L.ROW_BYTES;
    const isListed = (load<i64>(ordinalOf(row)) & NUMBER_BITS) === load<i64>(get(listed + used * L.ROW_BYTES, L.ROW_KEY));
    v128.store(rows + kept * L.ROW_BYTES, v128.load(row));
    kept += <i32>!isListed;
    used += <i32>isListed;
  }
  set(counts, L.COUNTS_TAKEN, taken);
  set(counts, L.COUNTS_KEPT, kept);
  set(counts, L.COUNTS_USED, used);
}
