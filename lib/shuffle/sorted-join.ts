// The join that any keys fit: both sides are sorted by key, matched, and sorted back into input order.
import { type Block, type Blocks, endOf, HeldKey } from '../blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout.ts';
import type { Workspace } from '../workspace.ts';
import type { Pairs } from './pairs.ts';
import { Sorter, sortBlocks } from './sorter.ts';
import { Spool } from './spool.ts';

/** Matches rows that come sorted by key, the right rows of each key first. Those wait in a spool. */
class SortedMatcher {
  readonly #heap: Heap;
  readonly #pairs: Pairs;
  readonly #rights: Spool;
  readonly #key: HeldKey;
  #hasRight = false;
  #matched = false;

  constructor(space: Workspace, memory: number, pairs: Pairs) {
    this.#heap = space.heap;
    this.#pairs = pairs;
    this.#rights = new Spool(space, memory);
    this.#key = new HeldKey(space.heap);
  }

  *match(block: Block): Generator<Block> {
    const pairs = this.#pairs;
    const { rules, out } = pairs;
    for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
      if (this.#key.advance(row, L.TAIL_BYTES)) {
        if (rules.loneRight && !this.#matched && this.#hasRight) yield* this.#loneRights();
        this.#rights.clear();
        this.#hasRight = false;
        this.#matched = false;
      }
      if (!pairs.isLeft(row)) {
        this.#hasRight = true;
        if (rules.loneRight || (rules.pairs && pairs.canMatch(row))) this.#rights.add({ rows: row, count: 1 });
      } else if (this.#hasRight && pairs.canMatch(row)) {
        this.#matched = true;
        for (const rights of this.#rights.blocks()) {
          for (let right = rights.rows; right < endOf(rights); right += L.ROW_BYTES) {
            while (!pairs.addPair(row, this.#heap.get(right, L.ROW_VALUE))) yield out.take();
          }
        }
      } else {
        while (rules.loneLeft && !pairs.addLoneLeft(row)) yield out.take();
      }
    }
  }

  *#loneRights(): Generator<Block> {
    for (const rights of this.#rights.blocks()) {
      for (let right = rights.rows; right < endOf(rights); right += L.ROW_BYTES) {
        while (!this.#pairs.addLoneRight(right)) yield this.#pairs.out.take();
      }
    }
  }

  *finish(): Generator<Block> {
    if (this.#pairs.rules.loneRight && !this.#matched) yield* this.#loneRights();
    yield this.#pairs.out.take();
  }

  free(): void {
    this.#rights.free();
    this.#key.free();
  }
}

async function* matchSorted(space: Workspace, memory: number, both: Sorter, pairs: Pairs): AsyncGenerator<Block> {
  const matcher = new SortedMatcher(space, memory, pairs);
  try {
    for await (const block of both.sorted()) yield* matcher.match(block);
    yield* matcher.finish();
  } finally {
    matcher.free();
    both.free();
  }
}

export async function* sortedJoin(
  space: Workspace,
  memory: number,
  left: Blocks,
  right: Blocks,
  pairs: Pairs,
): AsyncGenerator<Block> {
  const both = new Sorter(space, (memory * 7) / 16);
  try {
    for (const side of [right, left]) for await (const block of side) await both.add(block);
    yield* sortBlocks(space, (memory * 7) / 16, matchSorted(space, memory / 16, both, pairs));
  } finally {
    both.free();
  }
}
