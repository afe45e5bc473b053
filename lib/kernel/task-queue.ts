// The lock-free queue through which threads share out kernel calls. It is an array of 32-bit integers in shared memory.
// The first `TASK_WORDS` are its header, and each task has as many. A task is named by the index of its first word.
import { CALLS, type KernelCall } from './calls.ts';

/** Changes whenever a task is added, so that an idle worker can wait on it. */
export const GENERATION = 0;
export const HEAP_SIZE = 1;

export const STATE = 0;
/** An index into `CALLS`. */
export const CALL = 1;
export const ARGUMENT = 2;
/** Counts the tasks in the order they were added. */
export const SERIAL = 3;
/** For the call `extension`: an index into the functions of all extensions, in the order they were loaded. */
export const FUNCTION = 4;
export const TASK_WORDS = 5;

export const FREE = 0;
export const READY = 1;
export const RUNNING = 2;
export const DONE = 3;
export const CRASHED = 4;

export type TaskFunction = (argument: number) => void;

/** The functions that one thread runs tasks with. */
export interface TaskRunner {
  kernel: Record<Exclude<KernelCall, 'extension'>, TaskFunction>;
  extension(index: number): TaskFunction;
}

/** Takes a task for this thread. Returns false if another thread has taken it. */
export function claim(queue: Int32Array, task: number): boolean {
  return Atomics.compareExchange(queue, task + STATE, READY, RUNNING) === READY;
}

function comesBefore(queue: Int32Array, a: number, b: number): boolean {
  const difference = (word: number): number => (Atomics.load(queue, a + word) - Atomics.load(queue, b + word)) | 0;
  return (difference(CALL) || difference(SERIAL)) < 0;
}

/** Claims the oldest task of the call that is first in `CALLS`, passing over calls before `firstCall`. Returns 0 if there is none. */
export function claimNext(queue: Int32Array, firstCall: number): number {
  while (true) {
    let best = 0;
    for (let task = TASK_WORDS; task < queue.length; task += TASK_WORDS) {
      if (Atomics.load(queue, task + STATE) !== READY || Atomics.load(queue, task + CALL) < firstCall) continue;
      if (best === 0 || comesBefore(queue, task, best)) best = task;
    }
    if (best === 0 || claim(queue, best)) return best;
  }
}

/** Runs a task that this thread has claimed, and wakes whoever waits for it. */
export function runTask(queue: Int32Array, task: number, { kernel, extension }: TaskRunner): void {
  let outcome = CRASHED;
  try {
    const call = CALLS[Atomics.load(queue, task + CALL)] as KernelCall;
    const run = call === 'extension' ? extension(Atomics.load(queue, task + FUNCTION)) : kernel[call];
    run(Atomics.load(queue, task + ARGUMENT));
    outcome = DONE;
  } finally {
    Atomics.store(queue, task + STATE, outcome);
    Atomics.notify(queue, task + STATE);
  }
}
