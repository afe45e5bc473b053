// The external sorter: stable, by key bytes, in a fixed amount of memory.
//
// Rows fill one arena after another, and any free thread sorts a full one. While all the arenas fit they
// stay in memory. After that each is spilled as a sorted run, and filled again. The end is a merge of runs and arenas.

import { after, type Block, type Blocks, tapped } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, MB } from '../../sizes.ts';
import { RowArena } from '../row-arena.ts';
import { newRun, type Run, RunHandle, removeRun } from '../run.ts';
import { SPILL_BUFFER, writeRun } from '../spill-file.ts';
import type { RowOrder } from './merge.ts';
import { leastMergeMemory, mergeRuns } from './merge-runs.ts';

/** A smaller arena sorts faster, being nearer the cache, and makes more runs to merge. */
const ARENA_SIZE = 32 * MB;
/** Each arena has a task in the threads' queue. */
const MAX_ARENAS = 12;
/** The rest of the memory is kept for the buffers of the merge. */
export const ARENAS_SHARE = 7 / 8;

export interface SorterOptions {
  /** The order of the runs given to `addRun`, if it is not by key. */
  order?: RowOrder;
}

interface Busy {
  arena: RowArena;
  task?: Task;
  /** Where it is being spilled to. */
  spill?: RunHandle;
}

export class Sorter {
  count = 0;
  readonly #workspace: Workspace;
  readonly #memory: number;
  readonly #options: SorterOptions;
  readonly #arenaCount: number;
  /** The arenas before the one being filled, oldest first. */
  readonly #busy: Busy[] = [];
  readonly #runs: Run[] = [];
  #filling: RowArena | undefined;

  constructor(workspace: Workspace, memory: number, options: SorterOptions = {}) {
    this.#workspace = workspace;
    this.#memory = memory;
    this.#options = options;
    const { count } = workspace.threads;
    this.#arenaCount = clamp(Math.ceil(memory / ARENA_SIZE), count > 1 && memory > ARENA_SIZE ? count + 1 : 1, MAX_ARENAS);
  }

  #newArena(): RowArena {
    return new RowArena(this.#workspace.heap, (this.#memory * ARENAS_SHARE) / this.#arenaCount, { sortable: true });
  }

  async add(block: Block): Promise<void> {
    const { kernel } = this.#workspace.heap;
    this.count += block.count;
    for (let rest = block; rest.count > 0; ) {
      this.#filling ??= this.#newArena();
      this.#filling.fitToHeap();
      rest = after(rest, kernel.appendRows(this.#filling.address, rest.rows, rest.count));
      if (rest.count === 0) break;
      if (this.#filling.count === 0) this.#filling.enlargeFor(rest.rows);
      else await this.#rotate(this.#filling);
    }
  }

  /** Adds rows that are already in order, straight to a run. Not for use together with `add`. */
  async addRun(blocks: Blocks): Promise<void> {
    const counted = tapped(blocks, ({ count }) => (this.count += count));
    this.#runs.push(await writeRun(this.#workspace, counted));
  }

  /** Takes over a sortable arena that the caller has filled, within the sorter's memory. Not for use together with `add`. */
  addArena(arena: RowArena): void {
    this.count += arena.count;
    this.#busy.push({ arena, task: this.#workspace.threads.submit('sortArena', arena.address) });
  }

  /** Spills the arenas that it was given, and gives back their memory. */
  async spill(): Promise<void> {
    this.#spillAll();
    for (const busy of [...this.#busy].reverse()) await this.#retire(busy);
    await this.#workspace.yieldAndCheckAbort();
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
    this.#filling = oldest.arena;
    oldest.arena.clear();
    await this.#workspace.yieldAndCheckAbort();
  }

  #spillAll(): void {
    const workspace = this.#workspace;
    for (const busy of this.#busy) {
      if (busy.spill) continue;
      // A spill sorts first if it must.
      if (busy.task !== undefined) workspace.threads.cancel(busy.task);
      busy.task = undefined;
      busy.spill = new RunHandle(workspace, newRun(workspace));
      this.#runs.push(busy.spill.run);
      workspace.heap.set(busy.arena.address, L.ARENA_RUN, busy.spill.address);
      busy.task = workspace.threads.submit('spillArena', busy.arena.address);
    }
  }

  async #finish(busy: Busy): Promise<void> {
    const { task, spill, arena } = busy;
    busy.task = undefined;
    if (task !== undefined) await this.#workspace.threads.finish(task);
    spill?.recordWrites(arena.get(L.ARENA_LARGEST));
    spill?.free();
    busy.spill = undefined;
  }

  /** Ends the input and yields the rows in order, once. Equal keys keep the order they came in. */
  async *sorted(): AsyncGenerator<Block> {
    const workspace = this.#workspace;
    if (this.#filling)
      this.#busy.push({ arena: this.#filling, task: workspace.threads.submit('sortArena', this.#filling.address) });
    this.#filling = undefined;
    for (const busy of this.#busy.filter(({ spill }) => spill)) await this.#retire(busy);
    // Among very many runs, the last arenas are better spilled too than left to squeeze the merge's buffers.
    const isCrowded = this.#runs.length * SPILL_BUFFER > Math.max(this.#memory, ARENA_SIZE);
    const room = (): number => this.#busy.reduce((left, { arena }) => left - arena.size, workspace.heap.usable(this.#memory));
    if (this.#runs.length > 0 && (isCrowded || leastMergeMemory(this.#runs) > room())) this.#spillAll();
    for (const busy of [...this.#busy]) await (busy.spill ? this.#retire(busy) : this.#finish(busy));
    const arenas = this.#busy.map(({ arena }) => arena);
    yield* mergeRuns(workspace, room(), this.#runs, arenas, this.#options.order);
  }

  /** Sees an arena's spill to its end, and gives back its memory. */
  async #retire(busy: Busy): Promise<void> {
    await this.#finish(busy);
    this.#busy.splice(this.#busy.indexOf(busy), 1);
    busy.arena.free();
  }

  /** Gives back the memory and removes the runs. May be called more than once. */
  free(): void {
    for (const { arena, task, spill } of this.#busy.splice(0)) {
      if (task !== undefined) this.#workspace.threads.cancel(task);
      spill?.free();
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
