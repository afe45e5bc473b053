// Streams left rows past a join's table. Each block is cut into shares, which the threads take side by side.
import type { Block } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp } from '../../sizes.ts';
import type { RowArena } from '../row-arena.ts';
import { Probe } from './probe.ts';
import type { JoinRules } from './rules.ts';

/** Enough shares for the workers to go on while the first is written. They come to a block's worth of room or two. */
const SHARES = 4;
/** Fewer rows are not worth waking a thread for. */
const LEAST_ROWS = 256;

/** A probe with its own copy of the table's head, since that names the room in which a lookup works. */
class Share extends Probe {
  task: Task | undefined;
  readonly #heap: Heap;

  constructor(heap: Heap, rules: JoinRules, table: RowArena) {
    const head = heap.allocate(L.ARENA_BYTES);
    heap.kernel.copy(head, table.address, L.ARENA_BYTES);
    heap.set(head, L.ARENA_WORK, heap.allocate(L.WORK_BYTES));
    super(heap, rules, head);
    this.#heap = heap;
  }

  override free(): void {
    const head = this.get(L.PROBE_TABLE);
    this.#heap.free(this.#heap.get(head, L.ARENA_WORK), head);
    super.free();
  }
}

export class Prober {
  readonly #workspace: Workspace;
  readonly #shares: Share[] = [];
  readonly #newShare: () => Share;

  /** The table must have all its rows. */
  constructor(workspace: Workspace, rules: JoinRules, table: RowArena) {
    this.#workspace = workspace;
    this.#newShare = () => new Share(workspace.heap, rules, table);
  }

  /** Yields the joined rows in the order of the left ones. */
  async *probe({ rows, count }: Block): AsyncGenerator<Block> {
    const { heap, threads } = this.#workspace;
    const wanted = threads.count > 1 && threads.started ? clamp(count / LEAST_ROWS, 1, SHARES) : 1;
    while (this.#shares.length < wanted) this.#shares.push(this.#newShare());
    const shares = this.#shares.slice(0, wanted);
    const startOf = (index: number): number => Math.floor((count * index) / wanted);
    try {
      shares.forEach((share, index) => {
        share.assign({ rows: rows + startOf(index) * L.ROW_BYTES, count: startOf(index + 1) - startOf(index) });
        share.task = threads.submit('probeRows', share.address);
      });
      for (const share of shares) {
        const task = share.task as Task;
        share.task = undefined;
        await threads.finish(task);
        for (const block of share.blocks(heap.kernel.probeRows)) {
          yield block;
          await this.#workspace.yieldAndCheckAbort();
        }
      }
    } finally {
      for (const { task } of shares) if (task !== undefined) threads.cancel(task);
    }
  }

  free(): void {
    for (const share of this.#shares.splice(0)) share.free();
  }
}
