// Joins two sides by key. A right side that fits is hashed, and the left streams past it. Otherwise both
// are split by hash, and each pair of pieces is joined in the same way. What splitting does not make small
// enough, such as one huge key, is joined by sorting. The rows are the same every way.
import { after, type Block, type Blocks, endOf, filterBlock } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import { extraOf, RowArena } from '../row-arena.ts';
import { Sorter } from '../sort/sorter.ts';
import { type Run, readRun, removeRun, Spool, writeRun } from '../spill-file.ts';
import { splitByHash } from './hash-partition.ts';
import { type JoinRules, Pairs } from './pairs.ts';
import { Prober } from './prober.ts';
import { sortMergeJoin } from './sort-merge-join.ts';

/** Two splits serve a right side of thousands of times the memory. */
const MOST_SPLITS = 2;
const PIECE_ROWS = 8192;

interface Join {
  workspace: Workspace;
  pairs: Pairs;
  memory: number;
  /** How many times these rows have been split. */
  splits: number;
}

async function* hashJoin(workspace: Workspace, table: RowArena, left: Blocks, pairs: Pairs): AsyncGenerator<Block> {
  const { heap } = workspace;
  const prober = new Prober(workspace, table, pairs);
  try {
    for await (const block of left) yield* prober.probe(block);
  } finally {
    prober.free();
  }
  for (const block of pairs.rules.unmatchedRight ? table.rows() : []) {
    for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
      while (heap.get(extraOf(heap, row), L.MATCH_USED) === 0 && !pairs.addUnmatchedRight(row)) yield pairs.out.take();
    }
  }
  yield pairs.out.take();
}

/** Takes as many of the rows as fit. A subtraction needs only their keys. */
function build(heap: Heap, table: RowArena, block: Block, { pairs }: JoinRules): number {
  const { address } = table;
  return pairs
    ? heap.kernel.chainRows(address, block.rows, block.count)
    : heap.kernel.addKeys(address, block.rows, block.count, table.framesFor(block));
}

/** Reads a run for the last time, in blocks that are worth sharing among threads. */
function* takeRun({ workspace, memory }: Join, run: Run): Generator<Block> {
  yield* readRun(workspace, run, clamp(memory / 64, KB, MB), PIECE_ROWS);
  removeRun(run);
}

async function* graceHashJoin(join: Join, left: Blocks, right: Blocks): AsyncGenerator<Block> {
  const { workspace, pairs, memory, splits } = join;
  const rights = await splitByHash(workspace, memory, right, splits);
  const lefts = await splitByHash(workspace, memory, left, splits);
  // A piece's rows come out in input order, which is the order of their keys unless a partition goes first.
  const isSorted = pairs.rules.prefix === 0;
  const piece = { workspace, pairs, memory: (memory * (isSorted ? 15 : 7)) / 16, splits: splits + 1 };
  const results = new Sorter(workspace, isSorted ? memory : memory / 2);
  try {
    for (const [index, run] of lefts.entries()) {
      const joined = joinSides(piece, takeRun(join, run), takeRun(join, rights[index] as Run));
      if (isSorted) await results.addRun(joined);
      else for await (const block of joined) await results.add(block);
    }
    yield* results.sorted();
  } finally {
    results.free();
  }
}

async function* joinSides(join: Join, left: Blocks, right: Blocks): AsyncGenerator<Block> {
  const { workspace, pairs, memory } = join;
  const table = new RowArena(workspace.heap, (memory * 15) / 16, {
    indexed: true,
    trim: L.ORDINAL_BYTES,
    extra: pairs.rules.pairs ? L.MATCH_BYTES : 0,
  });
  /** Yields nothing if the table takes every row. Otherwise an empty block says so, and all the rows follow. */
  async function* overflow(): AsyncGenerator<Block> {
    let isFull = false;
    for await (const block of right) {
      const rest = isFull ? block : after(block, build(workspace.heap, table, block, pairs.rules));
      if (rest.count > 0 && !isFull) {
        isFull = true;
        // The table's rows take a turn on disk, so that the next stage can have its memory.
        const evicted = await writeRun(workspace, table.rows());
        table.free();
        yield { rows: 0, count: 0 };
        yield* takeRun(join, evicted);
      }
      if (isFull) yield rest;
    }
  }
  const spilled = overflow();
  try {
    const fits = (await spilled.next()).done;
    if (fits) yield* hashJoin(workspace, table, left, pairs);
    else if (join.splits < MOST_SPLITS) yield* graceHashJoin(join, left, spilled);
    else yield* sortMergeJoin(workspace, memory, left, spilled, pairs);
  } finally {
    await spilled.return(undefined);
    table.free();
  }
}

/** The rows come out with ordinal keys, and in that order within each partition. `right` is read first. */
export async function* joinBlocks(
  workspace: Workspace,
  memory: number,
  left: Blocks,
  right: Blocks,
  rules: JoinRules,
): AsyncGenerator<Block> {
  const pairs = new Pairs(workspace.heap, rules);
  try {
    yield* joinSides({ workspace, pairs, memory, splits: 0 }, left, right);
  } finally {
    pairs.free();
  }
}

/** Passes on rows with ordinal keys, but holds the unmatched right rows back until the end. */
export async function* unmatchedRightsLast(workspace: Workspace, blocks: Blocks, prefix: number): AsyncGenerator<Block> {
  const { heap } = workspace;
  const held = new Spool(workspace);
  try {
    for await (const block of blocks) {
      yield filterBlock(heap, block, (row) => {
        const isUnmatchedRight = heap.bytes[heap.get(row, L.ROW_KEY) + prefix + L.ORDINAL_SIDE] !== 0;
        if (isUnmatchedRight) held.add({ rows: row, count: 1 });
        return !isUnmatchedRight;
      });
    }
    yield* held.blocks();
  } finally {
    held.free();
  }
}
