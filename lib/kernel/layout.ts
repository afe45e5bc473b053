// The memory layouts that the kernel and its callers share. This file is both TypeScript and
// AssemblyScript, so it holds constants only. Offsets are in bytes, and a field is a 32-bit integer
// unless it says otherwise.

/** Vector loads and copies run up to this far past the end of their data; every buffer has it spare. */
export const SLACK = 64;

// A row of a block: where its key and its value are. A text row's value has no row end.
export const ROW_KEY = 0;
export const ROW_KEY_SIZE = 4;
export const ROW_VALUE = 8;
export const ROW_VALUE_SIZE = 12;
export const ROW_BYTES = 16;

// A frame is a row that owns its bytes, in a store or a spill file: the two sizes, the key, the value.
export const FRAME_KEY_SIZE = 0;
export const FRAME_VALUE_SIZE = 4;
export const FRAME_HEAD = 8;

// A plan tells the scanner how to read rows and what to make of each.
export const PLAN_SYNTAX = 0;
export const PLAN_DELIMITER = 4;
export const PLAN_DELIMITER_SIZE = 8;
export const PLAN_QUOTE = 12;
export const PLAN_ESCAPE = 16;
export const PLAN_COMMENT = 20;
export const PLAN_COMMENT_SIZE = 24;
export const PLAN_OPTIONS = 28;
export const PLAN_WIDTH = 32;
export const PLAN_MAX_RECORD = 36;
export const PLAN_MEMBERS = 40;
export const PLAN_MEMBER_COUNT = 44;
/** Pairs of address and size: the values that a part file's path gives to all its rows. */
export const PLAN_CONSTANTS = 48;
/** Pairs of address and size: the `--null` words. */
export const PLAN_NULLS = 52;
export const PLAN_NULL_COUNT = 56;
export const PLAN_STEPS = 60;
export const PLAN_STEP_COUNT = 64;
/** A row of n bytes makes at most `n * growth + overhead` bytes of keys and values. */
export const PLAN_GROWTH = 68;
export const PLAN_OVERHEAD = 72;
export const PLAN_TARGET_DELIMITER = 76;
export const PLAN_TARGET_DELIMITER_SIZE = 80;
export const PLAN_TARGET_OPTIONS = 84;
export const PLAN_BYTES = 88;

export const SYNTAX_CSV = 0;
export const SYNTAX_NDJSON = 1;
/** Objects laid out freely, alone or in top-level arrays. */
export const SYNTAX_JSON = 2;

/** Stands for the quote or escape byte of a dialect that has none. It never occurs in UTF-8. */
export const NO_BYTE = 0xff;

export const READ_SPACED = 1;
export const READ_RAGGED = 2;
export const READ_BLANK = 4;
/** Set once the host has seen the first uneven row, or the first key that tidying changed. */
export const READ_UNEVEN_NOTED = 8;
export const READ_TIDIED_NOTED = 16;
/** A long row has nowhere to go, even under `--ragged`. */
export const READ_NO_LONG_ROWS = 32;

export const WRITE_JSON = 1;
/** The target has the source's dialect, so cells keep their quoting. */
export const WRITE_VERBATIM = 2;
export const WRITE_UNQUOTED = 4;
export const WRITE_SPACED = 8;
export const WRITE_BACKSLASH = 16;
export const WRITE_SAFE_FORMULAS = 32;
/** With `WRITE_BACKSLASH`, the escape byte is stored this many bits up. */
export const WRITE_ESCAPE_SHIFT = 8;

// The JSON members that a plan wants form a tree, stored depth first. A member's index is its cell.
export const MEMBER_NAME = 0;
export const MEMBER_NAME_SIZE = 4;
/** The index after this member's last descendant. */
export const MEMBER_NEXT = 8;
export const MEMBER_SEEN = 12;
export const MEMBER_BYTES = 16;

// A step of a plan. The scanner runs all of them, in order, on each row.
export const STEP_OP = 0;
export const STEP_CELL = 4;
/** Read when the first cell is missing. */
export const STEP_FALLBACK = 8;
export const STEP_FLAGS = 12;
export const STEP_ARGUMENT = 16;
export const STEP_ARGUMENT_SIZE = 20;
export const STEP_BYTES = 24;

