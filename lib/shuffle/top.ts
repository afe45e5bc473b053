// The first rows of each group in key order. A group is the rows whose keys start with the same columns.
import {
  after,
  type Block,
  type Blocks,
  endOf,
  filterBlock,
  HeldKey,
  keyAt,
  keySize,
  nextRow,
  valueSize,
} from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { MB } from '../sizes.ts';
import { Sorter, sortBlocks } from './sort/sorter.ts';

export interface TopRules {
  /** How many rows of each group are wanted. */
  limit: number;
  /** How many columns of the key make the group. */
  columns: number;
}

/** A batch of this size is sorted near the cache. */
const BATCH_BYTES = 16 * MB;
const PIECE_ROWS = 512;
/** What a sorter takes for a row besides its bytes. */
const ROW_OVERHEAD = 48;
/** With one group, a batch of this many rows beyond twice the limit is enough to set the next cut-off. */
const CUTOFF_ROWS = 4096;

/** `onFull` hears of each row that is the last one wanted of its group. */
async function* firstOfGroups(
  heap: Heap,
  sorted: Blocks,
  { limit, columns }: TopRules,
  onFull?: (row: number) => void,
): AsyncGenerator<Block> {
  const group = new HeldKey(heap);
  let rank = 0;
  function isWanted(row: number): boolean {
    const key = keyAt(heap, row);
    const size = heap.kernel.prefixSize(key, columns, 0);
    if (!group.matches(key, size)) {
      group.hold(key, size);
      rank = 0;
    }
    if (++rank === limit) onFull?.(row);
    return rank <= limit;
  }
  try {
    for await (const block of sorted) {
      yield filterBlock(heap, block, isWanted);
      if (columns === 0 && rank >= limit) return;
    }
  } finally {
    group.free();
  }
}

/** A block from a scan may be larger than a batch. */
async function* inPieces(blocks: Blocks): AsyncGenerator<Block> {
  for await (const block of blocks)
    for (let rest = block; rest.count > 0; rest = after(rest, PIECE_ROWS))
      yield { ...rest, count: Math.min(rest.count, PIECE_ROWS) };
}

function sizeOf(heap: Heap, block: Block): number {
  let size = block.count * ROW_OVERHEAD;
  for (let row = block.rows; row < endOf(block); row = nextRow(row)) size += keySize(heap, row) + valueSize(heap, row);
  return size;
}

/**
 * Drops rows that cannot be among the first, without spilling: each batch is sorted, and only its own first rows go on.
 * With one group, the last of those is a cut-off for all later rows. Once a batch keeps most of its rows, the rest pass as they are.
 */
export async function* topCandidates(
  workspace: Workspace,
  memory: number,
  blocks: Blocks,
  rules: TopRules,
): AsyncGenerator<Block> {
  const { heap } = workspace;
  const cutoff = new HeldKey(heap);
  const setCutoff = rules.columns === 0 ? (row: number): void => cutoff.hold(keyAt(heap, row), keySize(heap, row)) : undefined;
  const isBelowCutoff = (row: number): boolean =>
    heap.kernel.compare(keyAt(heap, row), keySize(heap, row), cutoff.at, cutoff.size) < 0;
  const mostRows = setCutoff ? 2 * rules.limit + CUTOFF_ROWS : Infinity;
  let batch: Sorter | undefined = new Sorter(workspace, memory);
  let size = 0;
  try {
    for await (const block of inPieces(blocks)) {
      const rows = cutoff.size < 0 ? block : filterBlock(heap, block, isBelowCutoff);
      if (!batch) {
        yield rows;
        continue;
      }
      size += sizeOf(heap, rows);
      await batch.add(rows);
      if (size < Math.min(BATCH_BYTES, memory / 2) && batch.count < mostRows) continue;
      let kept = 0;
      for await (const first of firstOfGroups(heap, batch.sorted(), rules, setCutoff)) {
        kept += first.count;
        yield first;
      }
      batch.free();
      batch = kept * 2 <= batch.count ? new Sorter(workspace, memory) : undefined;
      size = 0;
    }
    if (batch) yield* firstOfGroups(heap, batch.sorted(), rules);
  } finally {
    batch?.free();
    cutoff.free();
  }
}

/** The first rows of each group, in key order. Of rows with equal keys, the earlier comes first. */
export function topBlocks(workspace: Workspace, memory: number, blocks: Blocks, rules: TopRules): Blocks {
  const candidates = topCandidates(workspace, memory / 4, blocks, rules);
  return firstOfGroups(workspace.heap, sortBlocks(workspace, (memory * 3) / 4, candidates), rules);
}
