// Describes the groups of one job to the kernel: their key, the fields of their state, and how they are printed.
import type { CompiledProgram } from '../../formats/scan/compiled-program.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';

export interface GroupKey {
  /** The bytes that name the partition, and the identity columns that follow them. */
  prefixBytes: number;
  columns: number;
}

/** What a function needs in the final aggregation. */
export interface FunctionArguments {
  /** The number of the series that it reads. */
  series?: number;
  parameter?: number;
}

export interface Aggregation {
  address: number;
  /** See `AGGREGATION_ROOM`. */
  room: number;
  /** Whether all rows are one group, which exists even if there are none. */
  isGlobal: boolean;
}

/** `printer` has a step for each column of the result, key first, and `functions` has the arguments of each. */
export function describeAggregation(
  heap: Heap,
  printer: CompiledProgram,
  functions: readonly FunctionArguments[],
  { prefixBytes, columns }: GroupKey,
): Aggregation {
  const address = heap.allocateZeroed(L.AGGREGATION_BYTES);
  const stepAt = (index: number): number => heap.get(printer.address, L.PROGRAM_STEPS) + index * L.STEP_BYTES;
  const room = heap.get(printer.address, L.PROGRAM_OVERHEAD) + printer.steps.length * L.DECIMAL_ROOM;
  functions.forEach(({ series = L.NO_SERIES, parameter = 0 }, index) => {
    heap.set(stepAt(index), L.STEP_SERIES, series);
    heap.set(stepAt(index), L.STEP_PARAMETER, parameter);
  });
  heap.set(address, L.AGGREGATION_PROGRAM, printer.address);
  heap.set(address, L.AGGREGATION_FIELDS, stepAt(printer.steps.findIndex(({ op }) => op !== L.OP_KEY)));
  heap.set(address, L.AGGREGATION_FIELDS_END, stepAt(printer.steps.length));
  heap.set(address, L.AGGREGATION_PREFIX, prefixBytes);
  heap.set(address, L.AGGREGATION_COLUMNS, columns);
  heap.set(address, L.AGGREGATION_ROOM, room);
  return { address, room, isGlobal: columns === 0 };
}
