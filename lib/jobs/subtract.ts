import { listed, usage } from '../errors.ts';
import type { Step } from '../formats/scan/row-program.ts';
import { alignNames } from '../keys/columns.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { arePaired, findKeys, type KeyPair, runTwoSided, type TwoSidedOptions } from '../plan/key-pair.ts';
import { LEFT_ORDINAL, numberedScan, RIGHT_ORDINAL } from '../plan/ordinals.ts';
import { areKeysExact, byHash, isSingle } from '../plan/partitioning.ts';
import { joinBlocks } from '../shuffle/join/hash-join.ts';
import { listMembers } from '../tables/read/members.ts';
import { KEY_ONLY } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';
import type { Stats } from './options.ts';

export interface SubtractOptions extends TwoSidedOptions {}

/** Every column of either side, paired by name. One that a side lacks is empty there. */
async function wholeRowKeys(left: Table, right: Table): Promise<KeyPair> {
  await listMembers(left);
  await listMembers(right);
  const [leftFields, rightFields] = [left.schema.fields, right.schema.fields];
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

export async function planSubtract(
  output: Output,
  left: Table,
  right: Table,
  { on, rightOn }: SubtractOptions,
): Promise<JobPlan> {
  const isWhole = on === undefined;
  if (isWhole && rightOn !== undefined) throw usage('--right-on needs --on');
  const keys = isWhole ? await wholeRowKeys(left, right) : await findKeys(left, right, on, rightOn);
  const exact = isWhole || areKeysExact(output, left, right);
  const cellsOf = (fields: string[]): Step[] =>
    isWhole ? wholeRowSteps(fields, left.isRagged || right.isRagged) : textSteps(fields, exact);
  const keyOf = (fields: string[]): Step[] => [...byHash(output, cellsOf(fields), fields, exact).steps, ...cellsOf(fields)];
  const { partitioner, prefix } = byHash(output, cellsOf(keys.left), isWhole ? undefined : keys.left, exact);
  const schema = await targetSchema(output, left);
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
    reduce: ([leftRows = [], rightRows = []], memory) => joinBlocks(left.job, memory, leftRows, rightRows, rules),
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'tailed',
    isCoPartitioned: (partitioners) => arePaired(keys, exact, partitioners),
  };
}

/** The left rows whose key is not on the right, in order, repeats included. If the right's keys do not fit, both sides spill. */
export function subtract(options: SubtractOptions): Promise<Stats> {
  return runTwoSided('subtract', options, (output, left, right) => planSubtract(output, left, right, options));
}
