// The join that any keys fit: both sides are sorted by key, matched, and sorted back into input order.
import { type Block, type Blocks, endOf, HeldKey } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { Sorter, sortBlocks } from '../sort/sorter.ts';
import { Spool } from '../spill-file.ts';
import { Pairs } from './pairs.ts';
import type { Join, JoinRules } from './rules.ts';

/** Matches rows that come sorted by key, the right rows of each key first. Those wait in a spool. */
class SortedMatcher {
  readonly #heap: Heap;
  readonly #pairs: Pairs;
  readonly #rights: Spool;
  readonly #key: HeldKey;
  #hasRight = false;
  #matched = false;

  constructor(workspace: Workspace, memory: number, rules: JoinRules) {
    this.#heap = workspace.heap;
    this.#pairs = new Pairs(workspace.heap, rules);
    this.#rights = new Spool(workspace, memory);
    this.#key = new HeldKey(workspace.heap);
  }

  *match(block: Block): Generator<Block> {
    const pairs = this.#pairs;
    const { rules, out } = pairs;
    for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
      if (this.#key.advance(row, L.ORDINAL_BYTES)) {
        if (rules.unmatchedRight && !this.#matched && this.#hasRight) yield* this.#unmatchedRights();
        this.#rights.clear();
        this.#hasRight = false;
        this.#matched = false;
      }
      if (!pairs.isLeft(row)) {
        this.#hasRight = true;
        if (rules.unmatchedRight || (rules.pairs && pairs.canMatch(row))) this.#rights.add({ rows: row, count: 1 });
      } else if (this.#hasRight && pairs.canMatch(row)) {
        this.#matched = true;
        while (rules.matchedLeft && !pairs.addLeftAlone(row)) yield out.take();
        for (const rights of this.#rights.blocks()) {
          for (let right = rights.rows; right < endOf(rights); right += L.ROW_BYTES) {
            while (!pairs.addPair(row, this.#heap.get(right, L.ROW_VALUE))) yield out.take();
          }
        }
      } else {
        while (rules.unmatchedLeft && !pairs.addLeftAlone(row)) yield out.take();
      }
    }
  }

  *#unmatchedRights(): Generator<Block> {
    for (const rights of this.#rights.blocks()) {
      for (let right = rights.rows; right < endOf(rights); right += L.ROW_BYTES) {
        while (!this.#pairs.addUnmatchedRight(right)) yield this.#pairs.out.take();
      }
    }
  }

  *finish(): Generator<Block> {
    if (this.#pairs.rules.unmatchedRight && !this.#matched) yield* this.#unmatchedRights();
    yield this.#pairs.out.take();
  }

  free(): void {
    this.#rights.free();
    this.#key.free();
    this.#pairs.free();
  }
}

async function* matchSorted(workspace: Workspace, memory: number, both: Sorter, rules: JoinRules): AsyncGenerator<Block> {
  const matcher = new SortedMatcher(workspace, memory, rules);
  try {
    for await (const block of both.sorted()) yield* matcher.match(block);
    yield* matcher.finish();
  } finally {
    matcher.free();
    both.free();
  }
}

export async function* sortMergeJoin({ workspace, memory, rules }: Join, left: Blocks, right: Blocks): AsyncGenerator<Block> {
  const both = new Sorter(workspace, (memory * 7) / 16);
  try {
    for (const side of [right, left]) for await (const block of side) await both.add(block);
    yield* sortBlocks(workspace, (memory * 7) / 16, matchSorted(workspace, memory / 16, both, rules));
  } finally {
    both.free();
  }
}