export const NO_CELL = -1;
/** Constant i is cell `FIRST_CONSTANT - i`. */
export const FIRST_CONSTANT = -2;

/** Appends the argument's bytes. */
export const OP_LITERAL = 0;
/** Starts a hash at the argument. */
export const OP_SEED = 1;
export const OP_HASH = 2;
/** Appends the hash, floor-mod the argument, as a partition number. */
export const OP_PARTITION = 3;
/** Appends key bytes that are equal for equal text. */
export const OP_TEXT = 4;
/** `OP_TEXT` for each cell of a ragged row past the plan's width. */
export const OP_TEXT_REST = 5;
/** Appends key bytes that sort as the flags say. */
export const OP_ORDER = 6;
/** Appends a tail for the side in the argument. */
export const OP_TAIL = 7;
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
/** Append one field of an aggregate's state, or print it. */
export const OP_COUNT = 19;
export const OP_SUM = 20;
export const OP_MEAN = 21;
export const OP_MIN = 22;
export const OP_MAX = 23;
export const OP_FIRST = 24;
export const OP_LAST = 25;
/** Remembers whether a key column was a string or another JSON token. */
export const OP_KIND = 26;
/** Emits one more row, whose key is the last key, the argument as two bytes, and the cell's text. */
export const OP_DISTINCT = 27;
/** Sets the bytes so far aside, followed by their size, and starts the key after them. */
export const OP_ASIDE = 28;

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
/** Set by the plan where the bytes of a cell may not mean what they seem to: with `--null` words, or an escape of its own. */
export const FLAG_NO_SHORTCUT = 8192;
/** The host is to hear of a value in an untyped order that is text only for its decimal mark. */
export const FLAG_WATCH_MARK = 16384;

export const PARTITION_BYTES = 4;

// A tail ends the key of a row whose place in the input must be restored after a shuffle: its side,
// whether a key column is empty, and its 48-bit ordinal, big-endian.
export const TAIL_SIDE = 0;
export const TAIL_HOLLOW = 1;
export const TAIL_ORDINAL = 2;
export const TAIL_BYTES = 8;
/** Right rows sort before the left rows of their key. */
export const SIDE_RIGHT = 0;
export const SIDE_LEFT = 1;

/** The first byte of an empty value's order bytes. It is above every other, in either direction. */
export const TAG_EMPTY = 0xfe;

// A scan works through text from AT to END and can be resumed after any stop.
export const SCAN_PLAN = 0;
export const SCAN_AT = 4;
export const SCAN_END = 8;
/** The first byte that is not UTF-8, or END. Where it is 0, the scan finds it. */
export const SCAN_VALID_END = 12;
export const SCAN_MODE = 16;
export const SCAN_ROWS = 20;
export const SCAN_ROWS_AT = 24;
export const SCAN_ROWS_END = 28;
export const SCAN_OUT = 32;
export const SCAN_OUT_AT = 36;
export const SCAN_OUT_END = 40;
export const SCAN_CELLS = 44;
export const SCAN_CELLS_END = 48;
/** Room for one unescaped cell. */
export const SCAN_SCRATCH = 52;
export const SCAN_STATUS = 56;
/** Of the record that stopped the scan: its end (0 if unknown), and a detail that depends on the status. */
export const SCAN_RECORD_END = 60;
export const SCAN_DETAIL = 64;
export const SCAN_ARRAY = 68;
// Counters, which the caller collects and resets.
export const SCAN_LINES = 72;
export const SCAN_RECORDS = 76;
export const SCAN_BLANKS = 80;
export const SCAN_COMMENTS = 84;
export const SCAN_UNEVEN = 88;
export const SCAN_BYTES = 92;

/** The scan runs in input order on the main thread, and may call the host. */
export const MODE_ATTENDED = 1;
/** The last row end was added by the reader. */
export const MODE_UNTERMINATED = 2;

