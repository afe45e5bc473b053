// Runs kernel calls on whichever thread is free, the main one included. With no workers, a task simply
// runs when its result is wanted, so one code path serves any number of threads.
import type { Worker } from 'node:worker_threads';
import * as B from './board.ts';
import { type Heap, kernelModule } from './heap.ts';
import type { WorkerData } from './worker.ts';

export type Task = number;

/** The main thread feeds every task and takes every result, and more workers than this only wait for it. */
export const MAX_THREADS = 8;
/** For each thread, the read-ahead of two inputs, the stores of three sorters, and some appends. */
const TASKS_PER_THREAD = 52;

export class Threads {
  readonly count: number;
  readonly #heap: Heap;
  readonly #board: Int32Array;
  readonly #workers: Worker[] = [];
  #started = false;
  #serial = 0;

  constructor(heap: Heap, count: number) {
    this.count = Math.min(count, MAX_THREADS);
    this.#heap = heap;
    this.#board = new Int32Array(new SharedArrayBuffer((this.count * TASKS_PER_THREAD + 1) * B.TASK_WORDS * 4));
  }

  get started(): boolean {
    return this.#workers.length > 0;
  }

  /** Starts the workers, once. If one cannot start, the others do its share. */
  start(): void {
    if (this.#started || this.count === 1) return;
    this.#started = true;
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const workerData: WorkerData = { module: kernelModule(), memory: this.#heap.memory, board: this.#board };
    const resourceLimits = { maxYoungGenerationSizeMb: 1, codeRangeSizeMb: 8 };
    try {
      while (this.#workers.length < this.count - 1) {
        // With streams of its own, a worker leaves the process's standard output and error unopened, and so blocking.
        const options = {
          workerData,
          resourceLimits,
          execArgv: [],
          env: {},
          trackUnmanagedFds: false,
          stdout: true,
          stderr: true,
        };
        const worker = new Worker(new URL('./worker.cjs', import.meta.url), options);
        this.#workers.push(worker.on('error', () => {}));
        worker.unref();
      }
    } catch {
      // Out of threads or file descriptors.
    }
  }

  /** The task must later be given to `finish` or `cancel`, once. */
  submit(call: B.Call, argument: number): Task {
    const board = this.#board;
    let task = B.TASK_WORDS;
    while (Atomics.load(board, task + B.STATE) !== B.FREE) task += B.TASK_WORDS;
    board[B.HEAP_SIZE] = this.#heap.bytes.length;
    board[task + B.CALL] = B.CALLS.indexOf(call);
    board[task + B.ARGUMENT] = argument;
    board[task + B.SERIAL] = this.#serial++;
    Atomics.store(board, task + B.STATE, B.READY);
    Atomics.add(board, B.NEWS, 1);
    Atomics.notify(board, B.NEWS, 1);
    return task;
  }

  /** Runs the task here unless a worker has it, and meanwhile others that are no longer than it. */
  async finish(task: Task): Promise<void> {
    const board = this.#board;
    if (B.claim(board, task)) B.runTask(board, task, this.#heap.kernel);
    const call = Atomics.load(board, task + B.CALL);
    const isShort = call >= B.CALLS.indexOf('appendFiles');
    while (Atomics.load(board, task + B.STATE) === B.RUNNING) {
      const other = B.claimNext(board, isShort ? call : 0);
      if (other !== 0) B.runTask(board, other, this.#heap.kernel);
      // A short wait lets signals and timers through between tries.
      else if (Atomics.wait(board, task + B.STATE, B.RUNNING, 10) === 'timed-out') await new Promise(setImmediate);
    }
    if (Atomics.exchange(board, task + B.STATE, B.FREE) === B.CRASHED) throw new Error('a worker thread crashed');
  }

  /** Drops a task. If a worker has begun it, waits until that is done with its memory. */
  cancel(task: Task): void {
    if (!B.claim(this.#board, task)) {
      while (Atomics.load(this.#board, task + B.STATE) === B.RUNNING) Atomics.wait(this.#board, task + B.STATE, B.RUNNING);
    }
    Atomics.store(this.#board, task + B.STATE, B.FREE);
  }

  async stop(): Promise<void> {
    this.#started = true;
    for (let task = B.TASK_WORDS; task < this.#board.length; task += B.TASK_WORDS) this.cancel(task);
    await Promise.all(this.#workers.splice(0).map((worker) => worker.terminate()));
  }
}
