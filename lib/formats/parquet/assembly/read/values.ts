// Takes the values of a page one by one, whatever their encoding. The page's type must be in hand.
import { byteAt, copy, get, set } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { form, width } from '../values/type';
import { openDelta, openLeadingDelta, takeDelta } from './delta';
import { dropHybrid, openBits, openHybrid, peekHybrid } from './hybrid';

/** The size of the value taken last. If the page ended first, the bytes that it would have needed. */
export let valueSize = 0;

function openBytes(stream: i32, from: i32, end: i32): bool {
  set(stream, L.STREAM_AT, from);
  set(stream, L.STREAM_END, end);
  return from !== 0;
}

/** Returns false if the values have no proper start, which is a fault only if one is taken. */
export function openValues(decoder: i32, from: i32, end: i32): bool {
  const values = decoder + L.DECODER_VALUES;
  const lengths = decoder + L.DECODER_LENGTHS;
  switch (get(decoder, L.DECODER_ENCODING)) {
    case L.RLE_DICTIONARY:
      openHybrid(values, from + 1, end, byteAt(from));
      return from < end && byteAt(from) <= 32;
    case L.RLE:
      openHybrid(values, from + 4, end, 1);
      return from + 4 <= end;
    case L.DELTA_BINARY_PACKED:
      return openDelta(values, from, end);
    case L.DELTA_LENGTH_BYTE_ARRAY:
      return openBytes(values, openLeadingDelta(lengths, from, end), end);
    case L.DELTA_BYTE_ARRAY:
      set(decoder, L.DECODER_STEP, 0);
      return openBytes(values, openLeadingDelta(lengths, openLeadingDelta(decoder + L.DECODER_PREFIXES, from, end), end), end);
    case L.BYTE_STREAM_SPLIT:
      set(decoder, L.DECODER_STEP, (end - from) / width);
      return openBytes(values, from, from + (end - from) / width) && (end - from) % width === 0;
    default:
      if (form !== L.FORM_BOOL) return openBytes(values, from, end);
      openBits(values, from, end);
      return true;
  }
}

/** Takes `size` bytes that follow `skipped` others. */
function takeBytes(stream: i32, skipped: i32, size: i32): i32 {
  const at = get(stream, L.STREAM_AT) + skipped;
  valueSize = size;
  if (size < 0 || size > get(stream, L.STREAM_END) - at) return 0;
  set(stream, L.STREAM_AT, at + size);
  return at;
}

function takeBoolean(decoder: i32): i32 {
  const value = peekHybrid(decoder + L.DECODER_VALUES);
  if (<u32>value > 1) return 0;
  dropHybrid(decoder + L.DECODER_VALUES);
  set(decoder, L.DECODER_STEP, value);
  return decoder + L.DECODER_STEP;
}

function takeWithLength(decoder: i32): i32 {
  const length = takeDelta(decoder + L.DECODER_LENGTHS);
  return length === 0 ? 0 : takeBytes(decoder + L.DECODER_VALUES, 0, load<i32>(length));
}

/** A value is no longer than all suffixes so far, and so fits in the room. */
function takeWithPrefix(decoder: i32): i32 {
  const prefix = takeDelta(decoder + L.DECODER_PREFIXES);
  const suffix = takeWithLength(decoder);
  if (prefix === 0 || suffix === 0 || load<u32>(prefix) > <u32>get(decoder, L.DECODER_STEP)) return 0;
  const value = get(decoder, L.DECODER_VALUE_ROOM);
  valueSize = copy(value + load<i32>(prefix), suffix, valueSize) - value;
  set(decoder, L.DECODER_STEP, valueSize);
  return width === 0 || valueSize === width ? value : 0;
}

function takeSplit(decoder: i32): i32 {
  const first = takeBytes(decoder + L.DECODER_VALUES, 0, 1);
  if (first === 0) return 0;
  const value = get(decoder, L.DECODER_VALUE_ROOM);
  for (let index = 0; index < width; index++) store<u8>(value + index, byteAt(first + index * get(decoder, L.DECODER_STEP)));
  valueSize = width;
  return value;
}

/** Takes an index that is less than the number of entries. */
export function dictionaryEntry(decoder: i32, index: i32): i32 {
  valueSize = width;
  if (width !== 0) return get(decoder, L.DECODER_DICTIONARY) + index * width;
  const entry = load<i32>(get(decoder, L.DECODER_ENTRIES) + (index << 2));
  valueSize = load<i32>(entry);
  return entry + 4;
}

/** Returns the address of the next value's plain bytes, or 0. Not for a dictionary's indexes. */
export function takeValue(decoder: i32, encoding: i32): i32 {
  const values = decoder + L.DECODER_VALUES;
  valueSize = width;
  if (form === L.FORM_BOOL) return takeBoolean(decoder);
  if (encoding === L.PLAIN) {
    return width === 0 ? takeBytes(values, 4, load<i32>(get(values, L.STREAM_AT))) : takeBytes(values, 0, width);
  }
  if (encoding === L.DELTA_BINARY_PACKED) return takeDelta(values);
  if (encoding === L.DELTA_LENGTH_BYTE_ARRAY) return takeWithLength(decoder);
  return encoding === L.DELTA_BYTE_ARRAY ? takeWithPrefix(decoder) : takeSplit(decoder);
}
