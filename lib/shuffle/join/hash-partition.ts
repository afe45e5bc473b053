// Splits a join's side into files by the hash of each key, less its ordinal.
import type { Blocks } from '../../kernel/blocks.ts';
import { Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB } from '../../sizes.ts';
import { type Run, SPILL_BUFFER, Spool } from '../spill-file.ts';

const MOST_PIECES = 64;
/** With less than this per piece, a split spends its time opening files. */
const LEAST_BUFFER = 32 * KB;

/** Rows keep their order. Equal keys get the same piece, given the same `memory` and `seed`. */
export async function splitByHash(workspace: Workspace, memory: number, blocks: Blocks, seed: number): Promise<Run[]> {
  const { heap } = workspace;
  const count = clamp(memory / 2 / LEAST_BUFFER, 2, MOST_PIECES);
  const pieces = Array.from({ length: count }, () => new Spool(workspace, clamp(memory / 2 / count, KB, SPILL_BUFFER)));
  const grouped = new Region(heap);
  const ends = heap.allocate(4 * count);
  try {
    for await (const block of blocks) {
      let rows = grouped.ensure(block.count * (L.ROW_BYTES + 1));
      heap.kernel.groupRows(block.rows, block.count, seed, count, rows, ends);
      pieces.forEach((piece, index) => {
        const end = heap.get(ends, 4 * index);
        piece.add({ rows, count: (end - rows) / L.ROW_BYTES });
        rows = end;
      });
      await workspace.yieldAndCheckAbort();
    }
    return pieces.map((piece) => piece.detach());
  } finally {
    for (const piece of pieces) piece.free();
    grouped.free();
    heap.free(ends);
  }
}
