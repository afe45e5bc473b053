// What `partition`, `sort` and `cat` share: every row goes to a partition, and each partition may be sorted.

import { keyFields, recorded } from '../dataset/manifest.ts';
import { loosely } from '../keys/columns.ts';
import type { InferredColumn, KeyRules } from '../keys/steps.ts';
import { sortBlocks } from '../shuffle/sort/sorter.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';
import { isSamePartitioning } from './co-partitioning.ts';
import type { JobPlan } from './job-plan.ts';
import { isSingle, type RowPartitioner } from './partitioning.ts';
import { orderSteps } from './ranges.ts';

export interface Order {
  by: InferredColumn[];
  rules: KeyRules;
}

/** Where a dataset is added to, its columns keep the decimal marks that its order was settled by. */
export function withMarksOf({ base }: Output, columns: InferredColumn[]): InferredColumn[] {
  const { partitioner, sort } = base?.manifest ?? {};
  const old = [...(partitioner?.type === 'value' || partitioner?.type === 'range' ? partitioner.by : []), ...(sort?.by ?? [])];
  return columns.map((column) => {
    const decimal = old.find((other) => loosely(other.column) === loosely(column.column))?.decimal;
    return decimal === undefined || decimal === recorded(column).decimal ? column : { ...column, decimal, isMarkKnown: true };
  });
}

export async function planRepartition(
  output: Output,
  table: Table,
  partitioning: RowPartitioner,
  order?: Order,
): Promise<JobPlan> {
  const { partitioner, prefix, finaliseKeys } = partitioning;
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  const schema = await targetSchema(output, table, dropped);
  const key = [...partitioning.steps, ...(order ? orderSteps(order.by, order.rules) : [])];
  const sort = order ? { by: order.by.map(recorded), exactKeys: order.rules.exact, nulls: [...order.rules.nulls] } : null;
  return {
    scans: [{ table, program: rowProgram(output, schema, key, dropped), finaliseKeys }],
    reduce: order && (([rows = []], memory) => sortBlocks(table.context.workspace, memory, rows)),
    result: { schema, partitioner, sort, prefix, grouped: order !== undefined || isSingle(partitioning) },
    shuffles: order !== undefined || partitioner.type !== 'none',
    isCoPartitioned: ([old]) => old !== undefined && 'by' in old && isSamePartitioning(old, partitioner),
  };
}
