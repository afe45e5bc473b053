import { listed, usage } from '../errors.ts';
import type { Step } from '../formats/plan.ts';
import { alignNames } from '../keys/columns.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import { joinBlocks } from '../shuffle/join.ts';
import { listMembers } from './input/members.ts';
import type { Table } from './input/table.ts';
import { KEY_ONLY } from './input/top.ts';
import type { Stats } from './options.ts';
import type { Output } from './output/output.ts';
import { rowPlan, targetShape } from './output/target.ts';
import { areKeysExact, hashed, isSingle } from './placing.ts';
import type { Recipe } from './recipe.ts';
import { arePaired, findKeys, type KeyPair, runTwoSided, type TwoSidedOptions } from './sides.ts';
import { LEFT_TAIL, numberedSide, RIGHT_TAIL } from './tails.ts';

export interface SubtractOptions extends TwoSidedOptions {}

/** Every column of either side, paired by name. One that a side lacks is empty there. */
async function wholeRowKeys(left: Table, right: Table): Promise<KeyPair> {
  await listMembers(left);
  await listMembers(right);
  const [leftFields, rightFields] = [left.shape.fields, right.shape.fields];
  const aligned = alignNames(leftFields, rightFields);
  const all = [...new Set([...leftFields, ...aligned])];
  const haveHeaders = [left, right].every(({ filled, jsonSources }) => filled.length > jsonSources.length);
  if (haveHeaders && all.length > Math.min(leftFields.length, rightFields.length)) {
    left.job.notice(
      `${left.name} has the columns ${listed(leftFields)}, and ${right.name} ${listed(rightFields)}; to compare only some, use --on`,
    );
  }
  return { left: all, right: all.map((field) => rightFields[aligned.indexOf(field)] ?? field) };
}

export async function subtractRecipe(
  output: Output,
  left: Table,
  right: Table,
  { on, rightOn }: SubtractOptions,
): Promise<Recipe> {
  const isWhole = on === undefined;
  if (isWhole && rightOn !== undefined) throw usage('--right-on needs --on');
  const keys = isWhole ? await wholeRowKeys(left, right) : await findKeys(left, right, on, rightOn);
  const exact = isWhole || areKeysExact(output, left, right);
  const cellsOf = (fields: string[]): Step[] =>
    isWhole ? wholeRowSteps(fields, left.isRagged || right.isRagged) : textSteps(fields, exact);
  const keyOf = (fields: string[]): Step[] => [...hashed(output, cellsOf(fields), fields, exact).steps, ...cellsOf(fields)];
  const { partitioner, prefix } = hashed(output, cellsOf(keys.left), isWhole ? undefined : keys.left, exact);
  const shape = await targetShape(output, left);
  const rules = {
    pairs: false,
    loneLeft: true,
    loneRight: false,
    emptyMatches: isWhole,
    json: false,
    filler: '',
    prefix: prefix.bytes,
  };
  return {
    sides: [
      numberedSide(left, rowPlan(output, shape, [...keyOf(keys.left), LEFT_TAIL])),
      numberedSide(right, { steps: () => [...keyOf(keys.right), RIGHT_TAIL, ...KEY_ONLY] }),
    ],
    reduce: ([leftRows = [], rightRows = []], memory) => joinBlocks(left.job, memory, leftRows, rightRows, rules),
    result: { shape, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'tailed',
    isTogether: (partitioners) => arePaired(keys, exact, partitioners),
  };
}

/** The left rows whose key is not on the right, in order, repeats included. If the right's keys do not fit, both sides spill. */
export function subtract(options: SubtractOptions): Promise<Stats> {
  return runTwoSided('subtract', options, (output, left, right) => subtractRecipe(output, left, right, options));
}
