// Decoding.

// Decompression goes from IN to OUT, and moves both on.
export const INFLATE_CODEC = 0;
export const INFLATE_IN = 4;
export const INFLATE_IN_END = 8;
/** The earliest byte that a match may refer to. */
export const INFLATE_HISTORY = 12;
export const INFLATE_OUT = 16;
export const INFLATE_OUT_END = 20;
export const INFLATE_BYTES = 24;

// A stream is encoded bytes, and the state of their decoder, which is private to it.
export const STREAM_AT = 0;
export const STREAM_END = 4;
export const STREAM_BYTES = 576;

// A block holds the texts of consecutive cells of one column, and ends with a whole row.
export const BLOCK_CELLS = 0;
export const BLOCK_COUNT = 4;
export const BLOCK_CAPACITY = 8;
export const BLOCK_TEXT = 12;
export const BLOCK_TEXT_CAPACITY = 16;
/** No row is begun once the block has this many cells, or bytes of text. */
export const BLOCK_ENOUGH_CELLS = 20;
export const BLOCK_ENOUGH_TEXT = 24;
export const BLOCK_BYTES = 28;

// A cell's text runs from its START, an offset into the block's text, to that of the next. One more follows the last.
export const CELL_START = 0;
/** One byte each. */
export const CELL_DEFINITION = 4;
export const CELL_REPETITION = 5;
export const CELL_BYTES = 8;

// A cursor is a place in a block.
export const CURSOR_CELL = 0;
export const CURSOR_END = 4;
export const CURSOR_TEXT = 8;
/** For interleaving: the commas after the cell. For assembling: the cell at which the row began. */
export const CURSOR_EXTRA = 12;
export const CURSOR_BYTES = 16;

// A decoder turns the pages of one leaf column into blocks. It starts with a type, and can be resumed after any stop.
export const DECODER_STATUS = 32;
/** The bytes of input or of room that the next value needs. */
export const DECODER_NEEDED = 36;
export const DECODER_BLOCK = 40;
/** Whether cells are JSON values. Otherwise they are CSV. */
export const DECODER_IS_JSON = 44;
export const DECODER_MAX_DEFINITION = 48;
export const DECODER_MAX_REPETITION = 52;
/** The rows begun in this column chunk. */
export const DECODER_ROWS = 56;
/** Set with the fields of a page that has yet to be decompressed and opened. */
export const DECODER_IS_NEW_PAGE = 60;
export const DECODER_PAGE = 64;
export const DECODER_PAGE_END = 68;
/** Whether the page goes on beyond its end in memory. */
export const DECODER_HAS_MORE = 72;
export const DECODER_ENCODING = 76;
/** The cells still to come from this page. */
export const DECODER_LEFT = 80;
/** The sizes of the levels, or -1 where they follow their size, as in a page of version 1. */
export const DECODER_REPETITIONS_SIZE = 84;
export const DECODER_DEFINITIONS_SIZE = 88;
/** Room as large as the page, for encodings that put a value together. */
export const DECODER_VALUE_ROOM = 92;
export const DECODER_DICTIONARY = 96;
export const DECODER_DICTIONARY_END = 100;
export const DECODER_DICTIONARY_COUNT = 104;
/** Room for the address of each entry, if their sizes vary. */
export const DECODER_ENTRIES = 108;
/** Zeroed room for `CACHED_BYTES` of each entry's text, or 0. */
export const DECODER_CACHE = 112;
/** A value that was taken when the block had no room for it, or 0. */
export const DECODER_HELD = 116;
export const DECODER_HELD_SIZE = 120;
/** The size of the value before, or the distance between the bytes of one value. */
export const DECODER_STEP = 124;
export const DECODER_INFLATE = 128;
/** The next decoder of its list, or 0. */
export const DECODER_NEXT = 152;
// Five streams.
export const DECODER_VALUES = 160;
export const DECODER_DEFINITIONS = 736;
export const DECODER_REPETITIONS = 1312;
export const DECODER_LENGTHS = 1888;
export const DECODER_PREFIXES = 2464;
export const DECODER_BYTES = 3040;

// A list of decoders is one task.
export const LIST_FIRST = 0;
/** `SCRATCH_BYTES` of room. */
export const LIST_SCRATCH = 8;

export const CACHED_BYTES = 32;
/** A decoder asks for more of a page once it has less than this. */
export const INPUT_MARGIN = 1024;

export const DECODED_BLOCK = 0;
export const DECODED_PAGE = 1;
export const NEEDS_INPUT = 2;
export const NEEDS_ROOM = 3;
export const BAD_COMPRESSION = 4;
export const BAD_LEVELS = 5;
export const BAD_VALUES = 6;
export const BAD_TEXT = 7;
export const OUT_OF_RANGE = 8;
