import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../plan/engine.ts';
import { type JobPlan, keepsKeysTogether } from '../plan/job-plan.ts';
import { LEFT_ORDINAL, numberedScan } from '../plan/ordinals.ts';
import { areKeysExact, byHash, isSingle } from '../plan/partitioning.ts';
import { listOption, type OptionValues } from '../runtime/options.ts';
import { distinctBlocks } from '../shuffle/distinct.ts';
import { findFields } from '../tables/read/columns.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { listMembers } from '../tables/read/members.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input, InputOptions } from '../tables/read/options.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';

const DISTINCT_OPTIONS = {
  /** The default is the whole row. */
  by: listOption('--by <cols>', 'the key (default: the whole row)'),
};

export interface DistinctOptions extends PlannedJobOptions, InputOptions, OptionValues<typeof DISTINCT_OPTIONS> {}

async function planDistinct(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: DistinctOptions,
): Promise<JobPlan> {
  const table = await openTable(context, inputs);
  const by = options.by === undefined ? undefined : await findFields(table, options.by, '--by');
  if (!by) await listMembers(table);
  const exact = !by || areKeysExact(output, table);
  const key = by ? textSteps(by, exact) : wholeRowSteps(table.schema.fields, table.isRagged);
  const schema = await targetSchema(output, table);
  const { partitioner, steps, prefix } = byHash(options, key, by, exact);
  return {
    scans: [numberedScan(table, rowProgram(output, schema, [...steps, ...key, LEFT_ORDINAL]))],
    reduce: ([rows = []], memory) => distinctBlocks(table.context.workspace, memory, rows, prefix.bytes),
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'keyWithoutOrdinal',
    // Whole rows ignore the order of nested JSON members, and partition keys do not.
    isCoPartitioned: ([old]) =>
      old !== undefined &&
      (by !== undefined || table.jsonSources.length === 0) &&
      keepsKeysTogether(old, by ?? table.schema.fields, exact),
  };
}

export const distinctJob: PlannedJob<DistinctOptions> = {
  name: 'distinct',
  options: { ...DISTINCT_OPTIONS, ...PLANNED_JOB_OPTIONS },
  inputsOf,
  plan: planDistinct,
};
