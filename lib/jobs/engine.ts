// Chooses where a recipe runs: in this process, or on Spark.
import { usage } from '../errors.ts';
import { oneOf } from '../options.ts';
import type { Command } from './cluster/work.ts';
import type { Job } from './job.ts';
import type { EngineOptions, Input } from './options.ts';
import type { Output } from './output/output.ts';
import { type Recipe, runRecipe } from './recipe.ts';

/** Call before any input is opened. Returns what runs the recipe and publishes its result. */
export async function chooseEngine(
  job: Job,
  command: Command,
  inputs: readonly Input[],
): Promise<(output: Output, recipe: Recipe) => Promise<void>> {
  const { engine, master, conf } = job.options as EngineOptions;
  if (oneOf(engine, ['local', 'spark'], '--engine') === 'spark') {
    const { Driver } = await import('./cluster/driver.ts');
    const driver = new Driver(job, command, inputs);
    return (output, recipe) => driver.run(output, recipe);
  }
  if ((master ?? conf) !== undefined) throw usage('--master and --conf need --engine spark');
  return (output, recipe) => runRecipe(job, output, recipe);
}
