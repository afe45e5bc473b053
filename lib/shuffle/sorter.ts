// The external sorter: stable, by key bytes, in a fixed amount of memory.
//
// Rows fill one store after another, and any free thread sorts a full one. While all the stores fit they
// stay in memory. After that each is spilled as a sorted run, and filled again. The end is one merge of
// runs and stores, after as many merges of runs alone as it takes to give each a buffer.
import fs from 'node:fs';
import { after, type Block, type Blocks, endOf, tapped } from '../blocks.ts';
import * as L from '../kernel/layout.ts';
import type { Task } from '../kernel/threads.ts';
import { clamp, KB, MB } from '../sizes.ts';
import type { Workspace } from '../workspace.ts';
import { mergeBlocks, type RowOrder } from './merge.ts';
import { type Run, readRun, removeRun, SPILL_BUFFER, SPILL_MODE, writeRun } from './spool.ts';
import { Store } from './store.ts';

/** A smaller store sorts faster, being nearer the cache, and makes more runs to merge. */
const STORE_SIZE = 32 * MB;
/** Each store that is being spilled holds a file open. */
const MAX_STORES = 12;
/** A combiner's first table does little if this share of its rows are left. */
const FEW_COMBINED = 3 / 4;
const MAX_FAN_IN = 256;
/** With less than this per run, a merge spends its time opening files. */
const LEAST_BUFFER = 16 * KB;

export interface SorterOptions {
  /** The plan by which rows of one key are combined while they are in memory. Runs may still repeat a key. */
  combine?: number;
  /** The order of the runs given to `addRun`, if it is not by key. */
  order?: RowOrder;
}

interface Busy {
  store: Store;
  task?: Task;
  /** Where it is being spilled to. */
  spill?: { run: Run; fd: number };
}

export class Sorter {
  count = 0;
  readonly #space: Workspace;
  readonly #memory: number;
  readonly #options: SorterOptions;
  #storeCount: number;
  /** The stores before the one being filled, oldest first. */
  readonly #busy: Busy[] = [];
  readonly #runs: Run[] = [];
  #filling: Store | undefined;
  #largestRow = 0;

  constructor(space: Workspace, memory: number, options: SorterOptions = {}) {
    this.#space = space;
    this.#memory = memory;
    this.#options = options;
    // The more keys one table holds, the more rows it combines.
    this.#storeCount = options.combine ? 1 : this.#storesForSpeed();
  }

  #storesForSpeed(): number {
    const { count } = this.#space.threads;
    return clamp(Math.ceil(this.#memory / STORE_SIZE), count > 1 && this.#memory > STORE_SIZE ? count + 1 : 1, MAX_STORES);
  }

  /** An eighth of the memory is kept for the buffers of the merge. */
  #newStore(): Store {
    const size = (this.#memory * 7) / 8 / this.#storeCount;
    return new Store(this.#space.heap, size, { sortable: true, indexed: this.#options.combine !== undefined });
  }

  #measure(block: Block): void {
    const { heap } = this.#space;
    let largest = this.#largestRow;
    for (let row = block.rows, end = endOf(block); row < end; row += L.ROW_BYTES) {
      largest = Math.max(largest, heap.get(row, L.ROW_KEY_SIZE) + heap.get(row, L.ROW_VALUE_SIZE));
    }
    this.#largestRow = largest;
    this.count += block.count;
  }

  async add(block: Block): Promise<void> {
    const { kernel } = this.#space.heap;
    const { combine } = this.#options;
    this.count += block.count;
    for (let rest = block; rest.count > 0; ) {
      this.#filling ??= this.#newStore();
      const { address } = this.#filling;
      rest = after(
        rest,
        combine ? kernel.combineRows(combine, address, rest.rows, rest.count) : kernel.appendRows(address, rest.rows, rest.count),
      );
      this.#largestRow = Math.max(this.#largestRow, this.#filling.get(L.STORE_LARGEST));
      if (rest.count === 0) break;
      if (this.#filling.count === 0) this.#filling.enlargeFor(rest.rows);
      else await this.#rotate(this.#filling);
    }
  }

  /** Adds rows that are already in order, straight to a run. Not for use together with `add`. */
  async addRun(blocks: Blocks): Promise<void> {
    this.#runs.push(
      await writeRun(
        this.#space,
        tapped(blocks, (block) => this.#measure(block)),
      ),
    );
  }

  async #rotate(full: Store): Promise<void> {
    const busy: Busy = { store: full };
    this.#busy.push(busy);
    this.#filling = undefined;
    if (this.#busy.length < this.#storeCount) {
      busy.task = this.#space.threads.submit('sortStore', full.address);
      return;
    }
    this.#spillAll();
    const oldest = this.#busy[0] as Busy;
    await this.#finish(oldest);
    this.#busy.shift();
    // One large table that combines few rows is not worth having the other threads wait for it.
    const combinesFew = this.#runs.length === 1 && full.count > this.count * FEW_COMBINED;
    if (combinesFew && this.#storeCount < this.#storesForSpeed()) {
      this.#storeCount = this.#storesForSpeed();
      oldest.store.free();
    } else {
      this.#filling = oldest.store;
      oldest.store.clear();
    }
    await this.#space.breathe();
  }

  #spillAll(): void {
    const space = this.#space;
    for (const busy of this.#busy) {
      if (busy.spill) continue;
      // A spill sorts first if it must.
      if (busy.task !== undefined) space.threads.cancel(busy.task);
      busy.task = undefined;
      const run = { path: space.spillPath(), size: 0 };
      busy.spill = { run, fd: space.spilling(() => fs.openSync(run.path, 'wx', SPILL_MODE)) };
      this.#runs.push(run);
      space.heap.set(busy.store.address, L.STORE_FILE, busy.spill.fd);
      busy.task = space.threads.submit('spillStore', busy.store.address);
    }
  }

