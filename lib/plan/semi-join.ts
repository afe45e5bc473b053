// The semi-join and the anti-join: the left's rows as they are, kept or dropped by whether the right has their key.
import type { Step } from '../formats/scan/row-program.ts';
import { textSteps, wholeRowSteps } from '../keys/steps.ts';
import { joinBlocks } from '../shuffle/join/hash-join.ts';
import { KEY_ONLY } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';
import type { JobPlan } from './job-plan.ts';
import { joinSide } from './join-sides.ts';
import { arePaired, type KeyPair } from './key-pair.ts';
import { LEFT_ORDINAL, numberedScan, RIGHT_ORDINAL } from './ordinals.ts';
import { areKeysExact, byHash, isSingle } from './partitioning.ts';
import type { TwoInputOptions } from './two-inputs.ts';

export interface SemiJoin {
  left: Table;
  right: Table;
  keys: KeyPair;
  keeps: 'matched' | 'unmatched';
  /** The key is the whole row. It is compared exactly, and its empty cells match. */
  isWholeRow?: boolean;
}

export async function planSemiJoin(output: Output, options: TwoInputOptions, join: SemiJoin): Promise<JobPlan> {
  const { left, right, keys, keeps, isWholeRow = false } = join;
  const exact = isWholeRow || areKeysExact(output, left, right);
  const cellsOf = (fields: string[]): Step[] =>
    isWholeRow ? wholeRowSteps(fields, left.isRagged || right.isRagged) : textSteps(fields, exact);
  const keyOf = (fields: string[]): Step[] => [...byHash(options, cellsOf(fields), fields, exact).steps, ...cellsOf(fields)];
  const { partitioner, prefix } = byHash(options, cellsOf(keys.left), isWholeRow ? undefined : keys.left, exact);
  const schema = await targetSchema(output, left);
  const hasJson = left.jsonSources.length + right.jsonSources.length > 0;
  const rules = {
    pairs: false,
    matchedLeft: keeps === 'matched',
    unmatchedLeft: keeps === 'unmatched',
    unmatchedRight: false,
    emptyMatches: isWholeRow,
    json: false,
    filler: '',
    prefix: prefix.bytes,
  };
  const leftScan = numberedScan(left, rowProgram(output, schema, [...keyOf(keys.left), LEFT_ORDINAL]));
  const rightScan = numberedScan(right, { steps: () => [...keyOf(keys.right), RIGHT_ORDINAL, ...KEY_ONLY] });
  return {
    scans: [leftScan, rightScan],
    reduce([leftRows = [], rightRows = []], memory, areWhole) {
      const sides = [joinSide(leftScan, leftRows, areWhole), joinSide(rightScan, rightRows, areWhole)] as const;
      return joinBlocks(left.context.workspace, memory, ...sides, rules);
    },
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'keyWithoutOrdinal',
    // Whole rows ignore the order of nested JSON members, and partition keys do not.
    isCoPartitioned: (partitioners) => !(isWholeRow && hasJson) && arePaired(keys, exact, partitioners),
  };
}
