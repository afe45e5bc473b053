// Sides whose rows remember their place in the input, so that it can be restored after a shuffle.
import type { RowProgram, Step } from '../formats/scan/row-program.ts';
import { OP_ORDINAL, SIDE_LEFT, SIDE_RIGHT } from '../kernel/opcodes.ts';
import type { TableScan } from '../tables/read/reader.ts';
import type { Table } from '../tables/read/table.ts';

export const LEFT_ORDINAL: Step = { op: OP_ORDINAL, argument: SIDE_LEFT };
export const RIGHT_ORDINAL: Step = { op: OP_ORDINAL, argument: SIDE_RIGHT };

/** The program's keys must end in an ordinal. */
export function numberedScan(table: Table, program: RowProgram): TableScan {
  return {
    table,
    program,
    finaliseKeys: ({ rows, count }, ordinal) => table.context.workspace.heap.kernel.numberRows(rows, count, ordinal),
  };
}
