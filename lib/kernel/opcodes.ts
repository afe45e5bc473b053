// The instruction set of row programs, and the sizes and limits that come with it. This file is both TypeScript and
// AssemblyScript, so it holds constants only.

/** Appends the argument's bytes. */
export const OP_LITERAL = 0;
/** Starts a hash at the argument. */
export const OP_SEED = 1;
export const OP_HASH = 2;
/** Appends the hash, floor-mod the argument, as a partition number. */
export const OP_PARTITION = 3;
/** Appends key bytes that are equal for equal text. */
export const OP_TEXT = 4;
/** `OP_TEXT` for each cell of a ragged row past the program's width. */
export const OP_TEXT_REST = 5;
/** Appends key bytes that sort as the flags say. */
export const OP_ORDER = 6;
/** Appends an ordinal for the side in the argument. */
export const OP_ORDINAL = 7;
/** Appends the names of a JSON record's members, as a JSON array. */
export const OP_NAMES = 8;
/** Emits the key so far, with the row itself as the value. */
export const OP_EMIT_ROW = 9;
/** Ends the key and starts the value. */
export const OP_VALUE = 10;
export const OP_EMIT = 11;
/** Starts a row in the target's syntax. With `FLAG_FRAGMENT`, the cells will follow another row's. */
export const OP_OPEN = 12;
/** Starts a JSON row as a copy of this one, without the members of the `OP_CUT` steps that follow. */
export const OP_OPEN_COPY = 13;
export const OP_CUT = 14;
/** Writes a cell. The argument is its JSON name, quoted and with the colon. */
export const OP_PUT = 15;
/** Writes a ragged row's extra cells. The argument pairs each number that is a column's name with another: `"3":"3_2":`. */
export const OP_PUT_REST = 16;
export const OP_CLOSE = 17;
/** Stores the value's size so far in its first four bytes. */
export const OP_MARK = 18;
/**
 * Ends a group's key and starts its state, to which the aggregate functions append fields. If the argument is an aggregation,
 * the scan merges the rows of a block that have one key.
 */
export const OP_GROUP = 19;
/** Starts another key with the group's, followed by the argument as the number of a series. */
export const OP_SERIES = 20;
/** Emits the key so far, with no value. */
export const OP_EMIT_KEY = 21;
/** Does the work of the exact `OP_TEXT` steps that follow, one for each cell of a CSV row, and skips them if it could. */
export const OP_TEXT_ROW = 23;
/** Copies at once the neighbouring CSV cells of as many following `OP_PUT` steps as the argument, and skips those if it could. */
export const OP_PUT_RUN = 24;
/** Sets the bytes so far aside, followed by their size, and starts the key after them. */
export const OP_ASIDE = 28;
/** If a CSV row has all its cells, no quote and no blank start, acts as `OP_EMIT_ROW` and skips the steps that follow. */
export const OP_EMIT_PLAIN_ROW = 48;

// The aggregate functions. In a scan, each appends its field to a group's state.
/** A key column, which has no state. `OP_JSON_KEY` remembers whether it was a string or another JSON token. */
export const OP_KEY = 64;
export const OP_JSON_KEY = 65;
export const OP_COUNT = 66;
export const OP_SUM = 67;
export const OP_MEAN = 68;
export const OP_MIN = 69;
export const OP_MAX = 70;
export const OP_FIRST = 71;
export const OP_LAST = 72;
export const OP_DISTINCT = 73;
export const OP_PERCENTILE = 74;

/** The size of the count that goes with a value of a series. No state has this size. */
export const WEIGHT_BYTES = 6;
/** A percentile's parameter is a share of this. */
export const WHOLE_SHARE = 1000000000;

export const TYPE_MASK = 7;
export const TYPE_ANY = 0;
export const TYPE_TEXT = 1;
export const TYPE_NUMBER = 2;
export const TYPE_NATURAL = 3;
export const TYPE_DATE = 4;
export const FLAG_DESCENDING = 8;
/** Different text gives different bytes, and the text can be read back from them. */
export const FLAG_IDENTITY = 16;
export const FLAG_EXACT = 32;
/** The `--null` words count as empty. */
export const FLAG_NULLS = 64;
export const FLAG_COMMA = 128;
/** Nothing settled the decimal mark, and `1.250` might be a grouped number. */
export const FLAG_DOUBTFUL = 256;
export const FLAG_JAVA = 512;
export const FLAG_FRAGMENT = 1024;
/** `OP_PUT` writes the fallback, and only where the cell is missing. */
export const FLAG_IF_MISSING = 2048;
/** The fragment before this `OP_OPEN` will follow its row, so the row is blank only if both are. */
export const FLAG_BEFORE_FRAGMENT = 4096;
/** Set by the program where the bytes of a cell may not mean what they seem to: with `--null` words, or a quote or escape of its own. */
export const FLAG_NO_SHORTCUT = 8192;
/** The host is to hear of a value in an untyped order that is text only for its decimal mark. */
export const FLAG_WATCH_MARK = 16384;
/** `OP_CUT` keeps the member's place and name, and gives it the computed value of its field. */
export const FLAG_REPLACE = 32768;
/** The host is to hear of any value in an untyped order that is text. */
export const FLAG_WATCH_TEXT = 65536;

export const PARTITION_BYTES = 4;

export const ORDINAL_BYTES = 8;
/** Right rows sort before the left rows of their key. */
export const SIDE_RIGHT = 0;
export const SIDE_LEFT = 1;

/** The first byte of an empty value's order bytes. It is above every other, in either direction. */
export const TAG_EMPTY = 0xfe;

/** Deeper JSON is refused, so that the scanner's recursion has a bound. */
export const MAX_DEPTH = 256;
/** A sum holds every digit, so `1e999999999` would take a gigabyte. Every double is within this. */
export const MAX_SUM_EXPONENT = 1000;

// What the kernel asks the host's `normalise` for.
export const ASK_KEY = 0;
export const ASK_NESTED = 1;
export const ASK_NUMBER = 2;
export const ASK_DATE = 3;
/** The number is well formed and too large to add. The host refuses it. */
export const ASK_RANGE = 4;
/** For `FLAG_WATCH_MARK` and `FLAG_WATCH_TEXT`. The host leaves the text as it is. */
export const ASK_DOUBT = 5;
/** An instruction of an expression. The host is given its address and its frame, in place of a step and a text. */
export const ASK_INSTRUCTION = 6;
