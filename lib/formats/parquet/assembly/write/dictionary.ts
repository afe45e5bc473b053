// Builds the dictionary of a column chunk, and gives up as soon as it is clear that one would not pay.
// An entry is the address of its first value in the plain encoding.
import { clear, equal, get } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { width } from '../values/type';

const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;
/** If nearly all of this many values differ, so will the rest. */
const TRIAL_VALUES = 4096;
const TRIAL_ENTRIES = 4000;
/** Only values that were chosen to collide make a longer search. */
const MAX_PROBES = 256;

export let entries = 0;
export let entryCount = 0;
export let dictionarySize = 0;
let maxEntries = 0;
let table = 0;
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
  table = entries + (L.DICTIONARY_ROOM >> 1);
  tableBits = 33 - clz(maxEntries);
  indexes = get(task, L.ENCODE_INDEXES);
  indexesEnd = indexes;
  clear(table, 2 << tableBits);
}

function hashOf(value: i32, size: i32): u64 {
  let hash: u64 = 0;
  let at = value;
  for (; at + 8 < value + size; at += 8) hash = rotl<u64>((hash ^ load<u64>(at)) * MULTIPLIER, 29);
  const last = load<u64>(at) << (<u64>(8 * (at + 8 - value - size)));
  return (hash ^ last ^ (last >> 32)) * MULTIPLIER;
}

/** Returns the new entry's index, or -1 to give up. */
function addEntry(slot: i32, value: i32, size: i32, taken: i32): i32 {
  const hasFailedTrial = entryCount === TRIAL_ENTRIES && taken <= TRIAL_VALUES && maxEntries > TRIAL_VALUES;
  dictionarySize += size;
  if (entryCount === maxEntries || hasFailedTrial || dictionarySize > L.MAX_DICTIONARY_SIZE) return -1;
  store<i32>(entries + (entryCount << 2), value);
  store<u16>(slot, ++entryCount);
  return entryCount - 1;
}

/** Adds the index of each value. Returns false to give up. */
export function addToDictionary(values: i32, valuesEnd: i32): bool {
  const slots = table;
  const list = entries;
  const shift = <u64>(64 - tableBits);
  const mask = (1 << tableBits) - 1;
  let to = indexesEnd;
  for (let value = values; value < valuesEnd; to += 2) {
    const size = plainSize(value);
    const home = <i32>(inline.always(hashOf(value, size)) >> shift);
    let index = -1;
    for (let probe = 0; probe < MAX_PROBES; probe++) {
      const slot = slots + (((home + probe) & mask) << 1);
      const known = <i32>load<u16>(slot) - 1;
      if (known >= 0 && !inline.always(equal(load<i32>(list + (known << 2)), value, size))) continue;
      index = known >= 0 ? known : addEntry(slot, value, size, (to - indexes) >> 1);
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