  async #finish(busy: Busy): Promise<void> {
    const { task, spill, store } = busy;
    busy.task = undefined;
    if (task !== undefined) await this.#space.threads.finish(task);
    if (!spill) return;
    if (store.get(L.STORE_ERRNO) !== 0) throw this.#space.spillError({ errno: store.get(L.STORE_ERRNO) });
    spill.run.size = fs.fstatSync(spill.fd).size;
    this.#space.spilledBytes += spill.run.size;
    busy.spill = undefined;
    this.#space.spilling(() => fs.closeSync(spill.fd));
  }

  /** Ends the input and yields the rows in order. Equal keys keep the order they came in. */
  async *sorted(): AsyncGenerator<Block> {
    const space = this.#space;
    const rowSize = this.#largestRow + LEAST_BUFFER;
    if (this.#filling) this.#busy.push({ store: this.#filling, task: space.threads.submit('sortStore', this.#filling.address) });
    this.#filling = undefined;
    if (this.#runs.length * rowSize > this.#memory / 8) this.#spillAll();
    const kept = this.#busy.filter(({ spill }) => !spill);
    for (const busy of this.#busy) {
      await this.#finish(busy);
      if (!kept.includes(busy)) busy.store.free();
    }
    const room = this.#memory - kept.reduce((size, { store }) => size + store.size, 0);
    if (kept.length === 0) await this.#reduceRuns(clamp(room / rowSize, 2, MAX_FAN_IN), room);
    const sources = [...this.#readers(this.#runs, room), ...kept.map(({ store }) => store.sortedRows())];
    for (const block of sources.length > 1 ? mergeBlocks(space.heap, sources, this.#options.order) : (sources[0] ?? [])) {
      yield block;
      await space.breathe();
    }
  }

  #readers(runs: Run[], room: number): Generator<Block>[] {
    return runs.map((run) => readRun(this.#space, run, clamp(room / runs.length - KB, KB, SPILL_BUFFER)));
  }

  /** Merges neighbouring runs, which keeps the sort stable, until there are no more than `fanIn`. */
  async #reduceRuns(fanIn: number, room: number): Promise<void> {
    for (let first = 0; this.#runs.length > fanIn; first++) {
      if (first + 1 >= this.#runs.length) first = 0;
      const group = this.#runs.slice(first, first + Math.min(fanIn, this.#runs.length - fanIn + 1));
      const merged = await writeRun(this.#space, mergeBlocks(this.#space.heap, this.#readers(group, room), this.#options.order));
      this.#runs.splice(first, group.length, merged);
      group.forEach(removeRun);
    }
  }

  /** Gives back the memory and removes the runs. May be called more than once. */
  free(): void {
    for (const { store, task, spill } of this.#busy.splice(0)) {
      if (task !== undefined) this.#space.threads.cancel(task);
      if (spill) fs.closeSync(spill.fd);
      store.free();
    }
    this.#filling?.free();
    this.#runs.splice(0).forEach(removeRun);
  }
}

export async function* sortBlocks(
  space: Workspace,
  memory: number,
  blocks: Blocks,
  options?: SorterOptions,
): AsyncGenerator<Block> {
  const sorter = new Sorter(space, memory, options);
  try {
    for await (const block of blocks) await sorter.add(block);
    yield* sorter.sorted();
  } finally {
    sorter.free();
  }
}
