// A scan task.

// A scan works through text from AT to END and can be resumed after any stop.
export const SCAN_PROGRAM = 0;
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
/** Room for the values of expressions, and the size that a scan which ran out of it asks for. */
export const SCAN_FRAME = 72;
export const SCAN_FRAME_END = 76;
export const SCAN_FRAME_WANTED = 80;
/** For merging rows, `GROUP_CACHE_BYTES` that hold anything at first. */
export const SCAN_GROUP_CACHE = 84;
/** The aggregation by which it merges rows, or 0. */
export const SCAN_AGGREGATION = 88;
// Counters, which the caller collects and resets.
export const SCAN_LINES = 92;
export const SCAN_RECORDS = 96;
export const SCAN_BLANKS = 100;
export const SCAN_COMMENTS = 104;
export const SCAN_UNEVEN = 108;
/** Where the last CSV row that was taken starts, or 0, and its number of cells. */
export const SCAN_LAST_ROW = 112;
export const SCAN_LAST_WIDTH = 116;
export const SCAN_BYTES = 120;

/** The scan runs in input order on the main thread, and may call the host. */
export const MODE_CAN_CALL_HOST = 1;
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
/** The record at AT needs the host. If the scan could call the host, the host refused a value. */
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
/** Expressions have taken so long that the event loop should have a turn before the record at AT. */
export const STATUS_PAUSED = 14;
/** The row at AT is the first of its kind to need a notice. DETAIL is the `READ_` option that says it has had one. */
export const STATUS_DOUBT = 15;
