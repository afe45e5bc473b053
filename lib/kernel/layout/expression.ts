// Compiled expressions: a list of instructions that work on registers. Only lib/expressions and the evaluator use these.

export const EXPRESSIONS_CODE = 0;
export const EXPRESSIONS_CODE_SIZE = 4;
/** The size of the registers, which start a scan's frame. Computed column i ends up in register i. Texts follow them. */
export const EXPRESSIONS_REGISTER_BYTES = 8;
/** A list of the `--null` words, or 0. */
export const EXPRESSIONS_NULLS = 12;
/** Stands for the column of a computed text. */
export const EXPRESSIONS_TEXT_COLUMN = 16;
/** The tests of the prefilter. */
export const EXPRESSIONS_TESTS = 20;
export const EXPRESSIONS_TESTS_END = 24;
export const EXPRESSIONS_BYTES = 28;

// A test says that the key of a cell is from LOW to LOW plus SPAN, which have 64 bits.
export const TEST_CELL = 0;
export const TEST_IS_NUMBER = 4;
export const TEST_LOW = 8;
export const TEST_SPAN = 16;
export const TEST_BYTES = 24;
/** The key of a number is its value with this many decimals. */
export const TEST_SCALE = 8;

// An operand is the address of a constant, or the complement of a register's offset in the frame. An instruction with
// fewer than three repeats its first.
export const INSTRUCTION_OPCODE = 0;
/** A register's offset in the frame, or for a jump the address to go to. */
export const INSTRUCTION_TARGET = 4;
export const INSTRUCTION_A = 8;
export const INSTRUCTION_B = 12;
export const INSTRUCTION_C = 16;
export const INSTRUCTION_ARGUMENT = 20;
export const INSTRUCTION_BYTES = 24;

// A value, in a register or among the constants. What follows its type depends on that.
export const VALUE_TYPE = 0;
/** Text: the column that it came from, laid out as a step. */
export const VALUE_COLUMN = 4;
/** Text: its address and size. A list has the address and the count of its values here. */
export const VALUE_TEXT = 8;
export const VALUE_SIZE = 12;
/** A number is `mantissa / 10^scale`, with a 64-bit mantissa. */
export const VALUE_SCALE = 4;
export const VALUE_MANTISSA = 8;
/** A time: 64-bit seconds since 1970 in UTC, and the seconds that its clock is ahead. */
export const VALUE_NANOSECONDS = 4;
export const VALUE_SECONDS = 8;
export const VALUE_OFFSET = 16;
/** In the host's answer to an instruction: the most steps that a pattern may have taken. */
export const ANSWER_STEPS = 20;
export const VALUE_BYTES = 24;

export const IS_NULL_VALUE = 0;
export const IS_FALSE = 1;
export const IS_TRUE = 2;
export const IS_NUMBER = 3;
/** A number with more digits or decimals than `MAX_DIGITS`, held as the text that it prints as. */
export const IS_WIDE_NUMBER = 4;
export const IS_TIME = 5;
export const IS_LIST = 6;
/** Text has this type plus the kind of its cell: a string, a JSON token, or nested JSON. */
export const IS_CELL = 6;
export const IS_STRING = 8;
export const IS_TOKEN = 9;
/** The host has no answer yet, and the row is to be tried again after a pause. */
export const IS_PENDING = -1;

export const MAX_DIGITS = 18;
/** `MAP_CASE` has a table of 16-bit code points for those below this: Latin, Greek, Cyrillic and Armenian. */
export const CASE_TABLE_SIZE = 0x590;

// The outcomes of a comparison, as bits of its argument.
export const LESS = 1;
export const EQUAL = 2;
export const GREATER = 4;

export const FIELD_YEAR = 0;
export const FIELD_MONTH = 1;
export const FIELD_DAY = 2;
export const FIELD_HOUR = 3;

// How `OUTPUT` stores its text.
export const AS_IT_IS = 0;
export const AS_STRING = 1;
export const AS_TOKEN = 2;
export const AS_COMMA_NUMBER = 3;

/** Ends the code, with the row kept. */
export const KEEP = 0;
/** Drops the row unless A is true. */
export const REQUIRE = 1;
/** Jumps if the argument has the bit numbered by A's type. */
export const JUMP = 2;
/** Reads the cell of the column in the argument. */
export const LOAD = 3;
/** Makes the text in A a computed column's cell. */
export const OUTPUT = 4;
export const COPY = 5;
export const AND = 6;
export const OR = 7;
export const NOT = 8;
export const IS_NULL = 9;
// The instructions from here on give null if any operand is null. Each is defined by its entry in lib/expressions/operations.
export const READ_NUMBER = 10;
export const COMPARE_TEXTS = 11;
export const COMPARE_NUMBERS = 12;
export const STARTS_WITH = 13;
export const ADD = 14;
export const SUBTRACT = 15;
export const MULTIPLY = 16;
export const COMPARE_CELLS = 17;
export const COMPARE_VALUES = 18;
export const IS_IN = 19;
export const READ_TIME = 20;
export const READ_BOOLEAN = 21;
export const PRINT_NUMBER = 22;
export const PRINT_BOOLEAN = 23;
export const PRINT_DATE = 24;
export const PRINT_TIME = 25;
export const NULL_IF_EMPTY = 26;
export const DIVIDE = 27;
export const REMAINDER = 28;
export const NEGATE = 29;
export const ABS = 30;
export const ROUND = 31;
export const FLOOR = 32;
export const CEIL = 33;
export const CONCATENATE = 34;
export const ENDS_WITH = 35;
export const CONTAINS = 36;
export const LIKE = 37;
export const MAP_CASE = 38;
export const TRIM = 39;
export const LENGTH = 40;
export const SUBSTR = 41;
export const SPLIT_PART = 42;
export const REPLACE = 43;
export const HOST_OF = 44;
export const DATE_OF = 45;
export const CLOCK_FIELD = 46;
export const STRFTIME = 47;
export const FROM_UNIX = 48;
export const ADD_DAYS = 49;
export const DAYS_BETWEEN = 50;
/** An operation that only JavaScript has. */
export const CALL_HOST = 51;
