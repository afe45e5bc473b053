import { runPlan } from '../plan/job-plan.ts';
import { roundRobin } from '../plan/partitioning.ts';
import { planRepartition } from '../plan/repartition.ts';
import { runJob } from '../plan/run.ts';
import type { Stats } from '../runtime/counters.ts';
import type { Signature } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { openTable } from '../tables/read/open.ts';
import { type InputOptions, JOB_OPTIONS, type JobOptions } from '../tables/read/options.ts';
import { openOutput } from '../tables/write/open.ts';
import { OUTPUT_OPTIONS, type OutputOptions } from '../tables/write/options.ts';

export interface CatOptions extends JobOptions, InputOptions, OutputOptions {}

export const catJob: Signature = { name: 'cat', options: { ...OUTPUT_OPTIONS, ...JOB_OPTIONS } };

/** Every row once, in order, under one header. It holds no rows, but CSV from JSON reads the input twice. */
export function cat(options: CatOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(catJob, options, inputs, async (context) => {
    const output = await openOutput(context, options);
    const table = await openTable(context, inputs, true);
    await runPlan(context, output, await planRepartition(output, table, roundRobin(context.workspace.heap, options.partitions)));
  });
}
