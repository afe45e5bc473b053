// Turns the pages of a leaf column into blocks of cell texts.
import { byteAt, copy, get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { inflate } from '../inflate';
import { growth, printValue } from '../values/print';
import { form, useScratch, useType, width } from '../values/type';
import { dropHybrid, dropHybrids, openHybrid, peekHybrid, repeatedCount, unpackedCount, unpackedValues } from './hybrid';
import { dictionaryEntry, openValues, takeValue, valueSize } from './values';

/** Stands for the encoding of a page whose values cannot be opened. A page of nulls needs none. */
const NO_VALUES = -1;
/** The last byte of a cached text is its size, or 0 until it is there. */
const CACHED_SIZE = L.CACHED_BYTES - 1;

/** Why `putNextValue` returned 0. */
let stopStatus = 0;

function stop(status: i32): i32 {
  stopStatus = status;
  return 0;
}

/** Returns the address after the levels, or 0. */
function openLevels(stream: i32, from: i32, end: i32, maxLevel: i32, givenSize: i32): i32 {
  if (from === 0 || (givenSize < 0 && maxLevel === 0)) return from;
  const start = givenSize < 0 ? from + 4 : from;
  const size = givenSize < 0 ? load<i32>(from) : givenSize;
  if (size < 0 || size > end - start) return 0;
  openHybrid(stream, start, start + size, 32 - clz(maxLevel));
  return start + size;
}

function openPage(decoder: i32): i32 {
  set(decoder, L.DECODER_IS_NEW_PAGE, 0);
  if (!inflate(decoder + L.DECODER_INFLATE)) return L.BAD_COMPRESSION;
  const end = get(decoder, L.DECODER_PAGE_END);
  let at = get(decoder, L.DECODER_PAGE);
  const maxRepetition = get(decoder, L.DECODER_MAX_REPETITION);
  const maxDefinition = get(decoder, L.DECODER_MAX_DEFINITION);
  at = openLevels(decoder + L.DECODER_REPETITIONS, at, end, maxRepetition, get(decoder, L.DECODER_REPETITIONS_SIZE));
  at = openLevels(decoder + L.DECODER_DEFINITIONS, at, end, maxDefinition, get(decoder, L.DECODER_DEFINITIONS_SIZE));
  if (at === 0) return L.BAD_LEVELS;
  if (!openValues(decoder, at, end)) set(decoder, L.DECODER_ENCODING, NO_VALUES);
  return L.DECODED_BLOCK;
}

/** Prints a value, or holds it until the block has more room. */
function putValue(decoder: i32, to: i32, textEnd: i32, value: i32, size: i32): i32 {
  const isJson = get(decoder, L.DECODER_IS_JSON) !== 0;
  const needed = <i64>size * growth(isJson) + L.LONGEST_PRINTED;
  if (needed > <i64>(textEnd - to)) {
    set(decoder, L.DECODER_HELD, value);
    set(decoder, L.DECODER_HELD_SIZE, size);
    set(decoder, L.DECODER_NEEDED, <i32>min<i64>(needed, i32.MAX_VALUE));
    return stop(L.NEEDS_ROOM);
  }
  const end = printValue(to, value, size, isJson);
  return end !== 0 ? end : stop(form === L.FORM_TEXT ? L.BAD_TEXT : L.OUT_OF_RANGE);
}

/** Each entry of a small dictionary is printed once, and copied from then on. */
function putEntry(decoder: i32, to: i32, textEnd: i32): i32 {
  const index = inline.always(peekHybrid(decoder + L.DECODER_VALUES));
  if (<u32>index >= <u32>get(decoder, L.DECODER_DICTIONARY_COUNT)) return stop(L.BAD_VALUES);
  dropHybrid(decoder + L.DECODER_VALUES);
  const cache = get(decoder, L.DECODER_CACHE);
  const cached = cache + index * L.CACHED_BYTES;
  if (cache !== 0 && byteAt(cached + CACHED_SIZE) !== 0 && textEnd - to >= L.CACHED_BYTES) {
    v128.store(to, v128.load(cached));
    v128.store(to, v128.load(cached, 16), 16);
    return to + byteAt(cached + CACHED_SIZE);
  }
  const entry = dictionaryEntry(decoder, index);
  const end = putValue(decoder, to, textEnd, entry, valueSize);
  if (cache !== 0 && end !== 0 && end - to <= CACHED_SIZE) {
    copy(cached, to, end - to);
    store<u8>(cached + CACHED_SIZE, end - to);
  }
  return end;
}

function needInput(decoder: i32, size: i32): i32 {
  set(decoder, L.DECODER_NEEDED, size);
  return stop(L.NEEDS_INPUT);
}

/** Returns the end of the value's text, or 0 once `stopStatus` is set. */
function putNextValue(decoder: i32, encoding: i32, to: i32, textEnd: i32): i32 {
  const held = get(decoder, L.DECODER_HELD);
  if (held !== 0) {
    set(decoder, L.DECODER_HELD, 0);
    return putValue(decoder, to, textEnd, held, get(decoder, L.DECODER_HELD_SIZE));
  }
  if (encoding === NO_VALUES) return stop(L.BAD_VALUES);
  const values = decoder + L.DECODER_VALUES;
  const hasMore = get(decoder, L.DECODER_HAS_MORE) !== 0;
  if (hasMore && get(values, L.STREAM_END) - get(values, L.STREAM_AT) < L.INPUT_MARGIN) return needInput(decoder, 0);
  if (encoding === L.RLE_DICTIONARY) return inline.always(putEntry(decoder, to, textEnd));
  const value = inline.always(takeValue(decoder, encoding));
  if (value !== 0) return putValue(decoder, to, textEnd, value, valueSize);
  return hasMore && valueSize >= L.INPUT_MARGIN - 4 ? needInput(decoder, valueSize) : stop(L.BAD_VALUES);
}

/**
 * The short way for a flat column's run of values from a dictionary whose texts are cached. Makes up to `most` cells after
 * `first`, and returns how many. It stops where any other check would be needed.
 */
function copyCachedEntries(decoder: i32, first: i32, most: i32, text: i32, enoughText: i32): i32 {
  const indexes = unpackedValues(decoder + L.DECODER_VALUES);
  const cache = get(decoder, L.DECODER_CACHE);
  const entryCount = <u32>get(decoder, L.DECODER_DICTIONARY_COUNT);
  let end = get(first, L.CELL_START);
  const count = min(min(most, unpackedCount(decoder + L.DECODER_VALUES)), (enoughText - text - end) / L.CACHED_BYTES);
  let done = 0;
  for (; done < count; done++) {
    const index = load<u32>(indexes + (done << 2));
    if (index >= entryCount) break;
    const cached = cache + index * L.CACHED_BYTES;
    const size = byteAt(cached + CACHED_SIZE);
    if (size === 0) break;
    v128.store(text + end, v128.load(cached));
    v128.store(text + end, v128.load(cached, 16), 16);
    end += size;
    store<i32>(first + done * L.CELL_BYTES, end, L.CELL_BYTES + L.CELL_START);
  }
  dropHybrids(decoder + L.DECODER_VALUES, done);
  return done;
}

function fillBlock(decoder: i32): i32 {
  const block = get(decoder, L.DECODER_BLOCK);
  const cells = get(block, L.BLOCK_CELLS);
  const cellsEnd = cells + get(block, L.BLOCK_CAPACITY) * L.CELL_BYTES;
  const enoughCells = cells + get(block, L.BLOCK_ENOUGH_CELLS) * L.CELL_BYTES;
  const text = get(block, L.BLOCK_TEXT);
  const textEnd = text + get(block, L.BLOCK_TEXT_CAPACITY);
  const enoughText = text + get(block, L.BLOCK_ENOUGH_TEXT);
  const maxDefinition = get(decoder, L.DECODER_MAX_DEFINITION);
  const maxRepetition = get(decoder, L.DECODER_MAX_REPETITION);
  const encoding = get(decoder, L.DECODER_ENCODING);
  let cell = cells + get(block, L.BLOCK_COUNT) * L.CELL_BYTES;
  let to = text + get(cell, L.CELL_START);
  let left = get(decoder, L.DECODER_LEFT);
  let rows = get(decoder, L.DECODER_ROWS);
  // Only the assembly of JSON looks at the levels of cells.
  const hasShortWay = encoding === L.RLE_DICTIONARY && get(decoder, L.DECODER_CACHE) !== 0 && !get(decoder, L.DECODER_IS_JSON);
  stopStatus = L.DECODED_PAGE;
  for (; left > 0; left--) {
    const repetition = maxRepetition === 0 ? 0 : peekHybrid(decoder + L.DECODER_REPETITIONS);
    const definition = maxDefinition === 0 ? 0 : inline.always(peekHybrid(decoder + L.DECODER_DEFINITIONS));
    let end = to;
    if (<u32>repetition > <u32>maxRepetition || <u32>definition > <u32>maxDefinition || (rows === 0 && repetition !== 0)) {
      end = stop(L.BAD_LEVELS);
    } else if (repetition === 0 && (cell >= enoughCells || to >= enoughText)) {
      end = stop(L.DECODED_BLOCK);
    } else if (cell === cellsEnd) {
      set(decoder, L.DECODER_NEEDED, 0);
      end = stop(L.NEEDS_ROOM);
    } else if (definition === maxDefinition) {
      end = inline.always(putNextValue(decoder, encoding, to, textEnd));
    }
    if (end === 0) break;
    if (maxRepetition !== 0) dropHybrid(decoder + L.DECODER_REPETITIONS);
    if (maxDefinition !== 0) dropHybrid(decoder + L.DECODER_DEFINITIONS);
    store<u16>(cell, definition | (repetition << 8), L.CELL_DEFINITION);
    cell += L.CELL_BYTES;
    set(cell, L.CELL_START, end - text);
    to = end;
    rows += <i32>(repetition === 0);
    if (!hasShortWay || definition !== maxDefinition) continue;
    const defined = maxDefinition === 0 ? left : repeatedCount(decoder + L.DECODER_DEFINITIONS);
    const copied = copyCachedEntries(
      decoder,
      cell,
      min(min(defined, left - 1), (enoughCells - cell) / L.CELL_BYTES),
      text,
      enoughText,
    );
    if (maxDefinition !== 0) dropHybrids(decoder + L.DECODER_DEFINITIONS, copied);
    cell += copied * L.CELL_BYTES;
    to = text + get(cell, L.CELL_START);
    left -= copied;
  }
  set(block, L.BLOCK_COUNT, (cell - cells) / L.CELL_BYTES);
  set(decoder, L.DECODER_LEFT, left);
  set(decoder, L.DECODER_ROWS, rows);
  return stopStatus;
}

/** Adds cells to the decoder's block until its status says why not. */
function decode(decoder: i32): void {
  useType(decoder);
  const status = get(decoder, L.DECODER_IS_NEW_PAGE) ? openPage(decoder) : L.DECODED_BLOCK;
  set(decoder, L.DECODER_STATUS, status === L.DECODED_BLOCK ? fillBlock(decoder) : status);
}

/** A task: runs each decoder of a list. */
export function decodeAll(list: i32): void {
  useScratch(list + L.LIST_SCRATCH);
  for (let decoder = get(list, L.LIST_FIRST); decoder !== 0; decoder = get(decoder, L.DECODER_NEXT)) decode(decoder);
}

/** Notes where each entry of varying size is. Returns false if the page has too few. */
export function indexDictionary(decoder: i32): bool {
  useType(decoder);
  const count = get(decoder, L.DECODER_DICTIONARY_COUNT);
  const end = get(decoder, L.DECODER_DICTIONARY_END);
  let at = get(decoder, L.DECODER_DICTIONARY);
  if (width !== 0) return <i64>count * width <= <i64>(end - at);
  for (let index = 0; index < count; index++) {
    if (end - at < 4 || load<u32>(at) > <u32>(end - at - 4)) return false;
    store<i32>(get(decoder, L.DECODER_ENTRIES) + (index << 2), at);
    at += 4 + load<i32>(at);
  }
  return true;
}

/** Prints one value as JSON. Returns its end, or 0. */
export function printStatistic(type: i32, to: i32, value: i32, size: i32, scratch: i32): i32 {
  useType(type);
  useScratch(scratch);
  return printValue(to, value, size, true);
}
