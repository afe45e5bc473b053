// The header of a page, checked against its column and its file.
import { CompressionCodecs, Encodings } from 'hyparquet/src/constants.js';
import { quoted } from '../../../errors.ts';
import * as L from '../layout/index.ts';
import type { LeafNode } from '../nodes.ts';
import type { ParquetDecoding } from './decoding.ts';
import { Struct } from './thrift.ts';

// The numbers of the fields of `PageHeader`, and of its details for each kind of page.
const PAGE = { kind: 1, size: 2, storedSize: 3, crc: 4 };
const DETAILS: Record<number, number> = { [L.DATA_PAGE]: 5, [L.DICTIONARY_PAGE]: 7, [L.DATA_PAGE_V2]: 8 };
const V1 = { count: 1, encoding: 2, definitionEncoding: 3, repetitionEncoding: 4 };
const V2 = { encoding: 4, definitionsSize: 5, repetitionsSize: 6, isCompressed: 7 };

const INTEGERS = [L.INT32, L.INT64];
const FIXED = [...INTEGERS, L.FLOAT, L.DOUBLE, L.FIXED_BYTES];
/** The physical types that each encoding can have. */
const ENCODED_TYPES: Record<number, number[]> = {
  [L.PLAIN]: [...FIXED, L.INT96, L.BYTE_ARRAY, L.BOOLEAN],
  [L.RLE_DICTIONARY]: [...FIXED, L.INT96, L.BYTE_ARRAY],
  [L.RLE]: [L.BOOLEAN],
  [L.DELTA_BINARY_PACKED]: INTEGERS,
  [L.DELTA_LENGTH_BYTE_ARRAY]: [L.BYTE_ARRAY],
  [L.DELTA_BYTE_ARRAY]: [L.BYTE_ARRAY, L.FIXED_BYTES],
  [L.BYTE_STREAM_SPLIT]: FIXED,
};
/** The most that each codec can make of one byte. Brotli has no limit to speak of. */
const EXPANSIONS: Record<number, number> = {
  [L.UNCOMPRESSED]: 1,
  [L.SNAPPY]: 22,
  [L.GZIP]: 1032,
  [L.BROTLI]: 2 ** 31,
  [L.LZ4_HADOOP]: 255,
  [L.ZSTD]: 2 ** 16,
  [L.LZ4_RAW]: 255,
};
const MAX_INT32 = 2 ** 31 - 1;

export interface Page {
  kind: number;
  /** Where its bytes are in the file. */
  start: number;
  storedSize: number;
  /** Once it is decompressed. */
  size: number;
  codec: number;
  crc: number | undefined;
  /** Of cells, or of a dictionary's entries. */
  count: number;
  encoding: number;
  /** As `DECODER_REPETITIONS_SIZE` has them. */
  repetitionsSize: number;
  definitionsSize: number;
  /** How many bytes at its start are never compressed. */
  plainSize: number;
}

function layoutOf(kind: number, details: Struct, codec: number): Omit<Page, 'kind' | 'start' | 'storedSize' | 'size' | 'crc'> {
  const count = details.count(V1.count);
  if (kind !== L.DATA_PAGE_V2)
    return { codec, count, encoding: details.count(V1.encoding), repetitionsSize: -1, definitionsSize: -1, plainSize: 0 };
  const [repetitionsSize, definitionsSize] = [details.count(V2.repetitionsSize), details.count(V2.definitionsSize)];
  return {
    codec: details.flag(V2.isCompressed) === false ? L.UNCOMPRESSED : codec,
    count,
    encoding: details.count(V2.encoding),
    repetitionsSize,
    definitionsSize,
    plainSize: repetitionsSize + definitionsSize,
  };
}

function hasSoundSizes({ start, storedSize, size, plainSize, codec, count }: Page, end: number): boolean {
  const isInside = start + storedSize <= end && plainSize <= Math.min(size, storedSize);
  const isReachable = codec === L.UNCOMPRESSED ? size === storedSize : size <= storedSize * (EXPANSIONS[codec] as number);
  return isInside && isReachable && Math.max(size, storedSize, count) <= MAX_INT32;
}

function checkEncodings({ file }: ParquetDecoding, column: string, node: LeafNode, page: Page, details: Struct): void {
  const refuse = (what: string, encoding: number): Error =>
    file.unsupported(`the encoding ${Encodings[encoding] ?? encoding} for the ${what} of the column ${quoted(column)}`);
  const isDictionary = page.kind === L.DICTIONARY_PAGE;
  if (page.encoding === L.PLAIN_DICTIONARY) page.encoding = isDictionary ? L.PLAIN : L.RLE_DICTIONARY;
  if (!ENCODED_TYPES[page.encoding]?.includes(node.leaf.type.physical) || (isDictionary && page.encoding !== L.PLAIN))
    throw refuse('values', page.encoding);
  if (page.kind !== L.DATA_PAGE) return;
  const [definitions, repetitions] = [details.count(V1.definitionEncoding), details.count(V1.repetitionEncoding)];
  if (node.definition > 0 && definitions !== L.RLE) throw refuse('levels', definitions);
  if (node.repetition > 0 && repetitions !== L.RLE) throw refuse('levels', repetitions);
}

export function readPageHeader(decoding: ParquetDecoding, column: string, node: LeafNode, codec: number, position: number): Page {
  const { pages, file } = decoding;
  if (!(codec in EXPANSIONS)) throw file.unsupported(`the compression ${CompressionCodecs[codec] ?? codec}`);
  pages.position = position;
  const header = pages.struct();
  const kind = header.count(PAGE.kind);
  const details = header.struct(DETAILS[kind] ?? 0) ?? new Struct();
  const page: Page = {
    kind,
    start: pages.position,
    storedSize: header.count(PAGE.storedSize),
    size: header.count(PAGE.size),
    crc: header.number(PAGE.crc),
    ...layoutOf(kind, details, codec),
  };
  if (kind === L.INDEX_PAGE) page.count = 0;
  // A page with no values may have no compressed stream either.
  if (page.storedSize === page.plainSize) page.codec = L.UNCOMPRESSED;
  if (!hasSoundSizes(page, decoding.pagesEnd)) throw decoding.damaged(column, 'has a page whose sizes cannot be right');
  if (kind !== L.INDEX_PAGE) checkEncodings(decoding, column, node, page, details);
  return page;
}
