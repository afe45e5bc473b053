// Hash joins.

// The extra bytes of a frame in a join's table.
export const MATCH_NEXT = 0;
export const MATCH_LAST = 4;
export const MATCH_USED = 8;
export const MATCH_BYTES = 12;
/** A right row's value starts with the offset at which its fragment ends. */
export const FRAGMENT_START = 4;

// A probe makes joined rows, as frames and a list of them, until its room is full. It can then be resumed.
export const PROBE_TABLE = 0;
export const PROBE_FLAGS = 4;
export const PROBE_PREFIX = 8;
export const PROBE_FILLER = 12;
export const PROBE_FILLER_SIZE = 16;
/** The left rows still to do, and the table's frame to go on with, or 0. */
export const PROBE_LEFT = 20;
export const PROBE_LEFT_END = 24;
export const PROBE_FRAME = 28;
/** Room for the joined rows and their frames, and how much of it has been filled. */
export const PROBE_ROWS = 32;
export const PROBE_ROWS_END = 36;
export const PROBE_OUT = 40;
export const PROBE_OUT_END = 44;
export const PROBE_COUNT = 48;
export const PROBE_OUT_SIZE = 52;
/** The size of the frame that did not fit, or 0 if the probe is done. */
export const PROBE_NEEDED = 56;
/** In place of a table: the handles of the runs that hold each piece's matches, and the seed that chose the pieces. */
export const PROBE_RUNS = 60;
export const PROBE_RUN_COUNT = 64;
export const PROBE_SEED = 68;
/** The left row that was begun last, the handle that has its matches, and whether it has had any. */
export const PROBE_CURRENT = 72;
export const PROBE_RUN = 76;
export const PROBE_HAS_MATCHED = 80;
/** Whether a run could not be read. */
export const PROBE_HAS_FAILED = 84;
/** The ordinal that those matches have, as its eight bytes. */
export const PROBE_ORDINAL = 88;
export const PROBE_BYTES = 96;

// A task that joins one piece. It reads two runs, and appends to two others, each with a probe of its own.
export const PIECE_STAGE = 0;
export const PIECE_RIGHT = 4;
export const PIECE_KEYS = 8;
export const PIECE_MATCHES = 12;
export const PIECE_MATCHES_PROBE = 16;
export const PIECE_UNMATCHED = 20;
/** It is 0 if the unmatched right rows are not wanted. */
export const PIECE_UNMATCHED_PROBE = 24;
/** Room for a list of rows. */
export const PIECE_ROWS = 28;
export const PIECE_BYTES = 32;
export const PIECE_CAPACITY = 4096;

export const STAGE_BUILD = 0;
export const STAGE_PROBE = 1;
export const STAGE_DONE = 2;
/** The right rows do not fit in the table, and nothing has been written. */
export const STAGE_TOO_LARGE = 3;

export const JOIN_PAIRS = 1;
export const JOIN_UNMATCHED_LEFT = 2;
export const JOIN_UNMATCHED_RIGHT = 4;
export const JOIN_EMPTY_MATCHES = 8;
export const JOIN_JSON = 16;
/** A left row that has a match is put out once, as it is. */
export const JOIN_MATCHED_LEFT = 32;
