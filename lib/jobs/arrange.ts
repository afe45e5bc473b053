// What `partition`, `sort` and `cat` share: every row goes to a partition, and each partition may be sorted.
import { keyFields, recorded } from '../dataset/manifest.ts';
import type { KeyRules, SettledColumn } from '../keys/steps.ts';
import { sortBlocks } from '../shuffle/sorter.ts';
import { isSamePartitioning } from './aligned.ts';
import type { Table } from './input/table.ts';
import type { Output } from './output/output.ts';
import { rowPlan, targetShape } from './output/target.ts';
import { isSingle, type Placing } from './placing.ts';
import { orderSteps } from './ranges.ts';
import type { Recipe } from './recipe.ts';

export interface Order {
  by: SettledColumn[];
  rules: KeyRules;
}

/** Where a dataset is added to, its columns keep the decimal marks that its order was settled by. */
export function withMarksOf({ base }: Output, columns: SettledColumn[]): SettledColumn[] {
  const { partitioner, sort } = base?.manifest ?? {};
  const old = [...(partitioner?.type === 'value' || partitioner?.type === 'range' ? partitioner.by : []), ...(sort?.by ?? [])];
  return columns.map((column) => {
    const decimal = old.find((other) => other.column === column.column)?.decimal;
    return decimal === undefined || decimal === recorded(column).decimal ? column : { ...column, decimal, settled: true };
  });
}

export async function arrange(output: Output, table: Table, placing: Placing, order?: Order): Promise<Recipe> {
  const { partitioner, prefix, stamp } = placing;
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  const shape = await targetShape(output, table, dropped);
  const key = [...placing.steps, ...(order ? orderSteps(order.by, order.rules) : [])];
  const sort = order ? { by: order.by.map(recorded), exactKeys: order.rules.exact, nulls: [...order.rules.nulls] } : null;
  return {
    sides: [{ table, plan: rowPlan(output, shape, key, dropped), stamp }],
    reduce: order && (([rows = []], memory) => sortBlocks(table.job, memory, rows)),
    result: { shape, partitioner, sort, prefix, grouped: order !== undefined || isSingle(placing) },
    shuffles: order !== undefined || partitioner.type !== 'none',
    isTogether: ([old]) => old !== undefined && 'by' in old && isSamePartitioning(old, partitioner),
  };
}
