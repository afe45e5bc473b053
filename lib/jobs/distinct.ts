import type { Columns } from '../keys/columns.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import { distinctBlocks } from '../shuffle/distinct.ts';
import { chooseEngine } from './engine.ts';
import { findFields } from './input/fields.ts';
import { listMembers } from './input/members.ts';
import { openTable } from './input/open.ts';
import type { Table } from './input/table.ts';
import { inputsOf, runJob } from './job.ts';
import type { EngineOptions, InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';
import { openOutput } from './output/open.ts';
import type { Output } from './output/output.ts';
import { rowPlan, targetShape } from './output/target.ts';
import { areKeysExact, hashed, isSingle } from './placing.ts';
import { keepsTogether, type Recipe } from './recipe.ts';
import { LEFT_TAIL, numberedSide } from './tails.ts';

export interface DistinctOptions extends JobOptions, InputOptions, OutputOptions, EngineOptions {
  /** The default is the whole row. */
  by?: Columns;
}

export async function distinctRecipe(output: Output, table: Table, options: DistinctOptions): Promise<Recipe> {
  const by = options.by === undefined ? undefined : await findFields(table, options.by, '--by');
  if (!by) await listMembers(table);
  const exact = !by || areKeysExact(output, table);
  const key = by ? textSteps(by, exact) : wholeRowSteps(table.shape.fields, table.isRagged);
  const shape = await targetShape(output, table);
  const { partitioner, steps, prefix } = hashed(output, key, by, exact);
  return {
    sides: [numberedSide(table, rowPlan(output, shape, [...steps, ...key, LEFT_TAIL]))],
    reduce: ([rows = []], memory) => distinctBlocks(table.job, memory, rows, prefix.bytes),
    result: { shape, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'tailed',
    isTogether: ([old]) => old !== undefined && keepsTogether(old, by ?? table.shape.fields, exact),
  };
}

/** The first row of each key, in input order. Rows stream through until their keys fill the memory; the rest spill. */
export function distinct(options: DistinctOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    const run = await chooseEngine(job, 'distinct', inputs);
    const output = await openOutput(job, options);
    const table = await openTable(job, inputs);
    await run(output, await distinctRecipe(output, table, options));
  });
}
