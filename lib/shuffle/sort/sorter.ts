// The external sorter: stable, by key bytes, in a fixed amount of memory.
//
// Rows fill one arena after another, and any free thread sorts a full one. While all the arenas fit they
// stay in memory. After that each is spilled as a sorted run, and filled again. The end is one merge of
// runs and arenas, after as many merges of runs alone as it takes to give each a buffer.

import fs from 'node:fs';
import { after, type Block, type Blocks, endOf, tapped } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import { SPILL_MODE, type Workspace } from '../../runtime/workspace.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import { RowArena } from '../row-arena.ts';
import { type Run, readRun, removeRun, SPILL_BUFFER, writeRun } from '../spill-file.ts';
import { mergeBlocks, type RowOrder } from './merge.ts';

/** A smaller arena sorts faster, being nearer the cache, and makes more runs to merge. */
const ARENA_SIZE = 32 * MB;
/** Each arena that is being spilled holds a file open. */
const MAX_ARENAS = 12;
/** A combiner's first table does little if this share of its rows are left. */
const FEW_COMBINED = 3 / 4;
const MAX_FAN_IN = 256;
/** With less than this per run, a merge spends its time opening files. */
const LEAST_BUFFER = 16 * KB;

export interface SorterOptions {
  /** The program by which rows of one key are combined while they are in memory. Runs may still repeat a key. */
  combine?: number;
  /** The order of the runs given to `addRun`, if it is not by key. */
  order?: RowOrder;
}

interface Busy {
  arena: RowArena;
  task?: Task;
  /** Where it is being spilled to. */
  spill?: { run: Run; fd: number };
}

export class Sorter {
  count = 0;
  readonly #workspace: Workspace;
  readonly #memory: number;
  readonly #options: SorterOptions;
  #arenaCount: number;
  /** The stores before the one being filled, oldest first. */
  readonly #busy: Busy[] = [];
  readonly #runs: Run[] = [];
  #filling: RowArena | undefined;
  #largestRow = 0;

  constructor(workspace: Workspace, memory: number, options: SorterOptions = {}) {
    this.#workspace = workspace;
    this.#memory = memory;
    this.#options = options;
    // The more keys one table holds, the more rows it combines.
    this.#arenaCount = options.combine ? 1 : this.#arenasForSpeed();
  }

  #arenasForSpeed(): number {
    const { count } = this.#workspace.threads;
    return clamp(Math.ceil(this.#memory / ARENA_SIZE), count > 1 && this.#memory > ARENA_SIZE ? count + 1 : 1, MAX_ARENAS);
  }

  /** An eighth of the memory is kept for the buffers of the merge. */
  #newArena(): RowArena {
    const size = (this.#memory * 7) / 8 / this.#arenaCount;
    return new RowArena(this.#workspace.heap, size, { sortable: true, indexed: this.#options.combine !== undefined });
  }

  #measure(block: Block): void {
    const { heap } = this.#workspace;
    let largest = this.#largestRow;
    for (let row = block.rows, end = endOf(block); row < end; row += L.ROW_BYTES) {
      largest = Math.max(largest, heap.get(row, L.ROW_KEY_SIZE) + heap.get(row, L.ROW_VALUE_SIZE));
    }
    this.#largestRow = largest;
    this.count += block.count;
  }

  async add(block: Block): Promise<void> {
    const { kernel } = this.#workspace.heap;
    const { combine } = this.#options;
    this.count += block.count;
    for (let rest = block; rest.count > 0; ) {
      this.#filling ??= this.#newArena();
      const { address } = this.#filling;
      rest = after(
        rest,
        combine ? kernel.combineRows(combine, address, rest.rows, rest.count) : kernel.appendRows(address, rest.rows, rest.count),
      );
      this.#largestRow = Math.max(this.#largestRow, this.#filling.get(L.ARENA_LARGEST));
      if (rest.count === 0) break;
      if (this.#filling.count === 0) this.#filling.enlargeFor(rest.rows);
      else await this.#rotate(this.#filling);
    }
  }

  /** Adds rows that are already in order, straight to a run. Not for use together with `add`. */
  async addRun(blocks: Blocks): Promise<void> {
    this.#runs.push(
      await writeRun(
        this.#workspace,
        tapped(blocks, (block) => this.#measure(block)),
      ),
    );
  }

  async #rotate(full: RowArena): Promise<void> {
    const busy: Busy = { arena: full };
    this.#busy.push(busy);
    this.#filling = undefined;
    if (this.#busy.length < this.#arenaCount) {
      busy.task = this.#workspace.threads.submit('sortArena', full.address);
      return;
    }
    this.#spillAll();
    const oldest = this.#busy[0] as Busy;
    await this.#finish(oldest);
    this.#busy.shift();
    // One large table that combines few rows is not worth having the other threads wait for it.
    const combinesFew = this.#runs.length === 1 && full.count > this.count * FEW_COMBINED;
    if (combinesFew && this.#arenaCount < this.#arenasForSpeed()) {
      this.#arenaCount = this.#arenasForSpeed();
      oldest.arena.free();
    } else {
      this.#filling = oldest.arena;
      oldest.arena.clear();
    }
    await this.#workspace.yieldAndCheckAbort();
  }

  #spillAll(): void {
    const workspace = this.#workspace;
    for (const busy of this.#busy) {
      if (busy.spill) continue;
      // A spill sorts first if it must.
      if (busy.task !== undefined) workspace.threads.cancel(busy.task);
      busy.task = undefined;
      const run = { path: workspace.spillPath(), size: 0 };
      busy.spill = { run, fd: workspace.spilling(() => fs.openSync(run.path, 'wx', SPILL_MODE)) };
      this.#runs.push(run);
      workspace.heap.set(busy.arena.address, L.ARENA_FILE, busy.spill.fd);
      busy.task = workspace.threads.submit('spillArena', busy.arena.address);
    }
  }

