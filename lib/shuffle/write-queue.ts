// Appends full buffers to runs on whichever thread is free, while the main one fills others.
import * as L from '../kernel/layout/index.ts';
import type { Task } from '../kernel/threads.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { MB } from '../sizes.ts';
import { type Run, RunHandle } from './run.ts';

/** Spare buffers are not counted in anyone's share of the memory, so larger ones are written at once. */
const LARGEST_BUFFER = MB;

interface PendingWrite {
  handle: RunHandle;
  buffer: number;
  task: Task;
}

export class WriteQueue {
  readonly #workspace: Workspace;
  readonly #bufferSize: number;
  readonly #depth: number;
  readonly #pending: PendingWrite[] = [];
  readonly #spare: number[] = [];

  /** Up to `depth` buffers, all of `bufferSize` bytes, wait to be written. */
  constructor(workspace: Workspace, bufferSize: number, depth: number) {
    this.#workspace = workspace;
    this.#bufferSize = bufferSize;
    this.#depth = depth;
  }

  /**
   * Adds bytes of the heap to a run. If `isBuffer` says that they start an allocation of the buffers' size, the queue may
   * keep that and return another in exchange.
   */
  append(run: Run, at: number, size: number, isBuffer: boolean): number {
    const { heap, threads } = this.#workspace;
    const handle = new RunHandle(this.#workspace, run);
    heap.set(handle.address, L.RUN_BUFFER, at);
    heap.set(handle.address, L.RUN_END, at + size);
    run.size += size;
    this.#workspace.spilledBytes += size;
    if (!isBuffer || !threads.started || this.#bufferSize > LARGEST_BUFFER) {
      heap.kernel.writeBuffer(handle.address);
      handle.check();
      handle.free();
      return at;
    }
    this.drain(this.#depth - 1);
    this.#pending.push({ handle, buffer: at, task: threads.submit('writeBuffer', handle.address) });
    return this.#spare.pop() ?? heap.allocate(this.#bufferSize);
  }

  /** Waits until no more than `leaving` writes are left. */
  drain(leaving = 0): void {
    while (this.#pending.length > leaving) {
      const { handle, buffer, task } = this.#pending.shift() as PendingWrite;
      this.#spare.push(buffer);
      this.#workspace.threads.finishSync(task);
      handle.check();
      handle.free();
    }
  }

  /** Drops the writes that have not begun, and gives back the memory. The queue can be used again. */
  cancel(): void {
    for (const { handle, buffer, task } of this.#pending.splice(0)) {
      this.#workspace.threads.cancel(task);
      this.#spare.push(buffer);
      handle.free();
    }
    this.#workspace.heap.free(...this.#spare.splice(0));
  }
}
