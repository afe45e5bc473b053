// Runs kernel calls on whichever thread is free, the main one included. With no workers, a task simply
// runs when its result is wanted, so one code path serves any number of threads.
import type { Worker } from 'node:worker_threads';
import workerSource from 'worker.source';
import { CALLS, FIRST_SHORT_CALL, type KernelCall } from './calls.ts';
import { type Heap, kernelModule } from './heap.ts';
import { instantiateModule } from './instance.ts';
import * as Q from './task-queue.ts';
import type { ExtensionMessage, WorkerData } from './worker.ts';

export type Task = number;

/** A further WebAssembly module that works in the heap, for a feature that most jobs never load. */
export interface Extension<Exports, Name> {
  /** Its functions, on the main thread. */
  exports: Exports;
  /** Queues one of its functions for any thread, as `Threads.submit` does. */
  submit(name: Name, argument: number): Task;
}

/** The main thread feeds every task and takes every result, and more workers than this only wait for it. */
export const MAX_THREADS = 8;
/** For each thread, the read-ahead of two inputs, the arenas of three sorters, and some writes and merges. */
const TASKS_PER_THREAD = 64;

/** While the main thread waits for a worker, it lets signals and timers through this often. */
const WAIT_MS = 10;

export class Threads {
  readonly count: number;
  readonly #heap: Heap;
  readonly #queue: Int32Array;
  readonly #workers: Worker[] = [];
  readonly #extensions: ExtensionMessage[] = [];
  readonly #extensionFunctions: Q.TaskFunction[] = [];
  readonly #runner: Q.TaskRunner;
  #started = false;
  #serial = 0;

  constructor(heap: Heap, count: number) {
    this.count = Math.min(count, MAX_THREADS);
    this.#heap = heap;
    this.#runner = { kernel: heap.kernel, extension: (index) => this.#extensionFunctions[index] as Q.TaskFunction };
    this.#queue = new Int32Array(new SharedArrayBuffer((this.count * TASKS_PER_THREAD + 1) * Q.TASK_WORDS * 4));
  }

  get started(): boolean {
    return this.#workers.length > 0;
  }

  /** Starts the workers, once. If one cannot start, the others do its share. */
  start(): void {
    if (this.#started || this.count === 1) return;
    this.#started = true;
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const workerData: WorkerData = { module: kernelModule(), memory: this.#heap.memory, queue: this.#queue };
    const resourceLimits = { maxYoungGenerationSizeMb: 1, codeRangeSizeMb: 8 };
    try {
      while (this.#workers.length < this.count - 1) {
        // With streams of its own, a worker leaves the process's standard output and error unopened, and so blocking.
        const options = {
          eval: true,
          workerData,
          resourceLimits,
          execArgv: [],
          env: {},
          trackUnmanagedFds: false,
          stdout: true,
          stderr: true,
        };
        const worker = new Worker(workerSource, options);
        this.#workers.push(worker.on('error', () => {}));
        for (const extension of this.#extensions) worker.postMessage(extension);
        worker.unref();
      }
    } catch {
      // Out of threads or file descriptors.
    }
  }

  /** @internal Starts an extension on every thread. `names` are those of its functions that run as tasks. */
  load<Exports, Name extends keyof Exports & string>(
    module: WebAssembly.Module,
    names: readonly Name[],
  ): Extension<Exports, Name> {
    const exports = instantiateModule(module, this.#heap.memory, this.#heap.host);
    const first = this.#extensionFunctions.length;
    this.#extensionFunctions.push(...names.map((name) => exports[name] as Q.TaskFunction));
    this.#extensions.push({ module, names });
    for (const worker of this.#workers) worker.postMessage({ module, names });
    return {
      exports: exports as Exports,
      submit: (name, argument) => this.#add('extension', argument, first + names.indexOf(name)),
    };
  }

  /** Queues a call. The task must later be given to `finish` or `cancel`, once. */
  submit(call: Exclude<KernelCall, 'extension'>, argument: number): Task {
    return this.#add(call, argument, 0);
  }

  #add(call: KernelCall, argument: number, extensionFunction: number): Task {
    const queue = this.#queue;
    let task = Q.TASK_WORDS;
    while (Atomics.load(queue, task + Q.STATE) !== Q.FREE) task += Q.TASK_WORDS;
    queue[Q.HEAP_SIZE] = this.#heap.bytes.length;
    queue[task + Q.CALL] = CALLS.indexOf(call);
    queue[task + Q.FUNCTION] = extensionFunction;
    queue[task + Q.ARGUMENT] = argument;
    queue[task + Q.SERIAL] = this.#serial++;
    Atomics.store(queue, task + Q.STATE, Q.READY);
    Atomics.add(queue, Q.GENERATION, 1);
    Atomics.notify(queue, Q.GENERATION, 1);
    return task;
  }

  /** Runs the task here unless a worker has it, and meanwhile others that are no longer than it. */
  async finish(task: Task): Promise<void> {
    while (!this.#helpUntilDone(task, WAIT_MS)) await new Promise(setImmediate);
    this.#release(task);
  }

  /** The same for a short call, with no turn for the event loop. */
  finishSync(task: Task): void {
    this.#helpUntilDone(task, Infinity);
    this.#release(task);
  }

  /** Returns false if there was nothing to do for `milliseconds`, and the task is still running. */
  #helpUntilDone(task: Task, milliseconds: number): boolean {
    const queue = this.#queue;
    if (Q.claim(queue, task)) Q.runTask(queue, task, this.#runner);
    const call = Atomics.load(queue, task + Q.CALL);
    const firstCall = call >= FIRST_SHORT_CALL ? call : 0;
    while (Atomics.load(queue, task + Q.STATE) === Q.RUNNING) {
      const other = Q.claimNext(queue, firstCall);
      if (other !== 0) Q.runTask(queue, other, this.#runner);
      else if (Atomics.wait(queue, task + Q.STATE, Q.RUNNING, milliseconds) === 'timed-out') return false;
    }
    return true;
  }

  #release(task: Task): void {
    if (Atomics.exchange(this.#queue, task + Q.STATE, Q.FREE) === Q.CRASHED) throw new Error('a worker thread crashed');
  }

  /** Drops a task. If a worker has begun it, waits until that is done with its memory. */
  cancel(task: Task): void {
    if (!Q.claim(this.#queue, task)) {
      while (Atomics.load(this.#queue, task + Q.STATE) === Q.RUNNING) Atomics.wait(this.#queue, task + Q.STATE, Q.RUNNING);
    }
    Atomics.store(this.#queue, task + Q.STATE, Q.FREE);
  }

  /** Sees every queued task to its end. Each must still be given to `finish` or `cancel`. */
  runAll(): void {
    const queue = this.#queue;
    for (let task = Q.TASK_WORDS; task < queue.length; task += Q.TASK_WORDS) {
      if (Q.claim(queue, task)) Q.runTask(queue, task, this.#runner);
      while (Atomics.load(queue, task + Q.STATE) === Q.RUNNING) Atomics.wait(queue, task + Q.STATE, Q.RUNNING);
    }
  }

  async stop(): Promise<void> {
    this.#started = true;
    for (let task = Q.TASK_WORDS; task < this.#queue.length; task += Q.TASK_WORDS) this.cancel(task);
    await Promise.all(this.#workers.splice(0).map((worker) => worker.terminate()));
  }
}
