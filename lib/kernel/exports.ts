// The kernel's functions as JavaScript sees them. Each is documented where `assembly/` defines it.

export interface Kernel {
  compare(a: number, aSize: number, b: number, bSize: number): number;
  copy(to: number, from: number, size: number): number;
  foldForCrc(at: number, size: number, crc: number): number;
  javaHash(at: number, size: number): number;
  murmur3(at: number, size: number, seed: number): number;
  tableHash(at: number, size: number): number;

  scan(task: number): void;
  splitRow(task: number): number;
  findRowEnd(from: number, end: number): number;
  countPlainCells(from: number, end: number, separator: number): number;
  isFormula(at: number, size: number): boolean;
  countLines(from: number, end: number): number;

  encodeOrder(to: number, at: number, size: number, flags: number): number;
  putText(to: number, at: number, size: number): number;
  columnEnd(column: number): number;
  decodeColumn(to: number, column: number): number;

  packRows(rows: number, count: number, to: number, end: number, asLines: boolean): number;
  listFrames(from: number, end: number, extra: number, rows: number, capacity: number): number;
  lastPassEnd(): number;
  assignRoundRobin(rows: number, count: number, first: number, partitions: number): void;
  assignRanges(rows: number, count: number, bounds: number, boundCount: number): void;
  groupRows(rows: number, count: number, seed: number, pieces: number, out: number, ends: number): void;
  numberRows(rows: number, count: number, first: number): void;
  putOrdinalKey(to: number, row: number, prefix: number): number;
  putJoined(to: number, row: number, rowSize: number, fragment: number, size: number, json: boolean): number;

  resetArena(arena: number, slots: number): void;
  appendRows(arena: number, rows: number, count: number): number;
  combineRows(program: number, arena: number, rows: number, count: number): number;
  chainRows(arena: number, rows: number, count: number): number;
  addKeys(arena: number, rows: number, count: number, frames: number): number;
  findRows(arena: number, rows: number, count: number, frames: number): void;
  probeRows(task: number): void;
  sortArena(arena: number): void;
  spillArena(arena: number): void;
  listSorted(arena: number, first: number, count: number, rows: number): void;
  startMerge(merge: number): void;
  mergeRows(merge: number, rows: number, capacity: number): number;

  mergeStates(program: number, to: number, earlier: number, later: number): number;
  printGroup(program: number, to: number, key: number, state: number, counts: number, spare: number): number;

  prefixSize(key: number, columns: number, bytes: number): number;
  keepPrefixes(rows: number, count: number, columns: number, bytes: number): void;
  routeRows(router: number, rows: number, count: number): number;
  /** This one is JavaScript, in `append.ts`. */
  appendFiles(task: number): void;
}

/** What the kernel calls back, as `assembly/host.ts` declares. A caller sets its own just before it needs it. */
export interface Host {
  normalise?(what: number, step: number, text: number, size: number): number;
  compareCursors?(a: number, b: number): number;
  printSum?(sum: number, mean: number, to: number): number;
}
