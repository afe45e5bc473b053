// The program that application.py starts on an executor, once for each task:
//
//   node spark-task.mjs WORK CORES map SPLIT
//   node spark-task.mjs WORK CORES reduce ATTEMPT
//
// If it fails with one of rpart's errors, the last line of its standard error is that error as JSON.

import fs from 'node:fs';
import { resolve } from 'node:path';
import { RpartError } from '../errors.ts';
import { clamp } from '../sizes.ts';
import { ifExists, statOf } from '../system/files.ts';
import { hasWildcard } from '../system/glob.ts';
import { createContext } from '../tables/read/context.ts';
import type { TaskSpec } from './task-spec.ts';
import { mapTask, reduceTask } from './tasks.ts';

const PARENT_CHECK_MS = 100;

function checkShared({ cwd, inputs, exchange }: TaskSpec): void {
  const paths = inputs.filter((input) => !hasWildcard(input));
  const unseen = [...paths.map((input) => resolve(cwd, input)), exchange].find((path) => !statOf(path));
  if (unseen === undefined) return;
  const advice = 'the inputs and -o (or --tmp, to print the result) must be at the same paths on every executor';
  throw new RpartError('SPARK', `an executor cannot see ${unseen}; ${advice}`);
}

/** Spark ends a task by a signal, or by killing the Python process that started it. */
function abortWithSpark(): AbortSignal {
  const controller = new AbortController();
  const parent = process.ppid;
  for (const signal of ['SIGHUP', 'SIGINT', 'SIGTERM']) process.on(signal, () => controller.abort(signal));
  setInterval(() => process.ppid !== parent && controller.abort(), PARENT_CHECK_MS).unref();
  return controller.signal;
}

async function main([path = '', cores, stage, argument = '']: string[]): Promise<void> {
  const spec = JSON.parse(fs.readFileSync(path, 'utf8')) as TaskSpec;
  const { threads = Infinity, tmp } = spec.options;
  const scratch = process.env.SPARK_LOCAL_DIRS?.split(',')[0];
  const resources = { threads: clamp(Number(cores), 1, threads), tmp: tmp ?? (scratch ? resolve(scratch) : undefined) };
  checkShared(spec);
  // Where all paths are absolute, the driver's directory need not be shared.
  ifExists(() => process.chdir(spec.cwd));
  const context = createContext({ ...spec.options, ...resources, signal: abortWithSpark() });
  context.findings.record(spec.findings);
  try {
    await context.workspace.sweepSpills();
    await (stage === 'map' ? mapTask(context, spec, Number(argument)) : reduceTask(context, spec, argument));
  } finally {
    await context.workspace.close(false);
  }
}

// As in the command: the young generation would otherwise take 30 MB of `--memory`.
process.getBuiltinModule('node:v8').setFlagsFromString('--semi-space-growth-factor=1');
main(process.argv.slice(2)).catch((error) => {
  // A task that was stopped is Spark's failure to explain, not an abort of the job.
  if (!(error instanceof RpartError) || error.code === 'ABORT_ERR') throw error;
  const message = error.code === 'SPARK' ? error.message : `on an executor: ${error.message}`;
  fs.writeSync(2, `\n${JSON.stringify({ code: error.code, message })}\n`);
  process.exitCode = 1;
});
