// The kernel's functions that aggregate. `assembly/aggregate/` documents them.

export interface AggregateKernel {
  combineRows(task: number): void;
  finishGroups(final: number, rows: number, count: number): number;
  closeLastGroup(final: number, always: boolean): void;
  printGroups(task: number): void;
}
