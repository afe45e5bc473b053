// Streams left rows past a join's table. Each block is cut into shares, which the threads take side by side.
import { type Block, endOf } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB } from '../../sizes.ts';
import type { RowArena } from '../row-arena.ts';
import type { Pairs } from './pairs.ts';

/** Enough shares for the workers to go on while the first is written. They come to a block's worth of room or two. */
const SHARES = 4;
const SHARE_ROWS = 8192;
const SHARE_BYTES = 512 * KB;
/** Fewer rows are not worth waking a thread for. */
const LEAST_ROWS = 256;

class Share {
  readonly address: number;
  task: Task | undefined;
  readonly #heap: Heap;
  readonly #out: Region;

  constructor(heap: Heap, table: RowArena, { rules, filler, fillerSize }: Pairs) {
    this.#heap = heap;
    this.#out = new Region(heap, SHARE_BYTES);
    this.address = heap.allocateZeroed(L.PROBE_BYTES);
    const [head, rows] = [heap.allocate(L.ARENA_BYTES), heap.allocate(SHARE_ROWS * L.ROW_BYTES)];
    heap.kernel.copy(head, table.address, L.ARENA_BYTES);
    heap.set(head, L.ARENA_WORK, heap.allocate(L.WORK_BYTES));
    const flags =
      (rules.pairs ? L.JOIN_PAIRS : 0) |
      (rules.matchedLeft ? L.JOIN_MATCHED_LEFT : 0) |
      (rules.unmatchedLeft ? L.JOIN_UNMATCHED_LEFT : 0) |
      (rules.unmatchedRight ? L.JOIN_UNMATCHED_RIGHT : 0) |
      (rules.emptyMatches ? L.JOIN_EMPTY_MATCHES : 0) |
      (rules.json ? L.JOIN_JSON : 0);
    this.#set(L.PROBE_TABLE, head);
    this.#set(L.PROBE_FLAGS, flags);
    this.#set(L.PROBE_PREFIX, rules.prefix);
    this.#set(L.PROBE_FILLER, filler);
    this.#set(L.PROBE_FILLER_SIZE, fillerSize);
    this.#set(L.PROBE_ROWS, rows);
    this.#set(L.PROBE_ROWS_END, rows + SHARE_ROWS * L.ROW_BYTES);
    this.#makeRoom(SHARE_BYTES);
  }

  #get(field: number): number {
    return this.#heap.get(this.address, field);
  }

  #set(field: number, value: number): void {
    this.#heap.set(this.address, field, value);
  }

  #makeRoom(size: number): void {
    this.#set(L.PROBE_OUT, this.#out.ensure(size));
    this.#set(L.PROBE_OUT_END, this.#out.at + size);
  }

  assign(left: Block): void {
    this.#set(L.PROBE_LEFT, left.rows);
    this.#set(L.PROBE_LEFT_END, endOf(left));
  }

  /** What its task made, and then whatever that had no room for. */
  *blocks(): Generator<Block> {
    while (true) {
      yield { rows: this.#get(L.PROBE_ROWS), count: this.#get(L.PROBE_COUNT) };
      if (this.#get(L.PROBE_LEFT) === this.#get(L.PROBE_LEFT_END)) return;
      this.#makeRoom(Math.max(this.#get(L.PROBE_NEEDED), SHARE_BYTES));
      this.#heap.kernel.probeRows(this.address);
    }
  }

  free(): void {
    const head = this.#get(L.PROBE_TABLE);
    this.#heap.free(this.#heap.get(head, L.ARENA_WORK), head, this.#get(L.PROBE_ROWS), this.address);
    this.#out.free();
  }
}

export class Prober {
  readonly #workspace: Workspace;
  readonly #shares: Share[] = [];
  readonly #newShare: () => Share;

  /** The table must have all its rows. */
  constructor(workspace: Workspace, table: RowArena, pairs: Pairs) {
    this.#workspace = workspace;
    this.#newShare = () => new Share(workspace.heap, table, pairs);
  }

  /** Yields the joined rows in the order of the left ones. */
  async *probe({ rows, count }: Block): AsyncGenerator<Block> {
    const { threads } = this.#workspace;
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
        for (const block of share.blocks()) {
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
