// The kernel's functions that move, sort, join and route rows. `assembly/shuffle/` documents them.

export interface ShuffleKernel {
  packRows(rows: number, count: number, to: number, end: number, asLines: boolean): number;
  listFrames(from: number, end: number, extra: number, rows: number, capacity: number): number;
  lastPassEnd(): number;
  largestFrame(rows: number, count: number): number;
  readRows(run: number, rows: number, capacity: number): number;
  writeBuffer(run: number): void;
  assignRoundRobin(rows: number, count: number, first: number, partitions: number): void;
  assignRanges(rows: number, count: number, bounds: number, boundCount: number): void;
  groupRows(rows: number, count: number, seed: number, pieces: number, out: number, ends: number): void;
  numberRows(rows: number, count: number, first: number): void;
  putOrdinalKey(to: number, row: number, prefix: number): number;
  putJoined(to: number, row: number, rowSize: number, fragment: number, size: number, json: boolean): number;

  resetArena(arena: number, slots: number): void;
  appendRows(arena: number, rows: number, count: number): number;
  chainRows(arena: number, rows: number, count: number): number;
  addKeys(arena: number, rows: number, count: number): number;
  probeRows(probe: number): void;
  listUnmatched(probe: number): void;
  attachMatches(probe: number): void;
  joinPiece(piece: number): void;
  listKeyChanges(rows: number, count: number, previous: number, out: number): number;
  checksumKeys(rows: number, count: number, before: number): number;
  sortArena(arena: number): void;
  spillArena(arena: number): void;
  listSorted(arena: number, first: number, count: number, rows: number): void;
  startMerge(merge: number): void;
  mergeRows(merge: number, rows: number, capacity: number): number;
  mergeSources(merge: number): void;

  prefixSize(key: number, columns: number, bytes: number): number;
  keepPrefixes(rows: number, count: number, columns: number, bytes: number): void;
  routeRows(router: number, rows: number, count: number): number;
  /** This one is JavaScript, in `append.ts`. */
  appendFiles(task: number): void;
}