export const ARRAY_OUTSIDE = 0;
export const ARRAY_OPENED = 1;
export const ARRAY_AFTER_ITEM = 2;
export const ARRAY_AFTER_COMMA = 3;

export const STATUS_OK = 0;
/** The record at AT goes on past END. */
export const STATUS_INCOMPLETE = 1;
/** The record at AT needs DETAIL bytes of output room, or another row. */
export const STATUS_FULL = 2;
/** The record at AT needs the host. If the scan was attended, the host refused a value. */
export const STATUS_HOST = 3;
export const STATUS_FIRST_UNEVEN = 4;
/** DETAIL is the number of cells. */
export const STATUS_LONG_ROW = 5;
export const STATUS_CUT_OFF = 6;
export const STATUS_BAD_QUOTE = 7;
/** DETAIL is the address of the first byte that does not fit. */
export const STATUS_BAD_JSON = 8;
export const STATUS_NOT_OBJECT = 9;
export const STATUS_TOO_DEEP = 10;
export const STATUS_TOO_LARGE = 11;
export const STATUS_TOO_WIDE = 12;
export const STATUS_BAD_TEXT = 13;

/** Deeper JSON is refused, so that the scanner's recursion has a bound. */
export const MAX_DEPTH = 256;
/** A sum holds every digit, so `1e999999999` would take a gigabyte. Every double is within this. */
export const MAX_SUM_EXPONENT = 1000;

// What the kernel asks the host's `tidy` for.
export const TIDY_KEY = 0;
export const TIDY_NESTED = 1;
export const TIDY_NUMBER = 2;
export const TIDY_DATE = 3;
/** The number is well formed and too large to add. The host refuses it. */
export const TIDY_RANGE = 4;
/** For `FLAG_WATCH_MARK`. The host leaves the text as it is. */
export const TIDY_MARK = 5;

// A store is an arena of frames that grow up from BASE, each followed by EXTRA bytes. Room for a hash
// index or a sort is kept free below LIMIT.
export const STORE_BASE = 0;
export const STORE_TOP = 4;
export const STORE_LIMIT = 8;
export const STORE_COUNT = 12;
export const STORE_EXTRA = 16;
/** Bytes kept free per frame, for sorting. */
export const STORE_RESERVE = 20;
/** Bytes at the end of each key that the index ignores. */
export const STORE_TRIM = 24;
export const STORE_SLOTS = 28;
export const STORE_KEYS = 32;
/** The sorted entries, or 0 before the sort. */
export const STORE_ENTRIES = 36;
export const STORE_WORK = 40;
export const STORE_FILE = 44;
/** The error number of a failed spill. */
export const STORE_ERRNO = 48;
/** The size of the largest frame that it has ever had. */
export const STORE_LARGEST = 52;
export const STORE_BYTES = 56;
/** Two arrays of 12-byte entries. */
export const SORT_RESERVE = 24;
/** Holds a sort's counters (16 KB at most for each halving of its rows), a spill's buffer, or hashes. */
export const WORK_BYTES = 1 << 18;

// The extra bytes of a frame in a join's table.
export const MATCH_NEXT = 0;
export const MATCH_LAST = 4;
export const MATCH_USED = 8;
export const MATCH_BYTES = 12;
/** A right row's value starts with the offset at which its fragment ends. */
export const FRAGMENT_START = 4;

// A probe joins some left rows with a table. It has a copy of the table's head, since that names the room to work in.
export const PROBE_TABLE = 0;
export const PROBE_FLAGS = 4;
export const PROBE_PREFIX = 8;
export const PROBE_FILLER = 12;
export const PROBE_FILLER_SIZE = 16;
/** The left rows still to do, and the next match of the first, if it is half done. */
export const PROBE_LEFT = 20;
export const PROBE_LEFT_END = 24;
export const PROBE_FRAME = 28;
/** Room for the joined rows and their bytes, how many were made, and the size of one that did not fit. */
export const PROBE_ROWS = 32;
export const PROBE_ROWS_END = 36;
export const PROBE_OUT = 40;
export const PROBE_OUT_END = 44;
export const PROBE_COUNT = 48;
export const PROBE_NEEDED = 52;
export const PROBE_BYTES = 56;

