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
export const ARENA_FILE = 44;
/** The error number of a failed spill. */
export const ARENA_ERRNO = 48;
/** The size of the largest frame that it has ever had. */
export const ARENA_LARGEST = 52;
export const ARENA_BYTES = 56;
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
