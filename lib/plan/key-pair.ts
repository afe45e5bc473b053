// What `join` and `subtract` share: two inputs, and a key on each.
import { keyFields, type Partitioning } from '../dataset/manifest.ts';
import { counted, RpartError, usage } from '../errors.ts';
import { chooseEngine } from '../jobs/engine.ts';
import { inputsOf, runJob } from '../jobs/job.ts';
import type { EngineOptions, Input, JobOptions, OutputOptions, Stats } from '../jobs/options.ts';
import type { Columns } from '../keys/columns.ts';
import { findFields } from '../tables/read/columns.ts';
import { openTable } from '../tables/read/open.ts';
import type { Table } from '../tables/read/table.ts';
import { openOutput } from '../tables/write/open.ts';
import type { Output } from '../tables/write/output.ts';
import { type JobPlan, keepsKeysTogether } from './job-plan.ts';

export interface TwoSidedOptions extends JobOptions, OutputOptions, EngineOptions {
  /** The left and the right input, unless `left` and `right` are given. */
  input?: Input | readonly Input[];
  left?: Input;
  right?: Input;
  on?: Columns;
  /** The key's columns on the right, if they are named otherwise. */
  rightOn?: Columns;
}

/** The key's fields on each side. */
export interface KeyPair {
  left: string[];
  right: string[];
}

/** With two inputs, an unknown column must say which of them lacks it. */
function findOnSide(table: Table, columns: Columns, flag: string, hint = ''): Promise<string[]> {
  return findFields(table, columns, flag).catch((error) => {
    if (!(error instanceof RpartError) || error.code !== 'UNKNOWN_COLUMN') throw error;
    throw new RpartError(error.code, `${table.name}: ${error.message}${hint}`, { file: table.name, column: error.column });
  });
}

export async function findKeys(left: Table, right: Table, on: Columns, rightOn: Columns | undefined): Promise<KeyPair> {
  const keys = {
    left: await findOnSide(left, on, '--on'),
    right: await findOnSide(
      right,
      rightOn ?? on,
      '--right-on',
      rightOn ? '' : '; if the key has another name there, use --right-on',
    ),
  };
  if (keys.left.length === keys.right.length) return keys;
  throw usage(`--on names ${counted(keys.left.length, 'column')} and --right-on ${keys.right.length}; they must pair up`);
}

/** Whether both sides are partitioned by the same columns of the key. */
export function arePaired(keys: KeyPair, exact: boolean, [left, right]: Partitioning[]): boolean {
  if (!left || !right || !keepsKeysTogether(left, keys.left, exact)) return false;
  const rightFields = keyFields(right);
  return keyFields(left).every((field, index) => keys.right[keys.left.indexOf(field)] === rightFields[index]);
}

export function runTwoSided(
  command: 'join' | 'subtract',
  options: TwoSidedOptions,
  plan: (output: Output, left: Table, right: Table) => Promise<JobPlan>,
): Promise<Stats> {
  const inputs = [options.left ?? [], inputsOf(options), options.right ?? []].flat();
  return runJob(options, inputs, async (job) => {
    if (inputs.length !== 2) throw usage('this takes two inputs, the left and the right');
    const run = await chooseEngine(job, command, inputs);
    const output = await openOutput(job, options);
    const left = await openTable(job, inputs.slice(0, 1));
    const right = await openTable(job, inputs.slice(1));
    await run(output, await plan(output, left, right));
  });
}
