import type { Columns } from '../keys/columns.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import { type JobPlan, keepsKeysTogether } from '../plan/job-plan.ts';
import { LEFT_ORDINAL, numberedScan } from '../plan/ordinals.ts';
import { areKeysExact, byHash, isSingle } from '../plan/partitioning.ts';
import { distinctBlocks } from '../shuffle/distinct.ts';
import { findFields } from '../tables/read/columns.ts';
import { listMembers } from '../tables/read/members.ts';
import { openTable } from '../tables/read/open.ts';
import type { Table } from '../tables/read/table.ts';
import { openOutput } from '../tables/write/open.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';
import { chooseEngine } from './engine.ts';
import { inputsOf, runJob } from './job.ts';
import type { EngineOptions, InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';

export interface DistinctOptions extends JobOptions, InputOptions, OutputOptions, EngineOptions {
  /** The default is the whole row. */
  by?: Columns;
}

export async function planDistinct(output: Output, table: Table, options: DistinctOptions): Promise<JobPlan> {
  const by = options.by === undefined ? undefined : await findFields(table, options.by, '--by');
  if (!by) await listMembers(table);
  const exact = !by || areKeysExact(output, table);
  const key = by ? textSteps(by, exact) : wholeRowSteps(table.schema.fields, table.isRagged);
  const schema = await targetSchema(output, table);
  const { partitioner, steps, prefix } = byHash(output, key, by, exact);
  return {
    scans: [numberedScan(table, rowProgram(output, schema, [...steps, ...key, LEFT_ORDINAL]))],
    reduce: ([rows = []], memory) => distinctBlocks(table.job, memory, rows, prefix.bytes),
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'tailed',
    isCoPartitioned: ([old]) => old !== undefined && keepsKeysTogether(old, by ?? table.schema.fields, exact),
  };
}

/** The first row of each key, in input order. Rows stream through until their keys fill the memory; the rest spill. */
export function distinct(options: DistinctOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    const run = await chooseEngine(job, 'distinct', inputs);
    const output = await openOutput(job, options);
    const table = await openTable(job, inputs);
    await run(output, await planDistinct(output, table, options));
  });
}
