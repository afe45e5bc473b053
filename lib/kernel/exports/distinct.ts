// The kernel's functions for `distinct`. `assembly/distinct/` documents them.

export interface DistinctKernel {
  keepFirstRows(table: number, rows: number, count: number, limit: number, mayAdd: boolean, counts: number): void;
  keepLastRows(table: number, rows: number, count: number): number;
  keepLiveRows(rows: number, count: number): number;
  addToFilter(filter: number, size: number, rows: number, count: number): number;
  keepSeen(filter: number, size: number, rows: number, count: number): number;
  keepSuspects(filter: number, size: number, rows: number, count: number): number;
  hashKeys(rows: number, count: number, prefix: number, out: number): void;
  useOrdinalKeys(rows: number, count: number, prefix: number, out: number): void;
  useValuesAsKeys(rows: number, count: number): void;
  invertOrdinals(rows: number, count: number, mask: number): void;
  keepSurplus(rows: number, count: number, limit: number, run: number): number;
  dropListed(rows: number, count: number, listed: number, listedCount: number, counts: number): void;
}
