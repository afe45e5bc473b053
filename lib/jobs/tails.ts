// Sides whose rows remember their place in the input, so that it can be restored after a shuffle.
import type { Plan, Step } from '../formats/plan.ts';
import * as L from '../kernel/layout.ts';
import type { Side } from './input/reader.ts';
import type { Table } from './input/table.ts';

export const LEFT_TAIL: Step = { op: L.OP_TAIL, argument: L.SIDE_LEFT };
export const RIGHT_TAIL: Step = { op: L.OP_TAIL, argument: L.SIDE_RIGHT };

/** The plan's keys must end in a tail. */
export function numberedSide(table: Table, plan: Plan): Side {
  return { table, plan, stamp: ({ rows, count }, ordinal) => table.job.heap.kernel.numberRows(rows, count, ordinal) };
}
