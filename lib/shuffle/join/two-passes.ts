// Gives a side's rows twice: from its source if that is cheap to read, and else from a copy on disk.
import { type Block, type Blocks, tapped } from '../../kernel/blocks.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import { type Run, removeRun } from '../run.ts';
import { Spool, takeRun } from '../spill-file.ts';
import type { Join, JoinSide, Rereadable } from './rules.ts';

/** Enough for a block to be worth sharing among threads. */
export const BLOCK_CAPACITY = 8192;

export function readBufferSize(memory: number): number {
  return clamp(memory / 64, KB, MB);
}

export interface TwoPasses {
  first(): Blocks;
  /** May be called once the first pass has ended. */
  second(): Blocks;
  free(): void;
}

/** The second pass must have the keys of the first. It leaves out rows that a growing file has gained in between. */
function rereading({ heap }: Workspace, rows: Blocks, source: Rereadable): TwoPasses {
  const [first, second] = [
    { count: 0, checksum: 0 },
    { count: 0, checksum: 0 },
  ];
  function note(pass: typeof first, block: Block): void {
    pass.count += block.count;
    pass.checksum = heap.kernel.checksumKeys(block.rows, block.count, pass.checksum);
  }
  return {
    first: () => tapped(rows, (block) => note(first, block)),
    async *second() {
      for await (const { rows, count } of source.read()) {
        const block = { rows, count: Math.min(count, first.count - second.count) };
        note(second, block);
        yield block;
        if (second.count === first.count) break;
      }
      if (second.count !== first.count || second.checksum !== first.checksum) throw source.changed();
    },
    free() {},
  };
}

function copying({ workspace, memory }: Join, rows: Blocks): TwoPasses {
  let copy: Run | undefined;
  return {
    async *first() {
      const spool = new Spool(workspace);
      try {
        yield* tapped(rows, (block) => spool.add(block));
        copy = spool.detach();
      } finally {
        spool.free();
      }
    },
    second: () => takeRun(workspace, copy as Run, readBufferSize(memory), BLOCK_CAPACITY),
    free: () => copy && removeRun(copy),
  };
}

export function twoPassesOf(join: Join, { rows, source, isPlain }: JoinSide): TwoPasses {
  return source && isPlain ? rereading(join.workspace, rows, source) : copying(join, rows);
}
