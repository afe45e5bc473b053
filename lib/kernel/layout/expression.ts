// Compiled expressions. Only the expression compiler and the evaluator use these layouts.

export const EXPRESSIONS_CODE = 0;
/** The size of the registers, which start a scan's frame. Computed column i ends up in register i. Texts follow them. */
export const EXPRESSIONS_REGISTER_BYTES = 4;

// A value, in a register or among the constants.
export const VALUE_TYPE = 0;
export const VALUE_TEXT = 8;
export const VALUE_SIZE = 12;
export const VALUE_BYTES = 16;
