// The types of values, and the shape of nested ones.

// Parquet's physical types, by their numbers in the format.
export const BOOLEAN = 0;
export const INT32 = 1;
export const INT64 = 2;
export const INT96 = 3;
export const FLOAT = 4;
export const DOUBLE = 5;
export const BYTE_ARRAY = 6;
export const FIXED_BYTES = 7;

// Parquet's encodings, by their numbers in the format.
export const PLAIN = 0;
export const PLAIN_DICTIONARY = 2;
export const RLE = 3;
export const DELTA_BINARY_PACKED = 5;
export const DELTA_LENGTH_BYTE_ARRAY = 6;
export const DELTA_BYTE_ARRAY = 7;
export const RLE_DICTIONARY = 8;
export const BYTE_STREAM_SPLIT = 9;

// Parquet's kinds of pages, by their numbers in the format.
export const DATA_PAGE = 0;
export const INDEX_PAGE = 1;
export const DICTIONARY_PAGE = 2;
export const DATA_PAGE_V2 = 3;

// Parquet's compression codecs, by their numbers in the format.
export const UNCOMPRESSED = 0;
export const SNAPPY = 1;
export const GZIP = 2;
export const BROTLI = 4;
export const LZ4_HADOOP = 5;
export const ZSTD = 6;
export const LZ4_RAW = 7;

// A type says how a value's bytes and its text correspond. Decoders and encoders start with one.
export const TYPE_FORM = 0;
/** The size of a value, or 0 if each has its own. A boolean has a byte. */
export const TYPE_WIDTH = 4;
/** Digits after the point, of a decimal or of a second. */
export const TYPE_SCALE = 8;
/** The digits of a decimal, or the bits of an integer. */
export const TYPE_PRECISION = 12;
export const TYPE_IS_UTC = 16;
/** For floating point: the table of powers of ten. */
export const TYPE_POWERS = 20;
/** The number of its physical type. */
export const TYPE_PHYSICAL = 24;
/** For parsing: whether a comma stands for the point of a number. */
export const TYPE_HAS_DECIMAL_COMMA = 28;
export const TYPE_BYTES = 32;

/** Enough for the digits that can decide how a double is rounded, times the largest power of ten. */
export const BIG_INTEGER_BYTES = 640;
/** Printing and parsing a value take two big integers. */
export const SCRATCH_BYTES = 1280;

/** The table has the first 128 bits of each power, rounded up, as two 64-bit integers with the low one first. */
export const LEAST_POWER = -343;
export const GREATEST_POWER = 324;

// The forms up to `FORM_BIG_DECIMAL` have no quotes in JSON.
export const FORM_BOOL = 0;
export const FORM_SIGNED = 1;
export const FORM_UNSIGNED = 2;
export const FORM_FLOAT = 3;
/** In 4 or 8 bytes, the lowest first. */
export const FORM_DECIMAL = 4;
/** In any number of bytes, the highest first. */
export const FORM_BIG_DECIMAL = 5;
export const FORM_DATE = 6;
export const FORM_TIME = 7;
export const FORM_TIMESTAMP = 8;
export const FORM_INT96 = 9;
export const FORM_UUID = 10;
export const FORM_INTERVAL = 11;
export const FORM_NULL = 12;
export const FORM_TEXT = 13;
export const FORM_BINARY = 14;

/** No value of a form before `FORM_TEXT` has a longer text. */
export const LONGEST_PRINTED = 128;

// A nested type is a tree of nodes.
export const NODE_KIND = 0;
/** The definition level from which the value is not null. A list or map has items from the level after. */
export const NODE_DEFINITION = 4;
/** The repetition level of a list's or map's later items. */
export const NODE_REPETITION = 8;
/** The addresses of the node's first leaf, and of the one after its last. In reading, a leaf is its cursor. */
export const NODE_LEAVES = 12;
export const NODE_LEAVES_END = 16;
export const NODE_CHILD = 20;
export const NODE_SIBLING = 24;
/** Of a struct's field: its name, which for reading is a JSON string. */
export const NODE_NAME = 28;
export const NODE_NAME_SIZE = 32;
export const NODE_BYTES = 36;

export const NODE_LEAF = 0;
export const NODE_STRUCT = 1;
export const NODE_LIST = 2;
/** Its children are the key and the value. */
export const NODE_MAP = 3;
