// Merges some runs and sorted arenas on whichever thread is free, one block ahead of its reader.
import type { Block } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Task } from '../../kernel/threads.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { KB } from '../../sizes.ts';
import { RowArena } from '../row-arena.ts';
import { type Run, RunReader, removeRun } from '../run.ts';

export type SortedSource = Run | RowArena;

/** No row may be larger than this as a frame. */
export const TASK_BLOCK_BYTES = 384 * KB;
const TASK_BLOCK_ROWS = 8192;
const BUFFER_BYTES = TASK_BLOCK_BYTES + L.SLACK + TASK_BLOCK_ROWS * L.ROW_BYTES;
/** What a merge holds besides the buffers of its runs. */
export const TASK_MEMORY = 2 * BUFFER_BYTES;

export class MergeTask {
  readonly #workspace: Workspace;
  readonly #address: number;
  readonly #readers: RunReader[] = [];
  readonly #allocations: number[];
  /** The one that the task fills, and the one that is on loan. */
  readonly #buffers: number[];
  #task: Task | undefined;

  /** Starts at once. Each run is read through `bufferSize` bytes, and removed. */
  constructor(workspace: Workspace, sources: readonly SortedSource[], bufferSize: number) {
    const { heap } = workspace;
    const listBytes = L.CURSOR_CAPACITY * L.ROW_BYTES;
    const cursors = heap.allocateZeroed(sources.length * L.CURSOR_BYTES);
    const tree = heap.allocate(sources.length * L.NODE_BYTES);
    const lists = heap.allocate(sources.length * listBytes);
    this.#workspace = workspace;
    this.#address = heap.allocateZeroed(L.MERGE_BYTES);
    this.#buffers = [heap.allocateLarge(BUFFER_BYTES), heap.allocateLarge(BUFFER_BYTES)];
    this.#allocations = [cursors, tree, lists, this.#address, ...this.#buffers];
    heap.set(this.#address, L.MERGE_COUNT, sources.length);
    heap.set(this.#address, L.MERGE_CURSORS, cursors);
    heap.set(this.#address, L.MERGE_TREE, tree);
    for (const [index, source] of sources.entries()) {
      const cursor = cursors + index * L.CURSOR_BYTES;
      heap.set(cursor, L.CURSOR_ROWS, lists + index * listBytes);
      if (source instanceof RowArena) heap.set(cursor, L.CURSOR_ARENA, source.address);
      else heap.set(cursor, L.CURSOR_RUN, this.#open(source, bufferSize));
    }
    this.#submit();
  }

  #open(run: Run, bufferSize: number): number {
    const reader = new RunReader(this.#workspace, run, bufferSize, true);
    this.#readers.push(reader);
    return reader.address;
  }

  #submit(): void {
    const { heap, threads } = this.#workspace;
    const buffer = this.#buffers.reverse()[0] as number;
    heap.set(this.#address, L.MERGE_OUT, buffer);
    heap.set(this.#address, L.MERGE_OUT_END, buffer + TASK_BLOCK_BYTES);
    heap.set(this.#address, L.MERGE_ROWS, buffer + TASK_BLOCK_BYTES + L.SLACK);
    heap.set(this.#address, L.MERGE_ROWS_END, buffer + BUFFER_BYTES);
    this.#task = threads.submit('mergeSources', this.#address);
  }

  *blocks(): Generator<Block> {
    const { heap, threads } = this.#workspace;
    for (let task = this.#task; task !== undefined; task = this.#task) {
      this.#task = undefined;
      threads.finishSync(task);
      for (const reader of this.#readers) reader.check();
      const block = { rows: heap.get(this.#address, L.MERGE_ROWS), count: heap.get(this.#address, L.MERGE_MADE) };
      if (block.count === 0) return;
      this.#submit();
      yield block;
    }
  }

  free(): void {
    if (this.#task !== undefined) this.#workspace.threads.cancel(this.#task);
    this.#workspace.heap.free(...this.#allocations);
    for (const reader of this.#readers) {
      reader.free();
      removeRun(reader.run);
    }
  }
}
