// Writes the two structures of parquet.thrift that a dataset has by the million, in Thrift's compact protocol.
// A field's `step` is how much its number exceeds that of the field before.
import { copy, get, putByte } from '../../../../kernel/assembly/bytes';
import * as L from '../../layout';
import { BINARY, I32, I64, LIST, STOP, STRUCT } from '../../layout/thrift';
import { putVarint } from '../varint';

function putField(to: i32, step: i32, type: i32): i32 {
  return putByte(to, (step << 4) | type);
}

function putZigzag(to: i32, value: i64): i32 {
  return putVarint(to, <u64>((value << 1) ^ (value >> 63)));
}

function putInt(to: i32, step: i32, value: i32): i32 {
  return putZigzag(putField(to, step, I32), value);
}

function putLong(to: i32, step: i32, value: f64): i32 {
  return putZigzag(putField(to, step, I64), <i64>value);
}

/** `PageHeader`. Returns its end. */
export function putPageHeader(out: i32, page: i32, storedSize: i32, crc: i32): i32 {
  const isDictionary = get(page, L.PAGE_IS_DICTIONARY) !== 0;
  let to = putInt(out, 1, isDictionary ? L.DICTIONARY_PAGE : L.DATA_PAGE); // type
  to = putInt(to, 1, get(page, L.PAGE_SIZE)); // uncompressed_page_size
  to = putInt(to, 1, storedSize); // compressed_page_size
  to = putInt(to, 1, crc);
  to = putField(to, isDictionary ? 3 : 1, STRUCT); // dictionary_page_header or data_page_header
  to = putInt(to, 1, get(page, L.PAGE_COUNT)); // num_values
  to = putInt(to, 1, get(page, L.PAGE_ENCODING));
  if (!isDictionary) to = putInt(putInt(to, 1, L.RLE), 1, L.RLE); // The encodings of the two kinds of levels.
  return putByte(putByte(to, STOP), STOP);
}

function putBound(out: i32, step: i32, value: i32, width: i32): i32 {
  const size = width === 0 ? load<i32>(value) : width;
  return copy(putVarint(putField(out, step, BINARY), size), width === 0 ? value + 4 : value, size);
}

function putStatistics(out: i32, chunk: i32): i32 {
  const width = get(get(chunk, L.CHUNK_LEAF), L.TYPE_WIDTH);
  let to = putLong(out, 3, get(chunk, L.CHUNK_CELLS) - get(chunk, L.CHUNK_VALUE_COUNT)); // null_count
  if (get(chunk, L.CHUNK_MIN) !== 0) {
    to = putBound(to, 2, get(chunk, L.CHUNK_MAX), width); // max_value
    to = putBound(to, 1, get(chunk, L.CHUNK_MIN), width); // min_value
  }
  return putByte(to, STOP);
}

function putEncodings(out: i32, hasDictionary: bool): i32 {
  const to = putZigzag(putZigzag(putField(out, hasDictionary ? 3 : 2, I32), L.PLAIN), L.RLE);
  return hasDictionary ? putZigzag(to, L.RLE_DICTIONARY) : to;
}

/** `ColumnChunk`, for a chunk from `start` to `end` in its file, whose data pages begin at `dataStart`. Returns its end. */
export function putColumnChunk(out: i32, chunk: i32, codec: i32, start: f64, dataStart: f64, end: f64, size: f64): i32 {
  const leaf = get(chunk, L.CHUNK_LEAF);
  const hasDictionary = dataStart > start;
  let to = putLong(out, 2, 0); // file_offset, which is deprecated
  to = putField(to, 1, STRUCT); // meta_data
  to = putInt(to, 1, get(leaf, L.TYPE_PHYSICAL));
  to = putEncodings(putField(to, 1, LIST), hasDictionary);
  to = copy(putField(to, 1, LIST), get(leaf, L.LEAF_PATH), get(leaf, L.LEAF_PATH_SIZE));
  to = putInt(to, 1, codec);
  to = putLong(to, 1, get(chunk, L.CHUNK_CELLS)); // num_values
  to = putLong(to, 1, size); // total_uncompressed_size
  to = putLong(to, 1, end - start); // total_compressed_size
  to = putLong(to, 2, dataStart); // data_page_offset
  if (hasDictionary) to = putLong(to, 2, start); // dictionary_page_offset
  to = putStatistics(putField(to, hasDictionary ? 1 : 3, STRUCT), chunk);
  return putByte(putByte(to, STOP), STOP);
}
