// The hash table of a join's right rows.
import type { Block } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { RowArena } from '../row-arena.ts';
import type { JoinRules } from './rules.ts';

export function newTable(heap: Heap, size: number, { pairs }: JoinRules): RowArena {
  return new RowArena(heap, size, { indexed: true, trim: L.ORDINAL_BYTES, extra: pairs ? L.MATCH_BYTES : 0 });
}

/** Takes as many of the rows as fit, and returns their number. A join that makes no pairs needs only their keys. */
export function addToTable(heap: Heap, table: RowArena, block: Block, { pairs }: JoinRules): number {
  table.fitToHeap();
  return (pairs ? heap.kernel.chainRows : heap.kernel.addKeys)(table.address, block.rows, block.count);
}
