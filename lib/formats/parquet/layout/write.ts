// Encoding.

// A leaf is a column of the file: a flat column of the table, or one scalar of a nested one. It starts with a type.
/** The index of the table's column. */
export const LEAF_COLUMN = 32;
/** The root node of a nested column, or 0. */
export const LEAF_ROOT = 36;
export const LEAF_MAX_DEFINITION = 40;
export const LEAF_MAX_REPETITION = 44;
/** One of the `FIT_` rules. */
export const LEAF_FIT = 48;
/** Whether a cell in quotes is a string, and so no value of this leaf's type. */
export const LEAF_REFUSES_QUOTES = 52;
/** Whether `""` is the empty string. Otherwise it is null. */
export const LEAF_KEEPS_EMPTY = 56;
/** Its path in the schema, as a Thrift list. */
export const LEAF_PATH = 60;
export const LEAF_PATH_SIZE = 64;
/** One of the `SPELLING_` rules. */
export const LEAF_SPELLING = 68;
export const LEAF_BYTES = 72;

export const SPELLING_FREE = 0;
/** A value must print as the text that it came from. */
export const SPELLING_KEPT = 1;
/** The first value that does not turns this into `SPELLING_CHANGED`. */
export const SPELLING_WATCHED = 2;
export const SPELLING_CHANGED = 3;

/** A value fits only if inference would give this type to a column that has it. */
export const FIT_INFERRED = 0;
/** A value fits if the type holds it unchanged. */
export const FIT_UNCHANGED = 1;
/** Any spelling of a value fits, and floating point is rounded. */
export const FIT_DECLARED = 2;

// A slice is some whole rows of CSV, and the task that parses or surveys them.
/** The addresses of the separators: one before the first cell, and then the one after each cell, row by row. */
export const SLICE_SEPARATORS = 0;
export const SLICE_ROWS = 4;
export const SLICE_COLUMNS = 8;
export const SLICE_LEAVES = 12;
export const SLICE_LEAF_COUNT = 16;
/** Room for the result. Parsing moves OUT_END back to the end of what it wrote. */
export const SLICE_OUT = 20;
export const SLICE_OUT_END = 24;
/** Room for two bytes per byte of the text. */
export const SLICE_LEVELS = 28;
/** Twice the room of the text: for a cell without its quotes, and for a JSON string without its escapes. */
export const SLICE_UNQUOTED = 32;
export const SLICE_UNESCAPED = 36;
export const SLICE_STATUS = 40;
/** The index of the leaf that a value did not fit, and the text of its cell. */
export const SLICE_MISFIT_LEAF = 44;
export const SLICE_MISFIT_TEXT = 48;
export const SLICE_MISFIT_SIZE = 52;
/** `SCRATCH_BYTES` of room. */
export const SLICE_SCRATCH = 56;

export const PARSED = 0;
export const PARSED_NO_ROOM = 1;
export const PARSED_MISFIT = 2;
export const PARSED_RESPELLED = 3;

// Parsing gives a batch: a segment for each leaf, and then their data. Offsets are from the batch's start, so it can be moved.
/** The number of cells, nulls included. */
export const SEGMENT_CELLS = 0;
export const SEGMENT_VALUE_COUNT = 4;
/** The values in the plain encoding, but with a byte for each boolean. */
export const SEGMENT_VALUES = 8;
export const SEGMENT_VALUES_SIZE = 12;
/** Two bytes for each cell: its definition and its repetition level. 0 if the leaf is flat and has no nulls. */
export const SEGMENT_LEVELS = 16;
export const SEGMENT_BYTES = 20;

// Surveying adds to the evidence of each leaf.
export const EVIDENCE_KINDS = 0;
/** The most digits that a number had before its point, and after it. */
export const EVIDENCE_WHOLE_DIGITS = 4;
export const EVIDENCE_SCALE = 8;
export const EVIDENCE_BYTES = 12;

export const SEEN_TEXT = 1;
export const SEEN_BOOL = 2;
export const SEEN_DATE = 4;
export const SEEN_LOCAL_TIME = 8;
export const SEEN_ZONED_TIME = 16;
export const SEEN_NUMBER = 32;
// What some number was not.
export const SEEN_NOT_INT = 64;
export const SEEN_NOT_DECIMAL = 128;
export const SEEN_NOT_DOUBLE = 256;

// An encoding task turns the segments that some leaves have in the batches of a row group into column chunks.
/** A list of the batches' addresses. */
export const ENCODE_BATCHES = 0;
export const ENCODE_BATCHES_END = 4;
export const ENCODE_CHUNKS = 8;
export const ENCODE_CHUNKS_END = 12;
export const ENCODE_IS_SNAPPY = 16;
/** Room for the pages of all its chunks. */
export const ENCODE_OUT = 20;
/** For the leaf with the most cells: two bytes for each, three times over, and some slack. */
export const ENCODE_INDEXES = 24;
export const ENCODE_LEVELS = 28;
export const ENCODE_PACKED = 32;
/** `DICTIONARY_ROOM` and `COMPRESSOR_ROOM` bytes. */
export const ENCODE_DICTIONARY = 36;
export const ENCODE_COMPRESSOR = 40;
export const ENCODE_BYTES = 48;

export const MAX_ENTRIES = 65535;
export const MAX_DICTIONARY_SIZE = 1048576;
/** The address and the key of each entry, and a hash table of 16-bit slots that is at most half full. */
export const DICTIONARY_ROOM = 1048576;
/** A block of 64 KiB with some slack, and snappy's hash table. */
export const COMPRESSOR_ROOM = 98432;
/** A page ends with the segment that brings it to this many bytes of plain values. */
export const FULL_PAGE = 1048576;

export const CHUNK_LEAF = 0;
/** Where the leaf's segment is in each batch. */
export const CHUNK_SEGMENT = 4;
export const CHUNK_CELLS = 8;
export const CHUNK_VALUE_COUNT = 12;
/** The addresses of the least and the greatest value, or 0. */
export const CHUNK_MIN = 16;
export const CHUNK_MAX = 20;
/** Its pages, one after the other. */
export const CHUNK_PAGES = 24;
export const CHUNK_PAGES_END = 28;
export const CHUNK_BYTES = 32;

// A page's bytes follow these fields.
export const PAGE_IS_DICTIONARY = 0;
export const PAGE_ENCODING = 4;
export const PAGE_COUNT = 8;
export const PAGE_SIZE = 12;
export const PAGE_STORED_SIZE = 16;
export const PAGE_BYTES = 20;

/** A longer value is no bound in the statistics. */
export const LONGEST_BOUND = 256;
/** No page header is longer, nor a chunk's description without its path. */
export const LONGEST_HEADER = 1280;
