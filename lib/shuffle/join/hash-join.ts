// Joins two sides by key. A right side that fits is hashed, and the left streams past it. Otherwise both are split into
// pieces, and a piece that is still too large is joined in the same way. What splitting does not make small enough, such
// as one huge key, is joined by sorting. The rows are the same every way.
import { after, type Block, type Blocks } from '../../kernel/blocks.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import type { RowArena } from '../row-arena.ts';
import { Spool, takeRun, writeRun } from '../spill-file.ts';
import { graceJoin } from './grace-join.ts';
import { emptyPieces, MOST_PIECES, type Piece, splitByHash } from './hash-partition.ts';
import { KeyFilter } from './key-filter.ts';
import { Probe } from './probe.ts';
import { Prober } from './prober.ts';
import { type Join, type JoinRules, type JoinSide, withoutUnmatchedRights } from './rules.ts';
import { sortMergeJoin } from './sort-merge-join.ts';
import { addToTable, newTable } from './table.ts';
import { readBufferSize } from './two-passes.ts';

/** Two splits serve a right side of thousands of times the memory. */
const MOST_SPLITS = 2;
/** A table leaves this share of the memory for the buffers that its rows would be spilled through. */
const SPARE_SHARE = 1 / 16;
/** With less than this per piece, a split spends its time opening files. */
const LEAST_BUFFER = 4 * KB;
/** A piece of this size is joined in the cache. */
const GOOD_PIECE = 2 * MB;
/** For a right side of unknown size. */
const USUAL_PIECES = 128;

/** The right rows that a full table holds, and all those that came after them. */
interface Overflow {
  table?: RowArena;
  rest: Blocks;
}

async function* probeTable({ workspace, rules }: Join, table: RowArena, left: Blocks): AsyncGenerator<Block> {
  const { heap } = workspace;
  const prober = new Prober(workspace, rules, table);
  const unmatched = rules.unmatchedRight ? Probe.ofUnmatched(heap, rules, table.address) : undefined;
  try {
    for await (const block of left) yield* prober.probe(block);
    for (const block of unmatched?.run(heap.kernel.listUnmatched) ?? []) {
      yield block;
      await workspace.yieldAndCheckAbort();
    }
  } finally {
    prober.free();
    unmatched?.free();
  }
}

/** Fills the table. If that takes every row, it yields nothing. Otherwise an empty block says so, and the rest follow. */
async function* build({ workspace, rules }: Join, table: RowArena, right: Blocks): AsyncGenerator<Block> {
  let isFull = false;
  for await (const block of right) {
    const rest = isFull ? block : after(block, addToTable(workspace.heap, table, block, rules));
    if (rest.count > 0 && !isFull) {
      isFull = true;
      yield { rows: 0, count: 0 };
    }
    if (isFull) yield rest;
  }
}

async function splitRight(
  { workspace, memory, splits }: Join,
  { bytes, isPlain }: JoinSide,
  overflow: Overflow,
): Promise<Piece[]> {
  const forSize = Math.ceil((bytes ?? 0) / Math.min(GOOD_PIECE, memory / 4));
  const most = Math.min((memory * SPARE_SHARE) / LEAST_BUFFER, MOST_PIECES);
  const pieces = emptyPieces(workspace, clamp(isPlain ? forSize : Math.max(forSize, USUAL_PIECES), 2, Math.max(most, 2)));
  if (overflow.table) await splitByHash(workspace, memory * SPARE_SHARE, overflow.table.rows(), pieces, splits);
  overflow.table?.free();
  await splitByHash(workspace, memory / 2, overflow.rest, pieces, splits);
  return pieces;
}

/** The table's rows take a turn on disk, so that a sorter can have its memory. */
async function evict({ workspace, memory }: Join, { table, rest }: Overflow): Promise<Blocks> {
  const run = await writeRun(workspace, table?.rows() ?? []);
  table?.free();
  return (async function* () {
    yield* takeRun(workspace, run, readBufferSize(memory));
    yield* rest;
  })();
}

async function* joinOnDisk(join: Join, left: JoinSide, right: JoinSide, overflow: Overflow): AsyncGenerator<Block> {
  if (join.splits < MOST_SPLITS) yield* graceJoin(join, left, await splitRight(join, right, overflow), joinSides);
  else yield* sortMergeJoin(join, left.rows, await evict(join, overflow));
}

async function* joinInMemoryIfFits(join: Join, left: JoinSide, right: JoinSide): AsyncGenerator<Block> {
  const table = newTable(join.workspace.heap, join.memory * (1 - SPARE_SHARE), join.rules);
  const rest = build(join, table, right.rows);
  try {
    const fits = (await rest.next()).done;
    yield* fits ? probeTable(join, table, left.rows) : joinOnDisk(join, left, right, { table, rest });
  } finally {
    await rest.return(undefined);
    table.free();
  }
}

async function* joinSides(join: Join, left: JoinSide, right: JoinSide): AsyncGenerator<Block> {
  const filter = KeyFilter.of(join, left, right);
  try {
    if (filter) {
      const sides = [
        { ...left, rows: filter.checked(left.rows) },
        { ...right, rows: filter.filtered(right) },
      ] as const;
      yield* joinInMemoryIfFits({ ...join, memory: join.memory - filter.size }, ...sides);
    } else if (join.rules.pairs && right.isPlain && (right.bytes ?? 0) > join.memory * (1 - SPARE_SHARE)) {
      yield* joinOnDisk(join, left, right, { rest: right.rows });
    } else {
      yield* joinInMemoryIfFits(join, left, right);
    }
  } finally {
    filter?.free();
  }
}

/** The rows come out with ordinal keys, and in that order within each partition. `right.rows` is read first. */
export function joinBlocks(workspace: Workspace, memory: number, left: JoinSide, right: JoinSide, rules: JoinRules): Blocks {
  return joinSides({ workspace, rules, memory, splits: 0 }, left, right);
}

/** Passes on rows with ordinal keys, but holds the unmatched right rows back until the end. */
export async function* unmatchedRightsLast(workspace: Workspace, blocks: Blocks): AsyncGenerator<Block> {
  const held = new Spool(workspace);
  try {
    for await (const block of blocks) yield withoutUnmatchedRights(workspace.heap, block, held);
    yield* held.blocks();
  } finally {
    held.free();
  }
}
