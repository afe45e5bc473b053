// Blocks and frames: the two forms that rows have in the heap.

/** Vector loads and copies run up to this far past the end of their data; every buffer has it spare. */
export const SLACK = 64;

// A row of a block: where its key and its value are. A text row's value has no row end.
export const ROW_KEY = 0;
export const ROW_KEY_SIZE = 4;
export const ROW_VALUE = 8;
export const ROW_VALUE_SIZE = 12;
export const ROW_BYTES = 16;

// A frame is a row that owns its bytes, in an arena or a spill file: the two sizes, the key, the value.
export const FRAME_KEY_SIZE = 0;
export const FRAME_VALUE_SIZE = 4;
export const FRAME_HEAD = 8;

// An ordinal ends the key of a row whose place in the input must be restored after a shuffle: its side,
// whether a key column is empty, and its 48-bit ordinal, big-endian.
export const ORDINAL_SIDE = 0;
export const ORDINAL_NULL_KEY = 1;
export const ORDINAL_NUMBER = 2;
