// What the jobs with a left and a right input share.

import { RpartError, usage } from '../errors.ts';
import type { Columns } from '../keys/columns.ts';
import { libraryOption, listOption } from '../runtime/options.ts';
import { contextOfSide, type ReadContext } from '../tables/read/context.ts';
import { inputsOf, pathOfUrl } from '../tables/read/inputs.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input } from '../tables/read/options.ts';
import { SIDES_OPTIONS, type Side, type SidesOptions } from '../tables/read/side-options.ts';
import type { Table } from '../tables/read/table.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJobOptions } from './engine.ts';

export const TWO_INPUT_OPTIONS = {
  rightOn: listOption('--right-on <cols>', 'the key on the right, if it is named otherwise'),
  left: libraryOption<Input>(),
  right: libraryOption<Input>(),
  ...SIDES_OPTIONS,
  ...PLANNED_JOB_OPTIONS,
};

export interface TwoInputOptions extends PlannedJobOptions, SidesOptions {
  /** The left and the right input, unless `left` and `right` are given. */
  input?: Input | readonly Input[];
  left?: Input;
  right?: Input;
  /** The key's columns on the right, if they are named otherwise. */
  rightOn?: Columns;
}

export function twoInputsOf(options: TwoInputOptions): Input[] {
  return [options?.left ?? [], inputsOf(options), options?.right ?? []].flat().map(pathOfUrl);
}

export function checkTwoInputs(inputs: readonly Input[]): void {
  if (inputs.length !== 2) throw usage('this takes two inputs, the left and the right');
}

async function openSide(context: ReadContext, inputs: readonly Input[], options: TwoInputOptions, side: Side): Promise<Table> {
  try {
    const table = await openTable(contextOfSide(context, options, side), inputs);
    // A header of many columns takes long enough for signals and timers to be due.
    await context.workspace.yieldAndCheckAbort();
    return table;
  } catch (error) {
    if (!(error instanceof RpartError) || error.code !== 'UNKNOWN_COLUMN') throw error;
    const other = side === 'left' ? 'right' : 'left';
    const isShared = (options.where ?? options.add) !== undefined;
    const advice = isShared
      ? `; --where and --add apply to both inputs, and --${other}-where and --${other}-add to the ${other} alone`
      : '';
    throw new RpartError(error.code, `the ${side} input: ${error.message}${advice}`, {
      column: error.column,
      excerpt: error.excerpt,
    });
  }
}

export async function openTwoTables(
  context: ReadContext,
  inputs: readonly Input[],
  options: TwoInputOptions,
): Promise<[left: Table, right: Table]> {
  return [
    await openSide(context, inputs.slice(0, 1), options, 'left'),
    await openSide(context, inputs.slice(1), options, 'right'),
  ];
}
