// The part of a job on Spark that stays in this process: it plans the splits, submits them, and publishes the result.

import fs from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { StagedFile } from '../dataset/part-files.ts';
import { failedTo, usage } from '../errors.ts';
import type { Block } from '../kernel/blocks.ts';
import type { PlannedJobOptions } from '../plan/engine.ts';
import { type JobPlan, resultOf } from '../plan/job-plan.ts';
import { isSingle } from '../plan/partitioning.ts';
import { wholeNumber } from '../runtime/checks.ts';
import { portableOptions } from '../runtime/options.ts';
import { clamp, MB } from '../sizes.ts';
import { statOf } from '../system/files.ts';
import { hasWildcard } from '../system/glob.ts';
import type { ReadContext, Signature } from '../tables/read/context.ts';
import type { Input } from '../tables/read/options.ts';
import { DatasetOutput } from '../tables/write/dataset-output.ts';
import type { Output } from '../tables/write/output.ts';
import { adoptedFiles, mergedRows } from './attempts.ts';
import { usefulReducers } from './routing.ts';
import { SplitPlanner } from './splits.ts';
import { Spark } from './submit.ts';
import type { Split, TaskSpec } from './task-spec.ts';

const PARALLELISM = 'spark.default.parallelism';
/** As Spark cuts files. */
const SPLIT_SIZE = 128 * MB;
/** A smaller input is still shared among this many tasks, if each gets a megabyte. */
const LEAST_TASKS = 8;
/** A map task holds a parcel for each reducer, and the driver's merge a buffer. */
const MAX_REDUCERS = 2048;

function pathOf(input: Input): string {
  const stat = typeof input === 'string' && input !== '-' ? statOf(input) : undefined;
  const isPattern = typeof input === 'string' && !stat && hasWildcard(input);
  if (isPattern || stat?.isFile() || stat?.isDirectory()) return input as string;
  const name = input === '-' ? 'standard input' : typeof input === 'string' ? input : 'a stream';
  throw usage(`--engine spark reads files and directories that every executor sees, and cannot read ${name}; save it to a file`);
}

/** Executors may run as another user. Whoever the umask lets write to the folder may pass through the private one above it. */
function makeExchange(path: string): void {
  fs.mkdirSync(path);
  const writers = fs.statSync(path).mode & 0o022;
  if (writers !== 0) fs.chmodSync(dirname(path), (fs.statSync(dirname(path)).mode & 0o7777) | (writers >> 1));
}

export class Driver {
  readonly #job: Signature;
  readonly #context: ReadContext;
  readonly #options: PlannedJobOptions;
  readonly #inputs: string[];
  readonly #spark: Spark;
  readonly #parallelism: number | undefined;

  /** Refuses what Spark could not do, and has the job keep its findings for the tasks. */
  constructor(job: Signature, context: ReadContext, inputs: readonly Input[], options: PlannedJobOptions) {
    this.#job = job;
    this.#context = context;
    this.#options = options;
    this.#inputs = inputs.map(pathOf);
    this.#spark = new Spark(context.workspace, options.master, options.conf);
    const asked = this.#spark.conf.get(PARALLELISM);
    this.#parallelism = asked === undefined ? undefined : wholeNumber(Number(asked), `--conf ${PARALLELISM}`);
    context.findings.record();
  }

  /** The input is first read when the output asks for rows, so that errors come in the order they do on one machine. */
  run(output: Output, plan: JobPlan): Promise<void> {
    const { workspace, counters } = this.#context;
    const result = resultOf(output, plan);
    const { schema, partitioner, sort } = result;
    const shuffle = (): Promise<string[]> => this.#shuffle(output, plan);
    async function* rows(memory: number): AsyncGenerator<Block> {
      yield* mergedRows(workspace, await shuffle(), memory);
    }
    async function* files(next: string): AsyncGenerator<StagedFile> {
      yield* adoptedFiles(workspace, await shuffle(), partitioner, next);
    }
    counters.shuffles = Number(plan.shuffles);
    return output instanceof DatasetOutput && !isSingle(result)
      ? output.commit({ schema, partitioner, sort }, () => files(output.writer.folder))
      : output.write(result, rows);
  }

  /** Returns the folder of one successful attempt for each reducer, in order. */
  async #shuffle(output: Output, plan: JobPlan): Promise<string[]> {
    const bytes = this.#context.counters.totalBytes;
    const tasks = this.#parallelism ?? Math.max(Math.ceil(bytes / SPLIT_SIZE), clamp(bytes / MB, 1, LEAST_TASKS));
    const planner = new SplitPlanner(bytes / tasks);
    for (const [index, side] of [...plan.scans.entries()].reverse()) await planner.scan(side, index);
    const { splits } = planner;
    const reducers = Math.min(tasks, usefulReducers(plan, splits.length), MAX_REDUCERS);
    const spec = this.#spec(output, splits, reducers);
    const submission = { name: `rpart ${this.#job.name}`, spec, splits: splits.length, reducers };
    // If an input has changed, that is also the reason for whatever a task made of it.
    const attempts = await this.#spark.run(submission).finally(() => planner.assertUnchanged());
    return attempts.map((attempt) => join(spec.exchange, attempt));
  }

  #spec({ isDataset, named, base, staging }: Output, splits: Split[], reducers: number): TaskSpec {
    const { workspace, findings } = this.#context;
    const exchange = resolve(staging === undefined ? workspace.spillPath() : join(staging, 'spark'));
    try {
      makeExchange(exchange);
    } catch (error) {
      throw failedTo(`make ${exchange}`, error);
    }
    // A task may outlive Spark by a moment. Once its folder has moved, it can add nothing to what is being removed.
    workspace.defer(() => fs.renameSync(exchange, `${exchange}-over`));
    return {
      command: this.#job.name,
      inputs: this.#inputs,
      cwd: process.cwd(),
      options: { ...portableOptions(this.#job.options, this.#options), memory: workspace.memory },
      output: { isDataset, named, base: base?.directory },
      findings: findings.list(),
      splits,
      reducers,
      exchange,
    };
  }
}