  async #finish(busy: Busy): Promise<void> {
    const { task, spill, arena } = busy;
    busy.task = undefined;
    if (task !== undefined) await this.#workspace.threads.finish(task);
    if (!spill) return;
    if (arena.get(L.ARENA_ERRNO) !== 0) throw this.#workspace.spillError({ errno: arena.get(L.ARENA_ERRNO) });
    spill.run.size = fs.fstatSync(spill.fd).size;
    this.#workspace.spilledBytes += spill.run.size;
    busy.spill = undefined;
    this.#workspace.spilling(() => fs.closeSync(spill.fd));
  }

  /** Ends the input and yields the rows in order. Equal keys keep the order they came in. */
  async *sorted(): AsyncGenerator<Block> {
    const workspace = this.#workspace;
    const rowSize = this.#largestRow + LEAST_BUFFER;
    if (this.#filling)
      this.#busy.push({ arena: this.#filling, task: workspace.threads.submit('sortArena', this.#filling.address) });
    this.#filling = undefined;
    if (this.#runs.length * rowSize > this.#memory / 8) this.#spillAll();
    const kept = this.#busy.filter(({ spill }) => !spill);
    for (const busy of this.#busy) {
      await this.#finish(busy);
      if (!kept.includes(busy)) busy.arena.free();
    }
    const room = this.#memory - kept.reduce((size, { arena }) => size + arena.size, 0);
    if (kept.length === 0) await this.#reduceRuns(clamp(room / rowSize, 2, MAX_FAN_IN), room);
    const sources = [...this.#readers(this.#runs, room), ...kept.map(({ arena }) => arena.sortedRows())];
    for (const block of sources.length > 1 ? mergeBlocks(workspace.heap, sources, this.#options.order) : (sources[0] ?? [])) {
      yield block;
      await workspace.yieldAndCheckAbort();
    }
  }

  #readers(runs: Run[], room: number): Generator<Block>[] {
    return runs.map((run) => readRun(this.#workspace, run, clamp(room / runs.length - KB, KB, SPILL_BUFFER)));
  }

  /** Merges neighbouring runs, which keeps the sort stable, until there are no more than `fanIn`. */
  async #reduceRuns(fanIn: number, room: number): Promise<void> {
    for (let first = 0; this.#runs.length > fanIn; first++) {
      if (first + 1 >= this.#runs.length) first = 0;
      const group = this.#runs.slice(first, first + Math.min(fanIn, this.#runs.length - fanIn + 1));
      const merged = await writeRun(
        this.#workspace,
        mergeBlocks(this.#workspace.heap, this.#readers(group, room), this.#options.order),
      );
      this.#runs.splice(first, group.length, merged);
      group.forEach(removeRun);
    }
  }

  /** Gives back the memory and removes the runs. May be called more than once. */
  free(): void {
    for (const { arena, task, spill } of this.#busy.splice(0)) {
      if (task !== undefined) this.#workspace.threads.cancel(task);
      if (spill) fs.closeSync(spill.fd);
      arena.free();
    }
    this.#filling?.free();
    this.#runs.splice(0).forEach(removeRun);
  }
}

export async function* sortBlocks(
  workspace: Workspace,
  memory: number,
  blocks: Blocks,
  options?: SorterOptions,
): AsyncGenerator<Block> {
  const sorter = new Sorter(workspace, memory, options);
  try {
    for await (const block of blocks) await sorter.add(block);
    yield* sorter.sorted();
  } finally {
    sorter.free();
  }
}
