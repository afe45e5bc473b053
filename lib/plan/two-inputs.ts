// What the jobs with a left and a right input share.

import { usage } from '../errors.ts';
import type { Columns } from '../keys/columns.ts';
import { libraryOption, listOption } from '../runtime/options.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input } from '../tables/read/options.ts';
import type { Table } from '../tables/read/table.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJobOptions } from './engine.ts';

export const TWO_INPUT_OPTIONS = {
  rightOn: listOption('--right-on <cols>', 'the key on the right, if it is named otherwise'),
  left: libraryOption<Input>(),
  right: libraryOption<Input>(),
  ...PLANNED_JOB_OPTIONS,
};

export interface TwoInputOptions extends PlannedJobOptions {
  /** The left and the right input, unless `left` and `right` are given. */
  input?: Input | readonly Input[];
  left?: Input;
  right?: Input;
  /** The key's columns on the right, if they are named otherwise. */
  rightOn?: Columns;
}

export function twoInputsOf(options: TwoInputOptions): Input[] {
  return [options?.left ?? [], inputsOf(options), options?.right ?? []].flat();
}

export function checkTwoInputs(inputs: readonly Input[]): void {
  if (inputs.length !== 2) throw usage('this takes two inputs, the left and the right');
}

export async function openTwoTables(context: ReadContext, inputs: readonly Input[]): Promise<[left: Table, right: Table]> {
  return [await openTable(context, inputs.slice(0, 1)), await openTable(context, inputs.slice(1))];
}
