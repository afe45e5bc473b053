// The program that application.py starts on an executor, once for each task:
//
//   node spark-task.mjs WORK CORES map SPLIT
//   node spark-task.mjs WORK CORES reduce ATTEMPT
//
// If it fails with one of rpart's errors, the last line of its standard error is that error as JSON.

import fs from 'node:fs';
import { resolve } from 'node:path';
import { errorCode, RpartError } from '../errors.ts';
import { clamp } from '../sizes.ts';
import { ignoring } from '../system/files.ts';
import { hasWildcard } from '../system/glob.ts';
import { createContext } from '../tables/read/context.ts';
import type { TaskSpec } from './task-spec.ts';
import { mapTask, reduceTask } from './tasks.ts';

const PARENT_CHECK_MS = 100;

const { R_OK, W_OK, X_OK } = fs.constants;

function checkAccess(path: string, access: number): void {
  try {
    fs.accessSync(path, access);
  } catch (error) {
    if (errorCode(error) !== 'EACCES') {
      const advice = 'the inputs and -o (or --tmp, to print the result) must be at the same paths on every executor';
      throw new RpartError('SPARK', `an executor cannot see ${path}; ${advice}`);
    }
    const problem = `an executor runs as user ${process.getuid?.()}, who may not ${access & W_OK ? 'write to' : 'read'} ${path}`;
    const advice =
      access & W_OK
        ? 'give the directory that holds -o (or --tmp, to print the result) to a group that both users are in, chmod g+ws it, and run rpart with umask 002'
        : 'let that user read the inputs';
    throw new RpartError('SPARK', `${problem}; ${advice}`);
  }
}

/** The first task finds this out before it reads a row, also what only a reduce task will need. */
function checkShared({ cwd, inputs, exchange }: TaskSpec): void {
  for (const input of inputs) if (!hasWildcard(input)) checkAccess(resolve(cwd, input), R_OK);
  checkAccess(exchange, W_OK | X_OK);
  // The driver, who may be another user, must be able to move and remove what a task writes.
  process.umask(~fs.statSync(exchange).mode & 0o777);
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
  ignoring(['ENOENT', 'ENOTDIR', 'EACCES'], () => process.chdir(spec.cwd));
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
