// Joins two sides by key. A right side that fits is hashed, and the left streams past it. Otherwise both
// are sorted by key, matched, and sorted back into input order. The rows are the same either way.
import { after, type Block, type Blocks, endOf, filterBlock, HeldKey } from '../blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout.ts';
import type { Workspace } from '../workspace.ts';
import { type JoinRules, Pairs } from './pairs.ts';
import { Prober } from './prober.ts';
import { Sorter, sortBlocks } from './sorter.ts';
import { type Run, readRun, removeRun, Spool, writeRun } from './spool.ts';
import { extraOf, Store } from './store.ts';

async function* hashJoin(space: Workspace, table: Store, left: Blocks, pairs: Pairs): AsyncGenerator<Block> {
  const { heap } = space;
  const prober = new Prober(space, table, pairs);
  try {
    for await (const block of left) yield* prober.probe(block);
  } finally {
    prober.free();
  }
  for (const block of pairs.rules.loneRight ? table.rows() : []) {
    for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
      while (heap.get(extraOf(heap, row), L.MATCH_USED) === 0 && !pairs.addLoneRight(row)) yield pairs.out.take();
    }
  }
  yield pairs.out.take();
}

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

/** Takes as many of the rows as fit. A subtraction needs only their keys. */
function build(heap: Heap, table: Store, block: Block, { pairs }: JoinRules): number {
  const { address } = table;
  return pairs
    ? heap.kernel.chainRows(address, block.rows, block.count)
    : heap.kernel.addKeys(address, block.rows, block.count, table.framesFor(block));
}

/** The rows come out with ordinal keys, and in that order within each partition. `right` is read first. */
export async function* joinBlocks(
  space: Workspace,
  memory: number,
  left: Blocks,
  right: Blocks,
  rules: JoinRules,
): AsyncGenerator<Block> {
  const { heap } = space;
  const pairs = new Pairs(heap, rules);
  const table = new Store(heap, (memory * 15) / 16, {
    indexed: true,
    trim: L.TAIL_BYTES,
    extra: rules.pairs ? L.MATCH_BYTES : 0,
  });
  const both = new Sorter(space, (memory * 7) / 16);
  let evicted: Run | undefined;
  try {
    for await (const block of right) {
      const rest = evicted ? block : after(block, build(heap, table, block, rules));
      if (rest.count > 0 && !evicted) {
        // The table's rows take a turn on disk, so that the sorter can have its memory.
        evicted = await writeRun(space, table.rows());
        table.free();
        for (const old of readRun(space, evicted)) await both.add(old);
        removeRun(evicted);
      }
      await both.add(rest);
    }
    if (!evicted) return yield* hashJoin(space, table, left, pairs);
    for await (const block of left) await both.add(block);
    yield* sortBlocks(space, (memory * 7) / 16, matchSorted(space, memory / 16, both, pairs));
  } finally {
    table.free();
    both.free();
    pairs.free();
  }
}

/** Passes on rows with ordinal keys, but holds the lone right rows back until the end. */
export async function* loneRightsLast(space: Workspace, blocks: Blocks, prefix: number): AsyncGenerator<Block> {
  const { heap } = space;
  const held = new Spool(space);
  try {
    for await (const block of blocks) {
      yield filterBlock(heap, block, (row) => {
        const isLoneRight = heap.bytes[heap.get(row, L.ROW_KEY) + prefix + L.TAIL_SIDE] !== 0;
        if (isLoneRight) held.add({ rows: row, count: 1 });
        return !isLoneRight;
      });
    }
    yield* held.blocks();
  } finally {
    held.free();
  }
}
