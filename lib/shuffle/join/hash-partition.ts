// Splits a join's side into runs by the hash of each key, less its ordinal.
import type { Blocks } from '../../kernel/blocks.ts';
import { Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB } from '../../sizes.ts';
import { newRun, type Run } from '../run.ts';
import { SPILL_BUFFER, Spool } from '../spill-file.ts';
import { WriteQueue } from '../write-queue.ts';

/** The kernel notes a row's piece in one byte. */
export const MOST_PIECES = 256;
const PENDING_WRITES = 8;

export interface Piece {
  run: Run;
  count: number;
}

export function emptyPieces(workspace: Workspace, count: number): Piece[] {
  return Array.from({ length: count }, () => ({ run: newRun(workspace), count: 0 }));
}

/** Adds rows to the pieces, in their order. Equal keys get the same piece, given as many pieces and the same `seed`. */
export async function splitByHash(
  workspace: Workspace,
  memory: number,
  blocks: Blocks,
  pieces: Piece[],
  seed: number,
): Promise<void> {
  const { heap } = workspace;
  const bufferSize = clamp(memory / pieces.length, KB, SPILL_BUFFER);
  const queue = new WriteQueue(workspace, bufferSize, PENDING_WRITES);
  const spools = pieces.map(({ run }) => new Spool(workspace, bufferSize, { run, queue }));
  const grouped = new Region(heap);
  const ends = heap.allocate(4 * pieces.length);
  try {
    for await (const block of blocks) {
      let rows = grouped.ensure(block.count * (L.ROW_BYTES + 1));
      heap.kernel.groupRows(block.rows, block.count, seed, pieces.length, rows, ends);
      spools.forEach((spool, index) => {
        const end = heap.get(ends, 4 * index);
        if (end > rows) spool.add({ rows, count: (end - rows) / L.ROW_BYTES });
        rows = end;
      });
      await workspace.yieldAndCheckAbort();
    }
    spools.forEach((spool, index) => {
      (pieces[index] as Piece).count += spool.count;
      spool.detach();
    });
  } finally {
    for (const spool of spools) spool.free();
    grouped.free();
    heap.free(ends);
  }
}
