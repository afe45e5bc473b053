// Aggregation: the states of its functions, and the structures of its stages.

// A group is one row, whose value is its state: a field for each function, a multiple of four bytes in all.
//
// A function that must see every value in order reads a series. Each value of a series is a row of its own. Its key is
// the group's, the number of the series and the value, so a sort puts it after the group's row. The row's value is empty,
// or is its weight: how often the value occurred, as an integer of `WEIGHT_BYTES`.
export const SERIES_BYTES = 2;

// An aggregation describes the groups of one job.
/** The program that prints a group. It has a step for each column of the result. */
export const AGGREGATION_PROGRAM = 0;
/** Those of its steps that have a field in the state. */
export const AGGREGATION_FIELDS = 4;
export const AGGREGATION_FIELDS_END = 8;
/** A group's key is this many bytes that name its partition, and then this many identity columns. */
export const AGGREGATION_PREFIX = 12;
export const AGGREGATION_COLUMNS = 16;
/** The most that merging two states takes beyond their sizes, and that printing a group takes beyond its escaped bytes. */
export const AGGREGATION_ROOM = 20;
export const AGGREGATION_BYTES = 24;

// These steps read no cells. In their place they hold the series that the function reads, or `NO_SERIES`, and its parameter.
export const STEP_SERIES = 4;
export const STEP_PARAMETER = 8;
export const NO_SERIES = -1;

// A decimal is an exact sum and the number of values in it. It is `mantissa / 10^scale`, unless its scale is `HAS_LIMBS`.
// Then it is limbs: signed digits in base 10^9, the first of which counts `10^(9 * low)`.
/** A 64-bit integer. The lowest limb's place and the number of limbs take its room. */
export const DECIMAL_MANTISSA = 0;
export const DECIMAL_LOW = 0;
export const DECIMAL_LIMB_COUNT = 4;
/** A 64-bit integer, with the scale in its low 16 bits and the number of values above them. */
export const DECIMAL_SCALE = 8;
export const SCALE_BITS = 16;
export const DECIMAL_LIMBS = 16;
export const HAS_LIMBS = 0x7fff;
/** The most that adding two decimals can take beyond their own sizes, and the most that one prints as. */
export const DECIMAL_ROOM = 4096;

/** The size of a scan's cache of the groups in its block. */
export const GROUP_CACHE_BYTES = 1 << 15;

// A task that adds rows to one of several hash tables: those from ROW to END whose keys hash to its INDEX. It leaves ROW at
// the first that found no room.
export const COMBINE_AGGREGATION = 0;
export const COMBINE_TABLE = 4;
export const COMBINE_INDEX = 8;
export const COMBINE_TABLE_COUNT = 12;
export const COMBINE_ROW = 16;
export const COMBINE_END = 20;
/** A cache line, since each task is written by another thread. */
export const COMBINE_BYTES = 64;

// The final aggregation writes a frame for each group. The open group's frame is at OPEN, followed up to TOP by the value
// that it took last. They are equal if no group is open.
export const FINAL_AGGREGATION = 0;
export const FINAL_OPEN = 4;
export const FINAL_TOP = 8;
export const FINAL_END = 12;
/** A 64-bit integer: the weight of the values that the open group has taken from the series in hand. */
export const FINAL_RANK = 16;
/** The room from OPEN on that the next row needs, if there was too little. */
export const FINAL_WANTED = 24;
export const FINAL_BYTES = 28;

// A task that prints the frames from AT to END as rows. It stops early if the rows or their text are out of room.
export const PRINT_AGGREGATION = 0;
export const PRINT_AT = 4;
export const PRINT_END = 8;
export const PRINT_ROWS = 12;
export const PRINT_ROWS_END = 16;
export const PRINT_OUT = 20;
export const PRINT_OUT_END = 24;
export const PRINT_COUNT = 28;
/** The room that the text of the frame at AT needs. */
export const PRINT_WANTED = 32;
export const PRINT_BYTES = 36;
