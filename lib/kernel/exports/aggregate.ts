// The kernel's functions that aggregate. `assembly/aggregate/` documents them.

export interface AggregateKernel {
  combineRows(program: number, arena: number, rows: number, count: number): number;
  mergeStates(program: number, to: number, earlier: number, later: number): number;
  printGroup(program: number, to: number, key: number, state: number, counts: number, spare: number): number;
}
