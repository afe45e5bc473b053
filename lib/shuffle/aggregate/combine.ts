// Hash aggregation. Keys are shared out by hash among as many tables as there are threads, so that all threads can fill them at
// once. When one table is full, all are spilled as sorted runs, again at once, and start anew.
import { type Block, type Blocks, endOf } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, MB } from '../../sizes.ts';
import { RowArena } from '../row-arena.ts';
import { ARENAS_SHARE, Sorter } from '../sort/sorter.ts';
import type { Aggregation } from './aggregation.ts';

/** Smaller tables would make many short runs. */
const SMALLEST_TABLE = 8 * MB;
/** Fewer rows than this take less time than waking a thread. */
const WORTH_TASKS = 512;

class HashAggregator {
  readonly #workspace: Workspace;
  readonly #memory: number;
  readonly #aggregation: Aggregation;
  readonly #sorter: Sorter;
  /** For each table, the arguments of its task. */
  readonly #calls: number;
  readonly #tables: RowArena[] = [];
  readonly #tasks: Task[] = [];

  constructor(workspace: Workspace, memory: number, aggregation: Aggregation) {
    this.#workspace = workspace;
    this.#memory = memory;
    this.#aggregation = aggregation;
    this.#sorter = new Sorter(workspace, memory);
    this.#calls = workspace.heap.allocate(workspace.threads.count * L.COMBINE_BYTES);
  }

  #callOf(index: number): number {
    return this.#calls + index * L.COMBINE_BYTES;
  }

  #openTables(count: number, expectedKeys: number): void {
    const { heap } = this.#workspace;
    for (let index = 0; index < count; index++) {
      const table = new RowArena(heap, (this.#memory * ARENAS_SHARE) / count, { sortable: true, indexed: true });
      this.#tables.push(table);
      table.clear(expectedKeys);
      heap.set(this.#callOf(index), L.COMBINE_AGGREGATION, this.#aggregation.address);
      heap.set(this.#callOf(index), L.COMBINE_TABLE, table.address);
      heap.set(this.#callOf(index), L.COMBINE_INDEX, index);
      heap.set(this.#callOf(index), L.COMBINE_TABLE_COUNT, count);
    }
  }

  /** Lets each table take its rows, for as long as it has room. */
  async #combine(inParallel: boolean): Promise<void> {
    const { heap, threads } = this.#workspace;
    this.#tables.forEach((table, index) => {
      table.fitToHeap();
      if (inParallel) this.#tasks.push(threads.submit('combineRows', this.#callOf(index)));
      else heap.kernel.combineRows(this.#callOf(index));
    });
    // Workers take the oldest task first.
    while (this.#tasks.length > 0) await threads.finish(this.#tasks.pop() as Task);
  }

  #handOverTables(): void {
    for (const table of this.#tables.splice(0)) {
      if (table.count > 0) this.#sorter.addArena(table);
      else table.free();
    }
  }

  async #spill(): Promise<void> {
    const counts = this.#tables.map(({ count }) => count);
    this.#handOverTables();
    await this.#sorter.spill();
    this.#openTables(counts.length, Math.min(...counts));
  }

  async add(block: Block): Promise<void> {
    const { heap, threads } = this.#workspace;
    if (this.#tables.length === 0)
      this.#openTables(threads.started ? clamp(this.#memory / SMALLEST_TABLE, 1, threads.count) : 1, 0);
    const nextRowOf = (index: number): number => heap.get(this.#callOf(index), L.COMBINE_ROW);
    for (const index of this.#tables.keys()) {
      heap.set(this.#callOf(index), L.COMBINE_ROW, block.rows);
      heap.set(this.#callOf(index), L.COMBINE_END, endOf(block));
    }
    while (true) {
      await this.#combine(this.#tables.length > 1 && block.count >= WORTH_TASKS);
      const stopped = this.#tables.findIndex((_, index) => nextRowOf(index) < endOf(block));
      const table = this.#tables[stopped];
      if (!table) return;
      if (table.count === 0) table.enlargeFor(nextRowOf(stopped));
      else await this.#spill();
    }
  }

  /** Ends the input. */
  sorted(): AsyncGenerator<Block> {
    this.#handOverTables();
    return this.#sorter.sorted();
  }

  free(): void {
    for (const task of this.#tasks) this.#workspace.threads.cancel(task);
    for (const table of this.#tables) table.free();
    this.#sorter.free();
    this.#workspace.heap.free(this.#calls);
  }
}

/** Gives the rows in key order, with those of one key merged as far as the memory allows. The rest are in the order they came. */
export async function* combineBlocks(
  workspace: Workspace,
  memory: number,
  blocks: Blocks,
  aggregation: Aggregation,
): AsyncGenerator<Block> {
  const aggregator = new HashAggregator(workspace, memory, aggregation);
  try {
    for await (const block of blocks) await aggregator.add(block);
    yield* aggregator.sorted();
  } finally {
    aggregator.free();
  }
}
