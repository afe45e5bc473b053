import { arrange } from './arrange.ts';
import { openTable } from './input/open.ts';
import { inputsOf, runJob } from './job.ts';
import type { InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';
import { openOutput } from './output/open.ts';
import { dealt } from './placing.ts';
import { runRecipe } from './recipe.ts';

export interface CatOptions extends JobOptions, InputOptions, OutputOptions {}

/** Every row once, in order, under one header. It holds no rows, but CSV from JSON reads the input twice. */
export function cat(options: CatOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    const output = await openOutput(job, options);
    const table = await openTable(job, inputs);
    await runRecipe(job, output, await arrange(output, table, dealt(job.heap, options.partitions)));
  });
}
