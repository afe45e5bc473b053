export * from './aggregate/index';
export { compare, copy, findRowEnd } from './bytes';
export { foldForCrc } from './crc';
export { javaHash, murmur3, tableHash } from './keys/hash';
export { columnEnd, decodeColumn, encodeOrder, putText } from './keys/order';
export { countPlainCells } from './scan/csv';
export { isFormula } from './scan/output';
export { countLines, scan, splitRow } from './scan/scan';
export * from './shuffle/index';
