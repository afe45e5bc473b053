import { listed, usage } from '../errors.ts';
import { alignNames, type Columns } from '../keys/columns.ts';
import type { PlannedJob } from '../plan/engine.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { findKeys, type KeyPair } from '../plan/key-pair.ts';
import { planSemiJoin } from '../plan/semi-join.ts';
import { checkTwoInputs, openTwoTables, TWO_INPUT_OPTIONS, type TwoInputOptions, twoInputsOf } from '../plan/two-inputs.ts';
import { listOption } from '../runtime/options.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { listMembers } from '../tables/read/members.ts';
import type { Input } from '../tables/read/options.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';

export interface SubtractOptions extends TwoInputOptions {
  /** The default is the whole row. */
  on?: Columns;
}

/** Every column of either side, paired by name. One that a side lacks is empty there. */
async function wholeRowKeys(left: Table, right: Table): Promise<KeyPair> {
  await listMembers(left);
  await listMembers(right);
  const [leftFields, rightFields] = [left.schema.fields, right.schema.fields];
  const aligned = alignNames(leftFields, rightFields);
  const all = [...new Set([...leftFields, ...aligned])];
  const haveHeaders = [left, right].every(({ filled, jsonSources }) => filled.length > jsonSources.length);
  if (haveHeaders && all.length > Math.min(leftFields.length, rightFields.length)) {
    left.context.notices.notice(
      `${left.name} has the columns ${listed(leftFields)}, and ${right.name} ${listed(rightFields)}; to compare only some, use --on`,
    );
  }
  const onRight = new Map(aligned.map((field, index) => [field, rightFields[index]]));
  return { left: all, right: all.map((field) => onRight.get(field) ?? field) };
}

async function planSubtract(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: SubtractOptions,
): Promise<JobPlan> {
  const [left, right] = await openTwoTables(context, inputs, options);
  const { on, rightOn } = options;
  const isWholeRow = on === undefined;
  if (isWholeRow && rightOn !== undefined) throw usage('--right-on needs --on');
  const keys = isWholeRow ? await wholeRowKeys(left, right) : await findKeys(left, right, on, rightOn);
  return planSemiJoin(output, options, { left, right, keys, keeps: 'unmatched', isWholeRow });
}

export const subtractJob: PlannedJob<SubtractOptions> = {
  name: 'subtract',
  options: { on: listOption('--on <cols>', 'the key (default: the whole row)'), ...TWO_INPUT_OPTIONS },
  inputsOf: twoInputsOf,
  check: (_, inputs) => checkTwoInputs(inputs),
  plan: planSubtract,
};
