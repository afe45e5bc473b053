export { mergeStates, printGroup } from './aggregate/state';
export { compare, copy, findRowEnd } from './bytes';
export { foldForCrc } from './crc';
export { javaHash, murmur3, tableHash } from './keys/hash';
export { columnEnd, decodeColumn, encodeOrder, putText } from './keys/order';
export { countPlainCells } from './scan/csv';
export { isFormula } from './scan/output';
export { countLines, scan, splitRow } from './scan/scan';
export { groupRows } from './shuffle/hash-partition';
export { appendRows, resetArena } from './shuffle/hash-table';
export { addKeys, chainRows, combineRows, findRows } from './shuffle/keyed';
export { mergeRows, startMerge } from './shuffle/merge';
export { probeRows } from './shuffle/probe';
export { keepPrefixes, prefixSize, routeRows } from './shuffle/route';
export {
  assignRanges,
  assignRoundRobin,
  lastPassEnd,
  listFrames,
  numberRows,
  packRows,
  putJoined,
  putOrdinalKey,
} from './shuffle/rows';
export { listSorted, sortArena, spillArena } from './shuffle/sort';
