// What a join takes and gives.
//
// A left row's value is the row. A right row's is a 32-bit offset, its cells as a fragment that can follow a left row, and
// from that offset on the left row to use if it has no match. Both have keys that end in an ordinal. A joined row has the
// key that restores the order: left rows as they came, then unmatched right rows.
import { type Block, type Blocks, filterBlock, keyAt, keySize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import type { Spool } from '../spill-file.ts';

export interface JoinRules {
  /** Whether each match gives a row. In a semi-join and a subtraction none does. */
  pairs: boolean;
  /** Whether a left row that has a match is put out once, as it is. */
  matchedLeft: boolean;
  unmatchedLeft: boolean;
  unmatchedRight: boolean;
  /** Whether a key with an empty column can match. */
  emptyMatches: boolean;
  json: boolean;
  /** What follows a left row that has no match. */
  filler: string;
  /** How many bytes at the start of a key name the output's partition. */
  prefix: number;
  /** The left rows are bare keys. Each gives its ordinal with the fragment of each match, to be attached to its row later. */
  matchesOnly?: boolean;
}

/** One input of a join. The more that is known about it, the less the join spills. */
export interface JoinSide {
  rows: Blocks;
  /** Its size as stored, if that is known. */
  bytes?: number;
  /** Whether its rows take about that many bytes, and reading them again costs less than spilling them. */
  isPlain?: boolean;
  /** For a side that can be read more than once. */
  source?: Rereadable;
}

export interface Rereadable {
  read(): Blocks;
  /** What to throw if a reading differs from the one before. */
  changed(): Error;
}

export interface Join {
  workspace: Workspace;
  rules: JoinRules;
  memory: number;
  /** How many times these rows have been split into pieces. */
  splits: number;
}

export type JoinFunction = (join: Join, left: JoinSide, right: JoinSide) => AsyncGenerator<Block>;

/** The rules for joining a piece of the left's keys. */
export function matchesOnly(rules: JoinRules): JoinRules {
  return { ...rules, matchedLeft: !rules.pairs, unmatchedLeft: false, filler: '', matchesOnly: true };
}

/** The form of the rows that a left row gives. */
export function leftForm(rules: JoinRules): Pick<JoinRules, 'prefix' | 'json'> {
  return rules.matchesOnly ? { prefix: 0, json: false } : rules;
}

/** Moves the joined rows that come from the right side alone to `held`, and returns the others. */
export function withoutUnmatchedRights(heap: Heap, block: Block, held: Spool): Block {
  return filterBlock(heap, block, (row) => {
    const isRight = heap.bytes[keyAt(heap, row) + keySize(heap, row) - L.ORDINAL_BYTES + L.ORDINAL_SIDE] !== 0;
    if (isRight) held.add({ rows: row, count: 1 });
    return !isRight;
  });
}
