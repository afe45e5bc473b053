// Turns the segments of a leaf into the pages of a column chunk. A place is an address in the task's list of batches.
import { byteAt, clear, get, putByte, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { form, useType } from '../values/type';
import { addToBounds, closeBounds, openBounds } from './bounds';
import { addToDictionary, dictionarySize, entries, entryCount, openDictionary, plainSize } from './dictionary';
import { bitWidthOf, putBits, putHybrid, putRun } from './hybrid';
import { addToPage, closePage, openPage, pagesEnd, startPages } from './page';

const DEFINITION_BYTE = 0;
const REPETITION_BYTE = 1;

let task = 0;
let leaf = 0;
let segmentOffset = 0;

function fieldAt(place: i32, field: i32): i32 {
  return get(load<i32>(place) + segmentOffset, field);
}

function valuesAt(place: i32): i32 {
  return load<i32>(place) + fieldAt(place, L.SEGMENT_VALUES);
}

function valuesEndAt(place: i32): i32 {
  return valuesAt(place) + fieldAt(place, L.SEGMENT_VALUES_SIZE);
}

function total(first: i32, end: i32, field: i32): i32 {
  let sum = 0;
  for (let place = first; place < end; place += 4) sum += fieldAt(place, field);
  return sum;
}

/** Copies every `stride`th byte to a 16-bit integer, and zeroes a group after them. */
function widen(out: i32, from: i32, count: i32, stride: i32): i32 {
  for (let index = 0; index < count; index++) store<u16>(out + (index << 1), byteAt(from + index * stride));
  clear(out + (count << 1), 16);
  return out + (count << 1);
}

/** Gathers one kind of level at `ENCODE_LEVELS`. A segment without levels has only values. */
function gatherLevels(first: i32, end: i32, byte: i32): void {
  let to = get(task, L.ENCODE_LEVELS);
  for (let place = first; place < end; place += 4) {
    const levels = fieldAt(place, L.SEGMENT_LEVELS);
    const cells = fieldAt(place, L.SEGMENT_CELLS);
    to = levels === 0 ? widen(to, leaf + L.LEAF_MAX_DEFINITION, cells, 0) : widen(to, load<i32>(place) + levels + byte, cells, 2);
  }
}

/** Encodes one kind of level after its size. */
function putLevels(out: i32, first: i32, end: i32, byte: i32, maxLevel: i32): i32 {
  if (maxLevel === 0) return out;
  const cells = total(first, end, L.SEGMENT_CELLS);
  let to = out + 4;
  if (byte === DEFINITION_BYTE && cells === total(first, end, L.SEGMENT_VALUE_COUNT)) {
    to = putRun(to, maxLevel, cells, bitWidthOf(maxLevel));
  } else {
    gatherLevels(first, end, byte);
    to = putHybrid(to, get(task, L.ENCODE_LEVELS), cells, bitWidthOf(maxLevel));
  }
  store<i32>(out, to - out - 4);
  return to;
}

function putBooleans(out: i32, first: i32, end: i32): i32 {
  const booleans = get(task, L.ENCODE_LEVELS);
  let to = booleans;
  for (let place = first; place < end; place += 4) to = widen(to, valuesAt(place), fieldAt(place, L.SEGMENT_VALUE_COUNT), 1);
  return putBits(out, booleans, (to - booleans) >> 1);
}

/** `indexes` are those of the page's values, or 0 if there is no dictionary. */
function writeDataPage(first: i32, end: i32, indexes: i32): void {
  const packed = get(task, L.ENCODE_PACKED);
  const isPlain = indexes === 0 && form !== L.FORM_BOOL;
  let to = putLevels(packed, first, end, REPETITION_BYTE, get(leaf, L.LEAF_MAX_REPETITION));
  to = putLevels(to, first, end, DEFINITION_BYTE, get(leaf, L.LEAF_MAX_DEFINITION));
  if (indexes !== 0) {
    const bitWidth = bitWidthOf(entryCount - 1);
    to = putHybrid(putByte(to, bitWidth), indexes, total(first, end, L.SEGMENT_VALUE_COUNT), bitWidth);
  } else if (!isPlain) {
    to = putBooleans(to, first, end);
  }
  const size = to - packed + (isPlain ? total(first, end, L.SEGMENT_VALUES_SIZE) : 0);
  openPage(false, indexes === 0 ? L.PLAIN : L.RLE_DICTIONARY, total(first, end, L.SEGMENT_CELLS), size);
  addToPage(packed, to - packed);
  for (let place = first; isPlain && place < end; place += 4) addToPage(valuesAt(place), fieldAt(place, L.SEGMENT_VALUES_SIZE));
  closePage();
}

/** Returns whether a dictionary pays. If so, the indexes of all values are at `ENCODE_INDEXES`. */
function buildDictionary(first: i32, end: i32, valueCount: i32): bool {
  if (form === L.FORM_BOOL || valueCount === 0) return false;
  openDictionary(task, valueCount);
  for (let place = first; place < end; place += 4) if (!addToDictionary(valuesAt(place), valuesEndAt(place))) return false;
  const indexesSize = <i32>((<i64>valueCount * bitWidthOf(entryCount - 1)) >> 3);
  return dictionarySize + indexesSize + 2 * L.PAGE_BYTES < total(first, end, L.SEGMENT_VALUES_SIZE);
}

function writeDictionaryPage(): void {
  openPage(true, L.PLAIN, entryCount, dictionarySize);
  for (let index = 0; index < entryCount; index++) {
    const entry = load<i32>(entries + (index << 2));
    addToPage(entry, plainSize(entry));
    addToBounds(entry, entry + plainSize(entry));
  }
  closePage();
}

/** The place after the page that starts at `first`. */
function endOfPage(first: i32, end: i32): i32 {
  let place = first;
  for (let size = 0; place < end && size < L.FULL_PAGE; place += 4) size += fieldAt(place, L.SEGMENT_VALUES_SIZE);
  return place;
}

function encodeChunk(chunk: i32): void {
  const first = get(task, L.ENCODE_BATCHES);
  const end = get(task, L.ENCODE_BATCHES_END);
  leaf = get(chunk, L.CHUNK_LEAF);
  segmentOffset = get(chunk, L.CHUNK_SEGMENT);
  useType(leaf);
  set(chunk, L.CHUNK_CELLS, total(first, end, L.SEGMENT_CELLS));
  set(chunk, L.CHUNK_VALUE_COUNT, total(first, end, L.SEGMENT_VALUE_COUNT));
  set(chunk, L.CHUNK_PAGES, pagesEnd);
  openBounds();
  let indexes = buildDictionary(first, end, get(chunk, L.CHUNK_VALUE_COUNT)) ? get(task, L.ENCODE_INDEXES) : 0;
  if (indexes !== 0) writeDictionaryPage();
  else for (let place = first; place < end; place += 4) addToBounds(valuesAt(place), valuesEndAt(place));
  closeBounds(chunk);
  for (let start = first; start < end; ) {
    const next = endOfPage(start, end);
    writeDataPage(start, next, indexes);
    if (indexes !== 0) indexes += total(start, next, L.SEGMENT_VALUE_COUNT) << 1;
    start = next;
  }
  set(chunk, L.CHUNK_PAGES_END, pagesEnd);
}

/** A task: encodes each of its chunks. */
export function encodeChunks(address: i32): void {
  task = address;
  startPages(task);
  for (let chunk = get(task, L.ENCODE_CHUNKS); chunk < get(task, L.ENCODE_CHUNKS_END); chunk += L.CHUNK_BYTES) encodeChunk(chunk);
}
