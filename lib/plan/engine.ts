// Runs the jobs that are one plan, in this process or on a cluster.

import { usage } from '../errors.ts';
import type { Stats } from '../runtime/counters.ts';
import { choiceOption, listOption, type OptionValues, optionGroup, textOption } from '../runtime/options.ts';
import type { Runtime } from '../runtime/runtime.ts';
import type { ReadContext, Signature } from '../tables/read/context.ts';
import { type Input, JOB_OPTIONS, type JobOptions } from '../tables/read/options.ts';
import { openOutput } from '../tables/write/open.ts';
import { OUTPUT_OPTIONS, type OutputOptions } from '../tables/write/options.ts';
import type { Output } from '../tables/write/output.ts';
import { type JobPlan, runPlan } from './job-plan.ts';
import { runJob } from './run.ts';

export const ENGINE_OPTIONS = optionGroup('On a Spark cluster', {
  engine: choiceOption('--engine <name>', ['local', 'spark'], 'local (default) or spark'),
  /** Spark's master URL. */
  master: textOption('--master <url>', "Spark's master"),
  /** `KEY=VALUE` settings for Spark. */
  conf: listOption('--conf <key=value>', 'a setting for Spark; may repeat'),
});

export interface EngineOptions extends OptionValues<typeof ENGINE_OPTIONS> {}

/** The options that all planned jobs share. */
export const PLANNED_JOB_OPTIONS = { ...OUTPUT_OPTIONS, ...JOB_OPTIONS, ...ENGINE_OPTIONS };

export interface PlannedJobOptions extends JobOptions, OutputOptions, EngineOptions {}

/** A job that is one plan over one or two tables. Any process that has its options can make the same plan. */
export interface PlannedJob<Options extends PlannedJobOptions = PlannedJobOptions> extends Signature {
  inputsOf(options: Options): Input[];
  /** Refuses options that do not go together, before anything is opened. */
  check?(options: Options, inputs: readonly Input[]): void;
  /** The default is to print, unless `out` names a directory. */
  openOutput?(runtime: Runtime, options: Options): Promise<Output>;
  /** Opens the inputs, and reads as much of them as planning takes. */
  plan(context: ReadContext, inputs: readonly Input[], output: Output, options: Options): Promise<JobPlan>;
}

/** Runs a plan and publishes its result. */
export type Engine = (output: Output, plan: JobPlan) => Promise<void>;

/** Gives the engine of a cluster. It is called before any input is opened. */
export type ClusterLoader = (
  job: Signature,
  context: ReadContext,
  inputs: readonly Input[],
  options: PlannedJobOptions,
) => Promise<Engine>;

export function runPlannedJob<Options extends PlannedJobOptions>(
  job: PlannedJob<Options>,
  options: Options,
  loadCluster: ClusterLoader,
): Promise<Stats> {
  const inputs = job.inputsOf(options);
  return runJob(job, options, inputs, async (context) => {
    job.check?.(options, inputs);
    if (options.engine !== 'spark' && (options.master ?? options.conf) !== undefined)
      throw usage('--master and --conf need --engine spark');
    const local: Engine = (output, plan) => runPlan(context, output, plan);
    const engine = options.engine === 'spark' ? await loadCluster(job, context, inputs, options) : local;
    const output = await (job.openOutput ?? openOutput)(context, options);
    await engine(output, await job.plan(context, inputs, output, options));
  });
}
