// The final aggregation. The main thread reduces sorted rows to one frame per group, a batch at a time, and any thread prints a batch.

import { after, BLOCK_ROWS, type Block, type Blocks } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task, Threads } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import type { Aggregation } from './aggregation.ts';

/** The frames of a batch. Their text gets twice as much room, which is nearly always enough to print them in one go. */
const BATCH_BYTES = 256 * KB;
const BATCH_ROWS = 4 * BLOCK_ROWS;

/** Some finished groups, and the room to print them in. */
class Batch {
  readonly frames: Region;
  readonly #heap: Heap;
  readonly #threads: Threads;
  readonly #address: number;
  readonly #rows: number;
  readonly #text: Region;
  #task: Task | undefined;

  constructor({ heap, threads }: Workspace, aggregation: Aggregation) {
    this.#heap = heap;
    this.#threads = threads;
    this.frames = new Region(heap);
    this.#text = new Region(heap, 2 * BATCH_BYTES + aggregation.room);
    this.#rows = heap.allocate(BATCH_ROWS * L.ROW_BYTES);
    this.#address = heap.allocateZeroed(L.PRINT_BYTES);
    heap.set(this.#address, L.PRINT_AGGREGATION, aggregation.address);
    heap.set(this.#address, L.PRINT_ROWS, this.#rows);
    heap.set(this.#address, L.PRINT_ROWS_END, this.#rows + BATCH_ROWS * L.ROW_BYTES);
  }

  /** Starts printing the frames up to `end`. */
  print(end: number): void {
    this.#heap.set(this.#address, L.PRINT_AT, this.frames.at);
    this.#heap.set(this.#address, L.PRINT_END, end);
    this.#submit();
  }

  #submit(): void {
    const heap = this.#heap;
    heap.set(this.#address, L.PRINT_OUT, this.#text.ensure(heap.get(this.#address, L.PRINT_WANTED)));
    heap.set(this.#address, L.PRINT_OUT_END, this.#text.end);
    this.#task = this.#threads.submit('printGroups', this.#address);
  }

  /** The printed rows. After them the batch is free again. */
  async *rows(): AsyncGenerator<Block> {
    const heap = this.#heap;
    for (let task = this.#task; task !== undefined; task = this.#task) {
      this.#task = undefined;
      await this.#threads.finish(task);
      const count = heap.get(this.#address, L.PRINT_COUNT);
      if (count > 0) yield { rows: this.#rows, count };
      if (heap.get(this.#address, L.PRINT_AT) < heap.get(this.#address, L.PRINT_END)) this.#submit();
    }
  }

  free(): void {
    if (this.#task !== undefined) this.#threads.cancel(this.#task);
    this.#heap.free(this.#address, this.#rows);
    this.frames.free();
    this.#text.free();
  }
}

class FinalAggregator {
  readonly #workspace: Workspace;
  readonly #aggregation: Aggregation;
  readonly #address: number;
  /** Oldest first. The last is being filled, and the others are being printed. */
  readonly #batches: Batch[] = [];

  constructor(workspace: Workspace, aggregation: Aggregation) {
    this.#workspace = workspace;
    this.#aggregation = aggregation;
    this.#address = workspace.heap.allocateZeroed(L.FINAL_BYTES);
    workspace.heap.set(this.#address, L.FINAL_AGGREGATION, aggregation.address);
    workspace.heap.set(this.#address, L.FINAL_WANTED, 2 * aggregation.room);
    this.#fill(new Batch(workspace, aggregation));
  }

  /** Moves the open group to the start of a free batch. */
  #fill(batch: Batch): void {
    const { heap } = this.#workspace;
    const open = heap.get(this.#address, L.FINAL_OPEN);
    const at = batch.frames.ensure(BATCH_BYTES + heap.get(this.#address, L.FINAL_WANTED));
    heap.set(this.#address, L.FINAL_TOP, heap.kernel.copy(at, open, heap.get(this.#address, L.FINAL_TOP) - open));
    heap.set(this.#address, L.FINAL_OPEN, at);
    heap.set(this.#address, L.FINAL_END, at + BATCH_BYTES + heap.get(this.#address, L.FINAL_WANTED));
    this.#batches.push(batch);
  }

  #printFilled(): void {
    (this.#batches.at(-1) as Batch).print(this.#workspace.heap.get(this.#address, L.FINAL_OPEN));
  }

  /** Takes rows until a batch is full, and returns the others. */
  take(block: Block): Block {
    return after(block, this.#workspace.heap.kernel.finishGroups(this.#address, block.rows, block.count));
  }

  /** Goes on to another batch. Once every thread has two, that is the oldest, whose rows come out first. */
  async *nextBatch(): AsyncGenerator<Block> {
    this.#printFilled();
    const { heap, threads } = this.#workspace;
    // With long rows, each batch is as large as several of them.
    if (this.#batches.length < (heap.usableShare < 1 ? 1 : 2 * threads.count))
      return this.#fill(new Batch(this.#workspace, this.#aggregation));
    yield* (this.#batches[0] as Batch).rows();
    this.#fill(this.#batches.shift() as Batch);
  }

  async *end(): AsyncGenerator<Block> {
    this.#workspace.heap.kernel.closeLastGroup(this.#address, this.#aggregation.isGlobal);
    this.#printFilled();
    for (const batch of this.#batches) yield* batch.rows();
  }

  free(): void {
    for (const batch of this.#batches) batch.free();
    this.#workspace.heap.free(this.#address);
  }
}

/** Turns the rows of groups and their series, in key order, into one printed row per group, with that group's key. */
export async function* finishGroups(workspace: Workspace, sorted: Blocks, aggregation: Aggregation): AsyncGenerator<Block> {
  const final = new FinalAggregator(workspace, aggregation);
  try {
    for await (const block of sorted) {
      for (let rest = final.take(block); rest.count > 0; rest = final.take(rest)) yield* final.nextBatch();
    }
    yield* final.end();
  } finally {
    final.free();
  }
}
