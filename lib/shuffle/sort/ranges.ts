// Range partitions. The bounds are exact quantiles, so they depend on the rows alone.
import { type Block, type Blocks, endOf, HeldKey } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { RangeCutter } from '../../keys/partitioners.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { Sorter } from './sorter.ts';

/** Every bound is held in memory and in the manifest, so keys longer than this are not used as they are. */
const LONG_KEY = 32;

/** Bytes that sort no lower than `last`, and before `next`. */
function boundBetween(last: Buffer, next: Buffer): Buffer {
  if (last.length <= LONG_KEY) return last;
  const size = last.findIndex((byte, index) => byte !== next[index]) + 1;
  return size > 0 && size < next.length ? next.subarray(0, size) : last;
}

/** Numbers sorted rows by range, in the gap at the start of their keys, and adds each bound to `bounds` in hex. */
export async function* cutRanges(heap: Heap, sorted: Blocks, cutter: RangeCutter, bounds: string[]): AsyncGenerator<Block> {
  const last = new HeldKey(heap);
  try {
    for await (const block of sorted) {
      for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
        const key = heap.get(row, L.ROW_KEY) + L.PARTITION_BYTES;
        const size = heap.get(row, L.ROW_KEY_SIZE) - L.PARTITION_BYTES;
        if (cutter.isFull && !last.matches(key, size)) {
          bounds.push(boundBetween(heap.slice(last.at, last.size), heap.slice(key, size)).toString('hex'));
          cutter.cut();
        }
        cutter.take();
        if (cutter.isFull) last.hold(key, size);
        heap.view.setInt32(key - L.PARTITION_BYTES, cutter.partition);
      }
      yield block;
    }
  } finally {
    last.free();
  }
}

/** Sorts rows whose keys start with a gap, and cuts them into even ranges. */
export async function* sortIntoRanges(
  workspace: Workspace,
  memory: number,
  blocks: Blocks,
  partitions: number,
  bounds: string[],
): AsyncGenerator<Block> {
  const sorter = new Sorter(workspace, memory);
  try {
    for await (const block of blocks) await sorter.add(block);
    yield* cutRanges(workspace.heap, sorter.sorted(), new RangeCutter(sorter.count, partitions), bounds);
  } finally {
    sorter.free();
  }
}

/** Returns what numbers a block's rows by range, from the bytes that their program set aside. */
export function rangeAssigner(heap: Heap, bounds: readonly string[]): (block: Block) => void {
  const rows = heap.allocate(bounds.length * L.ROW_BYTES);
  let at = heap.allocate(bounds.reduce((size, bound) => size + bound.length, 0));
  bounds.forEach((bound, index) => {
    heap.set(rows + index * L.ROW_BYTES, L.ROW_KEY, at);
    heap.set(rows + index * L.ROW_BYTES, L.ROW_KEY_SIZE, bound.length / 2);
    at = heap.write(at, Buffer.from(bound, 'hex'));
  });
  return (block) => heap.kernel.assignRanges(block.rows, block.count, rows, bounds.length);
}