export const JOIN_PAIRS = 1;
export const JOIN_LONE_LEFT = 2;
export const JOIN_LONE_RIGHT = 4;
export const JOIN_EMPTY_MATCHES = 8;
export const JOIN_JSON = 16;

// A merge is a tournament among cursors. A cursor is its next row and the end of its block; 0 is spent.
export const MERGE_COUNT = 0;
export const MERGE_CURSORS = 4;
export const MERGE_TREE = 8;
export const MERGE_BY_HOST = 12;
/** Takes the sum of loads that are made only to fill the cache. */
export const MERGE_SINK = 16;
export const MERGE_BYTES = 20;
export const CURSOR_ROW = 0;
export const CURSOR_END = 4;
/** The rows before this one have been brought into the cache. */
export const CURSOR_TOUCHED = 8;
export const CURSOR_BYTES = 12;
// A node of the tree is a cursor's number, and two 64-bit integers: the first 15 bytes of its row's key,
// big-endian, and then the key's size, or 16 for more.
export const NODE_CURSOR = 0;
export const NODE_HIGH = 8;
export const NODE_LOW = 16;
export const NODE_BYTES = 24;

// A router copies rows to buckets: one per partition, found in a store and held in its frames' extra bytes.
export const ROUTER_STORE = 0;
export const ROUTER_MAX_BUCKETS = 4;
export const ROUTER_FIRST_PAGE = 8;
export const ROUTER_PAGES_AT = 16;
export const ROUTER_PAGES_END = 20;
/** Where rows with no bucket are listed; with 0 they stop the router instead. */
export const ROUTER_STRAYS = 24;
export const ROUTER_STOP = 28;
export const ROUTER_BUCKET = 32;
/** Two 64-bit floats. */
export const ROUTER_MAX_ROWS = 40;
export const ROUTER_MAX_BYTES = 48;
export const ROUTER_BYTES = 56;

export const STOP_DONE = 0;
export const STOP_NO_PAGES = 1;
export const STOP_NO_BUCKET = 2;
/** The row would take the file of BUCKET over a cap. */
export const STOP_CAPPED = 3;

// A bucket holds its rows in a chain of pages. A page is the address of the next, its size, its bytes.
export const BUCKET_AT = 0;
export const BUCKET_END = 4;
export const BUCKET_FIRST = 8;
export const BUCKET_LAST = 12;
/** Two 64-bit floats: what the bucket's current file holds, buffered rows included. */
export const BUCKET_FILE_ROWS = 16;
export const BUCKET_FILE_BYTES = 24;
export const BUCKET_BYTES = 32;
export const PAGE_NEXT = 0;
export const PAGE_SIZE = 4;
export const PAGE_HEAD = 8;

// A task that appends pages to files. Each file's path is the prefix and its number, and a new one starts with the head.
export const APPEND_PREFIX = 0;
export const APPEND_PREFIX_SIZE = 4;
export const APPEND_HEAD = 8;
export const APPEND_HEAD_SIZE = 12;
export const APPEND_COUNT = 16;
export const APPEND_ERRNO = 20;
export const APPEND_FILES = 24;
export const FILE_NUMBER = 0;
export const FILE_IS_NEW = 4;
export const FILE_PAGES = 8;
/** The checksum before the task, and then after it. */
export const FILE_CRC = 12;
export const FILE_WRITTEN = 16;
export const FILE_BYTES = 20;

// A sum in an aggregate's state is `mantissa / 10^scale`, plus limbs for whatever overflowed that:
// signed digits in base 10^9, the first of which counts `10^(9 * low)`.
/** Two 64-bit integers. */
export const SUM_MANTISSA = 0;
export const SUM_VALUES = 8;
/** Two 16-bit integers. */
export const SUM_SCALE = 16;
export const SUM_LOW = 18;
export const SUM_LIMB_COUNT = 20;
export const SUM_LIMBS = 24;
/** The most that adding two sums can take beyond their own sizes, and the most that one prints as. */
export const SUM_ROOM = 4096;
