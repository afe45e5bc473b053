// A compiled row program.

// A program tells the scanner how to read rows and what to make of each.
export const PROGRAM_SYNTAX = 0;
export const PROGRAM_DELIMITER = 4;
export const PROGRAM_DELIMITER_SIZE = 8;
export const PROGRAM_QUOTE = 12;
export const PROGRAM_ESCAPE = 16;
export const PROGRAM_COMMENT = 20;
export const PROGRAM_COMMENT_SIZE = 24;
export const PROGRAM_OPTIONS = 28;
export const PROGRAM_WIDTH = 32;
export const PROGRAM_MAX_RECORD = 36;
export const PROGRAM_MEMBERS = 40;
export const PROGRAM_MEMBER_COUNT = 44;
/** Pairs of address and size: the values that a part file's path gives to all its rows. */
export const PROGRAM_CONSTANTS = 48;
/** Pairs of address and size: the `--null` words. */
export const PROGRAM_NULLS = 52;
export const PROGRAM_NULL_COUNT = 56;
export const PROGRAM_STEPS = 60;
export const PROGRAM_STEP_COUNT = 64;
/** A row of n bytes makes at most `n * growth + overhead` bytes of keys and values. */
export const PROGRAM_GROWTH = 68;
export const PROGRAM_OVERHEAD = 72;
export const PROGRAM_TARGET_DELIMITER = 76;
export const PROGRAM_TARGET_DELIMITER_SIZE = 80;
export const PROGRAM_TARGET_OPTIONS = 84;
/** The compiled `--add` and `--where` expressions, or 0. */
export const PROGRAM_EXPRESSIONS = 88;
/** Pairs of address and size: the cells of a header that is skipped where it comes again. */
export const PROGRAM_HEADER = 92;
export const PROGRAM_HEADER_COUNT = 96;
/** For CSV that was decoded from typed columns: a byte for each cell and constant, with its kind unless it is null. Otherwise 0. */
export const PROGRAM_CELL_KINDS = 100;
export const PROGRAM_BYTES = 104;

export const SYNTAX_CSV = 0;
export const SYNTAX_NDJSON = 1;
/** Objects laid out freely, alone or in top-level arrays. */
export const SYNTAX_JSON = 2;

/** Stands for the quote or escape byte of a dialect that has none. It never occurs in UTF-8. */
export const NO_BYTE = 0xff;

export const READ_SPACED = 1;
export const READ_RAGGED = 2;
export const READ_BLANK = 4;
/** Set once the host has seen the first uneven row, or the first key that normalising changed. */
export const READ_UNEVEN_NOTED = 8;
export const READ_NORMALISED_NOTED = 16;
/** A long row has nowhere to go, even under `--ragged`. */
export const READ_NO_LONG_ROWS = 32;
/** The host is to hear of a row whose lines are each as wide as the header. */
export const READ_WATCH_QUOTES = 64;
/** Set once the host has seen the first such row, or the first repeat of the header. */
export const READ_QUOTES_NOTED = 128;
export const READ_HEADER_NOTED = 256;

export const WRITE_JSON = 1;
/** The target has the source's dialect, so cells keep their quoting. */
export const WRITE_VERBATIM = 2;
export const WRITE_UNQUOTED = 4;
export const WRITE_SPACED = 8;
export const WRITE_BACKSLASH = 16;
export const WRITE_SAFE_FORMULAS = 32;
/** The rows will be encoded as typed columns. Then `""` is the empty string, and a blank row needs no quotes. */
export const WRITE_TYPED = 64;
/** Every string gets quotes, which tell it from a number or a boolean. */
export const WRITE_QUOTED_STRINGS = 128;
/** With `WRITE_BACKSLASH`, the escape byte is stored this many bits up. */
export const WRITE_ESCAPE_SHIFT = 8;
/** The quote byte is stored this many bits up. */
export const WRITE_QUOTE_SHIFT = 16;

// The JSON members that a program wants form a tree, stored depth first. A member's index is its cell.
export const MEMBER_NAME = 0;
export const MEMBER_NAME_SIZE = 4;
/** The index after this member's last descendant. */
export const MEMBER_NEXT = 8;
export const MEMBER_SEEN = 12;
export const MEMBER_BYTES = 16;

// A step of a program. The scanner runs all of them, in order, on each row.
export const STEP_OP = 0;
export const STEP_CELL = 4;
/** Read when the first cell is missing. */
export const STEP_FALLBACK = 8;
export const STEP_FLAGS = 12;
export const STEP_ARGUMENT = 16;
export const STEP_ARGUMENT_SIZE = 20;
export const STEP_BYTES = 24;

// What `PROGRAM_CELL_KINDS` has, which is added to the kind of a string.
export const CELL_IS_STRING = 0;
export const CELL_IS_TOKEN = 1;
export const CELL_IS_NESTED = 2;

export const NO_CELL = -1;
/** Constant i is cell `FIRST_CONSTANT - i`. */
export const FIRST_CONSTANT = -2;
/** Computed column i is cell `FIRST_COMPUTED - i`. */
export const FIRST_COMPUTED = -0x40000000;
