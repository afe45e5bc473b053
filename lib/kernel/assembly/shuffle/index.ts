export { attachMatches, checksumKeys, joinPiece, listKeyChanges } from './grace-join';
export { groupRows } from './hash-partition';
export { appendRows, resetArena } from './hash-table';
export { addKeys, chainRows } from './keyed';
export { mergeRows, mergeSources, startMerge } from './merge';
export { listUnmatched, probeRows } from './probe';
export { keepPrefixes, prefixSize, routeRows } from './route';
export {
  assignRanges,
  assignRoundRobin,
  largestFrame,
  lastPassEnd,
  listFrames,
  numberRows,
  packRows,
  putJoined,
  putOrdinalKey,
} from './rows';
export { readRows, writeBuffer } from './run';
export { listSorted, sortArena, spillArena } from './sort';
