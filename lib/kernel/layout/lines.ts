// What the streams ask about lines: rows of a block whose values are canonical CSV or JSON objects.

// A span says where one cell of one line is.
export const SPAN_AT = 0;
export const SPAN_SIZE = 4;
export const SPAN_STATE = 8;
export const CELL_SPAN_BYTES = 12;

/** The bytes are the cell's text, and normalising would not change it: ASCII with no outer spaces. */
export const CELL_PLAIN = 0;
/** The bytes are the cell's text. */
export const CELL_TEXT = 1;
/** The cell has escapes, or is a value that JavaScript spells in another way. */
export const CELL_ENCODED = 2;
/** The line may lack the cell. */
export const CELL_MISSING = 3;

// A split turns CSV lines into two texts that JavaScript can slice, one in Latin-1 and one in UTF-16. Each cell gets two
// offsets, its start and its end. The end is inverted for a cell of the UTF-16 text.
export const SPLIT_NARROW = 0;
export const SPLIT_WIDE = 4;
export const SPLIT_OFFSETS = 8;
/** How many bytes of lines there is room for. The UTF-16 text needs twice that, and the offsets eight times. */
export const SPLIT_CAPACITY = 12;
export const SPLIT_NARROW_SIZE = 16;
export const SPLIT_WIDE_SIZE = 20;
export const SPLIT_BYTES = 24;

/** A JSON line with more names than this, or deeper than this, is not taken for canonical. */
export const MAX_CHECKED_NAMES = 128;
export const JSON_CHECK_BYTES = 8 * MAX_CHECKED_NAMES;
