// A Grace hash join that keeps the left's order, and spills no left row to do so.
//
// 1. The right rows are split into pieces by the hash of their keys.
// 2. The left's keys are split in the same way, each with its ordinal. A key that repeats the one before it is left out.
// 3. Each piece is joined. That gives a run of matches, each an ordinal and the right's cells, in the order of the left.
// 4. The left is read again. A row's key names its piece, and its matches are the next in that piece's run.
import type { Block, Blocks } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { newRun, type Run, removeRun } from '../run.ts';
import { mergeRuns } from '../sort/merge-runs.ts';
import { sortBlocks } from '../sort/sorter.ts';
import { readRun, SPILL_BUFFER, Spool, takeRun, writeRun } from '../spill-file.ts';
import { attachMatches } from './attach.ts';
import { emptyPieces, type Piece, splitByHash } from './hash-partition.ts';
import { LastKey } from './last-key.ts';
import { joinSmallPieces, type PiecePair } from './piece-tasks.ts';
import { type Join, type JoinFunction, type JoinSide, matchesOnly, withoutUnmatchedRights } from './rules.ts';
import { BLOCK_CAPACITY, readBufferSize, twoPassesOf } from './two-passes.ts';

async function* keyChanges(heap: Heap, blocks: Blocks): AsyncGenerator<Block> {
  const last = new LastKey(heap);
  const keys = new Region(heap);
  try {
    for await (const block of blocks) {
      if (block.count === 0) continue;
      const rows = keys.ensure(block.count * L.ROW_BYTES);
      yield { rows, count: heap.kernel.listKeyChanges(block.rows, block.count, last.row, rows) };
      last.hold(block);
    }
  } finally {
    last.free();
    keys.free();
  }
}

/** Joins a piece with all the memory, as a join of its own. */
async function joinLargePiece(join: Join, pair: PiecePair, joinSides: JoinFunction): Promise<void> {
  const { workspace, rules, memory, splits } = join;
  const bufferSize = readBufferSize(memory);
  const [keys, right] = [pair.keys.run, pair.right.run];
  const read = (): Blocks => readRun(workspace, keys, bufferSize, BLOCK_CAPACITY);
  const changed = (): Error => workspace.spillError({ message: 'a spill file was changed' });
  const joined = joinSides(
    { workspace, rules: matchesOnly(rules), memory: (memory * 15) / 16, splits: splits + 1 },
    { rows: read(), bytes: keys.size, isPlain: true, source: { read, changed } },
    { rows: takeRun(workspace, right, bufferSize, BLOCK_CAPACITY), bytes: right.size, isPlain: true },
  );
  const [matches, unmatched] = [pair.matches, pair.unmatched].map((run) => new Spool(workspace, SPILL_BUFFER, { run })) as [
    Spool,
    Spool,
  ];
  try {
    for await (const block of joined)
      matches.add(rules.unmatchedRight ? withoutUnmatchedRights(workspace.heap, block, unmatched) : block);
    matches.detach();
    unmatched.detach();
    removeRun(keys);
  } finally {
    matches.free();
    unmatched.free();
  }
}

/** The runs of matches, or one run of them all if their rows are too long to have one of each in memory. */
async function readableAtOnce({ workspace, memory }: Join, runs: Run[]): Promise<Run[]> {
  const needed = runs.reduce((sum, { largest = 0 }) => sum + largest, 0);
  const room = workspace.heap.usable(memory);
  return needed <= room / 2 ? runs : [await writeRun(workspace, mergeRuns(workspace, room / 2, runs))];
}

/** A piece's unmatched rows are in input order, which is the order of their keys unless a partition goes first. */
function inKeyOrder({ workspace, rules, memory }: Join, runs: Run[]): Blocks {
  function* rows(): Generator<Block> {
    for (const run of runs) yield* takeRun(workspace, run, readBufferSize(memory));
  }
  return rules.prefix === 0
    ? mergeRuns(workspace, workspace.heap.usable(memory), runs)
    : sortBlocks(workspace, (memory * 15) / 16, rows());
}

/** Steps 2 to 4, given the right's pieces. `joinSides` joins a piece that is too large for a task. */
export async function* graceJoin(join: Join, left: JoinSide, rights: Piece[], joinSides: JoinFunction): AsyncGenerator<Block> {
  const { workspace, rules, memory, splits } = join;
  const passes = twoPassesOf(join, left);
  const keys = emptyPieces(workspace, rights.length);
  const pairs = rights.map((right, index) => ({
    right,
    keys: keys[index] as Piece,
    matches: newRun(workspace),
    unmatched: newRun(workspace),
  }));
  try {
    await splitByHash(workspace, memory / 2, keyChanges(workspace.heap, passes.first()), keys, splits);
    for (const pair of await joinSmallPieces(join, pairs)) await joinLargePiece(join, pair, joinSides);
    const matches = pairs.map((pair) => pair.matches);
    yield* attachMatches(join, passes.second(), await readableAtOnce(join, matches));
    const unmatched = pairs.map((pair) => pair.unmatched);
    if (rules.unmatchedRight) yield* inKeyOrder(join, unmatched);
  } finally {
    passes.free();
  }
}
