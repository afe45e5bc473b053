// Row arenas, and the merge of sorted rows.

// An arena holds frames that grow up from BASE, each followed by EXTRA bytes. Room for a hash
// index or a sort is kept free below LIMIT.
export const ARENA_BASE = 0;
export const ARENA_TOP = 4;
export const ARENA_LIMIT = 8;
export const ARENA_COUNT = 12;
export const ARENA_EXTRA = 16;
/** Bytes kept free per frame, for sorting. */
export const ARENA_RESERVE = 20;
/** Bytes at the end of each key that the index ignores. */
export const ARENA_TRIM = 24;
export const ARENA_SLOTS = 28;
export const ARENA_KEYS = 32;
/** The sorted entries, or 0 before the sort. */
export const ARENA_ENTRIES = 36;
export const ARENA_WORK = 40;
/** The handle of the run that it is spilled to. */
export const ARENA_RUN = 44;
/** Takes the sum of loads that are made only to fill the cache. */
export const ARENA_SINK = 48;
/** The size of the largest frame that it has ever had. */
export const ARENA_LARGEST = 52;
export const ARENA_BYTES = 56;
/** A slot of the index, which lies just below LIMIT. */
export const SLOT_BYTES = 8;
/** Two arrays of 12-byte entries. */
export const SORT_RESERVE = 24;
/** Holds a sort's counters (16 KB at most for each halving of its rows), a spill's buffer, or hashes. */
export const WORK_BYTES = 1 << 18;

// A merge is a tournament among cursors. A cursor is its next row and the end of its block; 0 is spent.
export const MERGE_COUNT = 0;
export const MERGE_CURSORS = 4;
export const MERGE_TREE = 8;
export const MERGE_BY_HOST = 12;
/** Takes the sum of loads that are made only to fill the cache. */
export const MERGE_SINK = 16;
/** For a merge that is a task: room for copies of the rows and for a list of them, and how many it made. */
export const MERGE_OUT = 20;
export const MERGE_OUT_END = 24;
export const MERGE_ROWS = 28;
export const MERGE_ROWS_END = 32;
export const MERGE_MADE = 36;
export const MERGE_IS_STARTED = 40;
export const MERGE_BYTES = 44;
export const CURSOR_ROW = 0;
export const CURSOR_END = 4;
/** The rows before this one have been brought into the cache. */
export const CURSOR_TOUCHED = 8;
/** A task lists a cursor's rows itself, at ROWS: from the handle of a run, or else from entry NEXT of a sorted arena. */
export const CURSOR_ROWS = 12;
export const CURSOR_RUN = 16;
export const CURSOR_ARENA = 20;
export const CURSOR_NEXT = 24;
export const CURSOR_BYTES = 28;
/** So few that the next rows of hundreds of cursors stay in the cache. */
export const CURSOR_CAPACITY = 16;
// A node of the tree is a cursor's number, and two 64-bit integers: the first 15 bytes of its row's key,
// big-endian, and then the key's size, or 16 for more.
export const NODE_CURSOR = 0;
export const NODE_HIGH = 8;
export const NODE_LOW = 16;
export const NODE_BYTES = 24;
