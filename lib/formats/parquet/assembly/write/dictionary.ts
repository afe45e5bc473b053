// Builds the dictionary of a column chunk, and gives up as soon as it is clear that one would not pay.
// An entry is the address of its first value in the plain encoding, and a key. A value of up to 8 bytes is its own key, and
// a longer one has its hash there.
import { clear, equal, get } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { width } from '../values/type';

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;
/** If nearly all of this many values differ, so will the rest. */
const TRIAL_VALUES = 4096;
const TRIAL_ENTRIES = 4000;
/** Only values that were chosen to collide make a longer search. */
const MAX_PROBES = 256;
const KEY_BYTES = 8;
// Where the keys and the hash table are in the dictionary's room, after the addresses.
const KEYS = (L.MAX_ENTRIES + 1) * 4;
const TABLE = KEYS + (L.MAX_ENTRIES + 1) * KEY_BYTES;

export let entries = 0;
export let entryCount = 0;
export let dictionarySize = 0;
let maxEntries = 0;
let tableBits = 0;
let indexes = 0;
let indexesEnd = 0;

/** The size of a value of the type in hand, with its length if it has one. */
export function plainSize(value: i32): i32 {
  return width === 0 ? 4 + load<i32>(value) : width;
}

export function openDictionary(task: i32, valueCount: i32): void {
  maxEntries = min((valueCount + 1) >> 1, L.MAX_ENTRIES);
  entries = get(task, L.ENCODE_DICTIONARY);
  entryCount = 0;
  dictionarySize = 0;
  tableBits = 33 - clz(maxEntries);
  indexes = get(task, L.ENCODE_INDEXES);
  indexesEnd = indexes;
  clear(entries + TABLE, 2 << tableBits);
}

/** The key of a longer value has the high bit of its length set, so it equals no key of a short string. */
function longKeyOf(value: i32, size: i32): u64 {
  const last = value + size - KEY_BYTES;
  let hash: u64 = 0;
  for (let at = value; at < last; at += KEY_BYTES) hash = rotl<u64>((hash ^ load<u64>(at)) * MULTIPLIER, 29);
  return ((hash ^ load<u64>(last)) * MULTIPLIER) | 0x80000000;
}

/** Returns the new entry's index, or -1 to give up. */
function addEntry(slot: i32, value: i32, key: u64, taken: i32): i32 {
  const hasFailedTrial = entryCount === TRIAL_ENTRIES && taken <= TRIAL_VALUES && maxEntries > TRIAL_VALUES;
  dictionarySize += plainSize(value);
  if (entryCount === maxEntries || hasFailedTrial || dictionarySize > L.MAX_DICTIONARY_SIZE) return -1;
  store<i32>(entries + (entryCount << 2), value);
  store<u64>(entries + entryCount * KEY_BYTES, key, KEYS);
  store<u16>(slot, ++entryCount, TABLE);
  return entryCount - 1;
}

/** `fixedSize` is the type's width as a constant, or 0 to look it up. A slot has an entry's index plus one. */
function addValues(values: i32, valuesEnd: i32, fixedSize: i32): bool {
  const room = entries;
  const shift = <u64>(64 - tableBits);
  const mask = (1 << tableBits) - 1;
  let to = indexesEnd;
  for (let value = values; value < valuesEnd; to += 2) {
    const size = fixedSize !== 0 ? fixedSize : plainSize(value);
    const isShort = size <= KEY_BYTES;
    const key = isShort ? load<u64>(value) & (u64.MAX_VALUE >> <u64>(64 - 8 * size)) : inline.always(longKeyOf(value, size));
    const home = <i32>(((key ^ (key >> 32)) * MULTIPLIER) >> shift);
    let index = -1;
    for (let probe = 0; probe < MAX_PROBES; probe++) {
      const slot = room + (((home + probe) & mask) << 1);
      const known = <i32>load<u16>(slot, TABLE) - 1;
      if (known < 0) {
        index = addEntry(slot, value, key, (to - indexes) >> 1);
        break;
      }
      if (load<u64>(room + known * KEY_BYTES, KEYS) !== key) continue;
      if (!isShort && !inline.always(equal(load<i32>(room + (known << 2)), value, size))) continue;
      index = known;
      break;
    }
    if (index < 0) return false;
    store<u16>(to, index);
    value += size;
  }
  indexesEnd = to;
  clear(to, 16);
  return true;
}

/** Adds the index of each value. Returns false to give up. */
export function addToDictionary(values: i32, valuesEnd: i32): bool {
  if (width === 8) return inline.always(addValues(values, valuesEnd, 8));
  if (width === 4) return inline.always(addValues(values, valuesEnd, 4));
  return inline.always(addValues(values, valuesEnd, 0));
}
