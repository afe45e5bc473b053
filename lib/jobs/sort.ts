import { usage } from '../errors.ts';
import { type Columns, ORDER_TYPES } from '../keys/columns.ts';
import { PARTITION_GAP } from '../keys/steps.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../plan/engine.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { areKeysExact, NUMBER_PREFIX } from '../plan/partitioning.ts';
import { byRange, rangePartitioning } from '../plan/ranges.ts';
import { planRepartition, withMarksOf } from '../plan/repartition.ts';
import { listOption } from '../runtime/options.ts';
import { sortIntoRanges } from '../shuffle/sort/ranges.ts';
import { findOrder } from '../tables/read/columns.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input, InputOptions } from '../tables/read/options.ts';
import type { Output } from '../tables/write/output.ts';

const SORT_OPTIONS = {
  by: listOption('--by <order>', `col[:type][:desc],... with the types ${ORDER_TYPES.join(', ')}`),
};

export interface SortOptions extends PlannedJobOptions, InputOptions {
  /** An ORDER: `col[:type][:desc],...` */
  by: Columns;
}

async function planSort(context: ReadContext, inputs: readonly Input[], output: Output, options: SortOptions): Promise<JobPlan> {
  const table = await openTable(context, inputs);
  const { partitions = 1 } = options;
  const rules = { exact: areKeysExact(output, table), nulls: table.context.settings.nulls };
  const by = withMarksOf(output, await findOrder(table, options.by, '--by'));
  if (partitions === 1 || output.base || options.engine === 'spark')
    return planRepartition(output, table, await byRange(output, table, by, rules, partitions), { by, rules });
  // Where one sorter sees every row, the ranges are cut from its output and take no pass of their own.
  const bounds: string[] = [];
  const partitioning = { partitioner: rangePartitioning(by, rules, bounds), steps: [PARTITION_GAP], prefix: NUMBER_PREFIX };
  const plan = await planRepartition(output, table, partitioning, { by, rules });
  return {
    ...plan,
    isCoPartitioned: undefined,
    reduce: ([rows = []], memory) => sortIntoRanges(table.context.workspace, memory, rows, partitions, bounds),
  };
}

export const sortJob: PlannedJob<SortOptions> = {
  name: 'sort',
  options: { ...SORT_OPTIONS, ...PLANNED_JOB_OPTIONS },
  inputsOf,
  check({ by }) {
    if (by === undefined) throw usage('sort needs --by ORDER');
  },
  plan: planSort,
};
