import { usage } from '../errors.ts';
import type { Columns } from '../keys/columns.ts';
import { PARTITION_GAP } from '../keys/steps.ts';
import { sortIntoRanges } from '../shuffle/ranges.ts';
import { arrange, withMarksOf } from './arrange.ts';
import { chooseEngine } from './engine.ts';
import { findOrder } from './input/fields.ts';
import { openTable } from './input/open.ts';
import type { Table } from './input/table.ts';
import { inputsOf, runJob } from './job.ts';
import type { EngineOptions, InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';
import { openOutput } from './output/open.ts';
import type { Output } from './output/output.ts';
import { areKeysExact, NUMBER_PREFIX } from './placing.ts';
import { ranged, rangePartitioning } from './ranges.ts';
import type { Recipe } from './recipe.ts';

export interface SortOptions extends JobOptions, InputOptions, OutputOptions, EngineOptions {
  /** An ORDER: `col[:type][:desc],...` */
  by: Columns;
}

export async function sortRecipe(output: Output, table: Table, options: SortOptions): Promise<Recipe> {
  const { partitions = 1 } = options;
  const rules = { exact: areKeysExact(output, table), nulls: table.job.settings.nulls };
  const by = withMarksOf(output, await findOrder(table, options.by, '--by'));
  if (partitions === 1 || output.base || options.engine === 'spark')
    return arrange(output, table, await ranged(output, table, by, rules), { by, rules });
  // Where one sorter sees every row, the ranges are cut from its output and take no pass of their own.
  const bounds: string[] = [];
  const placing = { partitioner: rangePartitioning(by, rules, bounds), steps: [PARTITION_GAP], prefix: NUMBER_PREFIX };
  const recipe = await arrange(output, table, placing, { by, rules });
  return {
    ...recipe,
    isTogether: undefined,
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
    await run(output, await sortRecipe(output, table, options));
  });
}
