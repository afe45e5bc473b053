import { runPlan } from '../plan/job-plan.ts';
import { roundRobin } from '../plan/partitioning.ts';
import { planRepartition } from '../plan/repartition.ts';
import { openTable } from '../tables/read/open.ts';
import { openOutput } from '../tables/write/open.ts';
import { inputsOf, runJob } from './job.ts';
import type { InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';

export interface CatOptions extends JobOptions, InputOptions, OutputOptions {}

/** Every row once, in order, under one header. It holds no rows, but CSV from JSON reads the input twice. */
export function cat(options: CatOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    const output = await openOutput(job, options);
    const table = await openTable(job, inputs);
    await runPlan(job, output, await planRepartition(output, table, roundRobin(job.heap, options.partitions)));
  });
}
