// Hash joins.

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
export const JOIN_UNMATCHED_LEFT = 2;
export const JOIN_UNMATCHED_RIGHT = 4;
export const JOIN_EMPTY_MATCHES = 8;
export const JOIN_JSON = 16;
/** A left row that has a match is put out once, as it is. */
export const JOIN_MATCHED_LEFT = 32;
