import { listed, usage } from '../errors.ts';
import type { Step } from '../formats/scan/row-program.ts';
import { alignNames, type Columns } from '../keys/columns.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import type { PlannedJob } from '../plan/engine.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { arePaired, findKeys, type KeyPair } from '../plan/key-pair.ts';
import { LEFT_ORDINAL, numberedScan, RIGHT_ORDINAL } from '../plan/ordinals.ts';
import { areKeysExact, byHash, isSingle } from '../plan/partitioning.ts';
import { checkTwoInputs, openTwoTables, TWO_INPUT_OPTIONS, type TwoInputOptions, twoInputsOf } from '../plan/two-inputs.ts';
import { listOption } from '../runtime/options.ts';
import { joinBlocks } from '../shuffle/join/hash-join.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { listMembers } from '../tables/read/members.ts';
import type { Input } from '../tables/read/options.ts';
import { KEY_ONLY } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';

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
  return { left: all, right: all.map((field) => rightFields[aligned.indexOf(field)] ?? field) };
}

async function planSubtract(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: SubtractOptions,
): Promise<JobPlan> {
  const [left, right] = await openTwoTables(context, inputs);
  const { on, rightOn } = options;
  const isWhole = on === undefined;
  if (isWhole && rightOn !== undefined) throw usage('--right-on needs --on');
  const keys = isWhole ? await wholeRowKeys(left, right) : await findKeys(left, right, on, rightOn);
  const exact = isWhole || areKeysExact(output, left, right);
  const cellsOf = (fields: string[]): Step[] =>
    isWhole ? wholeRowSteps(fields, left.isRagged || right.isRagged) : textSteps(fields, exact);
  const keyOf = (fields: string[]): Step[] => [...byHash(options, cellsOf(fields), fields, exact).steps, ...cellsOf(fields)];
  const { partitioner, prefix } = byHash(options, cellsOf(keys.left), isWhole ? undefined : keys.left, exact);
  const schema = await targetSchema(output, left);
  const hasJson = left.jsonSources.length + right.jsonSources.length > 0;
  const rules = {
    pairs: false,
    unmatchedLeft: true,
    unmatchedRight: false,
    emptyMatches: isWhole,
    json: false,
    filler: '',
    prefix: prefix.bytes,
  };
  return {
    scans: [
      numberedScan(left, rowProgram(output, schema, [...keyOf(keys.left), LEFT_ORDINAL])),
      numberedScan(right, { steps: () => [...keyOf(keys.right), RIGHT_ORDINAL, ...KEY_ONLY] }),
    ],
    reduce: ([leftRows = [], rightRows = []], memory) => joinBlocks(left.context.workspace, memory, leftRows, rightRows, rules),
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'keyWithoutOrdinal',
    // Whole rows ignore the order of nested JSON members, and partition keys do not.
    isCoPartitioned: (partitioners) => !(isWhole && hasJson) && arePaired(keys, exact, partitioners),
  };
}

export const subtractJob: PlannedJob<SubtractOptions> = {
  name: 'subtract',
  options: { on: listOption('--on <cols>', 'the key (default: the whole row)'), ...TWO_INPUT_OPTIONS },
  inputsOf: twoInputsOf,
  check: (_, inputs) => checkTwoInputs(inputs),
  plan: planSubtract,
};
