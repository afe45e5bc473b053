import { usage } from '../errors.ts';
import type { Columns } from '../keys/columns.ts';
import { PARTITION_GAP } from '../keys/steps.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { areKeysExact, NUMBER_PREFIX } from '../plan/partitioning.ts';
import { byRange, rangePartitioning } from '../plan/ranges.ts';
import { planRepartition, withMarksOf } from '../plan/repartition.ts';
import { sortIntoRanges } from '../shuffle/sort/ranges.ts';
import { findOrder } from '../tables/read/columns.ts';
import { openTable } from '../tables/read/open.ts';
import type { Table } from '../tables/read/table.ts';
import { openOutput } from '../tables/write/open.ts';
import type { Output } from '../tables/write/output.ts';
import { chooseEngine } from './engine.ts';
import { inputsOf, runJob } from './job.ts';
import type { EngineOptions, InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';

export interface SortOptions extends JobOptions, InputOptions, OutputOptions, EngineOptions {
  /** An ORDER: `col[:type][:desc],...` */
  by: Columns;
}

export async function planSort(output: Output, table: Table, options: SortOptions): Promise<JobPlan> {
  const { partitions = 1 } = options;
  const rules = { exact: areKeysExact(output, table), nulls: table.job.settings.nulls };
  const by = withMarksOf(output, await findOrder(table, options.by, '--by'));
  if (partitions === 1 || output.base || options.engine === 'spark')
    return planRepartition(output, table, await byRange(output, table, by, rules), { by, rules });
  // Where one sorter sees every row, the ranges are cut from its output and take no pass of their own.
  const bounds: string[] = [];
  const partitioning = { partitioner: rangePartitioning(by, rules, bounds), steps: [PARTITION_GAP], prefix: NUMBER_PREFIX };
  const plan = await planRepartition(output, table, partitioning, { by, rules });
  return {
    ...plan,
    isCoPartitioned: undefined,
    reduce: ([rows = []], memory) => sortIntoRanges(table.job, memory, rows, partitions, bounds),
  };
}

/** A stable sort, which spills what does not fit. Into a dataset, it writes ranges that read in order as one sorted whole. */
export function sort(options: SortOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    if (options.by === undefined) throw usage('sort needs --by ORDER');
    const run = await chooseEngine(job, 'sort', inputs);
    const output = await openOutput(job, options);
    const table = await openTable(job, inputs);
    await run(output, await planSort(output, table, options));
  });
}
