// Chooses where a job plan runs: in this process, or on Spark.
import { usage } from '../errors.ts';
import { type JobPlan, runPlan } from '../plan/job-plan.ts';
import { oneOf } from '../runtime/checks.ts';
import type { ClusterCommand } from '../spark/task-spec.ts';
import type { Output } from '../tables/write/output.ts';
import type { Job } from './job.ts';
import type { EngineOptions, Input } from './options.ts';

/** Call before any input is opened. Returns what runs the job plan and publishes its result. */
export async function chooseEngine(
  job: Job,
  command: ClusterCommand,
  inputs: readonly Input[],
): Promise<(output: Output, plan: JobPlan) => Promise<void>> {
  const { engine, master, conf } = job.options as EngineOptions;
  if (oneOf(engine, ['local', 'spark'], '--engine') === 'spark') {
    const { Driver } = await import('../spark/driver.ts');
    const driver = new Driver(job, command, inputs);
    return (output, plan) => driver.run(output, plan);
  }
  if ((master ?? conf) !== undefined) throw usage('--master and --conf need --engine spark');
  return (output, plan) => runPlan(job, output, plan);
}
