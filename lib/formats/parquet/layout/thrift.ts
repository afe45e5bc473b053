// The types of Thrift's compact protocol, in which footers and page headers are written.

export const STOP = 0;
export const TRUE = 1;
export const FALSE = 2;
export const BYTE = 3;
export const I16 = 4;
export const I32 = 5;
export const I64 = 6;
export const DOUBLE = 7;
export const BINARY = 8;
export const LIST = 9;
export const SET = 10;
export const STRUCT = 12;

/** In place of a list's size: the size follows. */
export const LONG_LIST = 15;
