// The board on which threads share out kernel calls. It is an array of 32-bit integers: a counter that
// changes whenever there is news, the heap's size, then a state, a function, an argument and a serial
// number per task.
import type { Kernel } from './exports.ts';

/** The kernel functions that any thread may run. Long ones come first, and workers prefer them. */
export const CALLS = ['spillStore', 'sortStore', 'appendFiles', 'probeRows', 'scan'] as const;
export type Call = (typeof CALLS)[number];

export const NEWS = 0;
export const HEAP_SIZE = 1;
export const STATE = 0;
export const CALL = 1;
export const ARGUMENT = 2;
export const SERIAL = 3;
export const TASK_WORDS = 4;

export const FREE = 0;
export const READY = 1;
export const RUNNING = 2;
export const DONE = 3;
export const CRASHED = 4;

export function claim(board: Int32Array, task: number): boolean {
  return Atomics.compareExchange(board, task + STATE, READY, RUNNING) === READY;
}

function comesBefore(board: Int32Array, a: number, b: number): boolean {
  const difference = (word: number): number => (Atomics.load(board, a + word) - Atomics.load(board, b + word)) | 0;
  return (difference(CALL) || difference(SERIAL)) < 0;
}

/** Claims the oldest task of the longest kind, from `longest` on. Returns 0 if there is none. */
export function claimNext(board: Int32Array, longest: number): number {
  while (true) {
    let best = 0;
    for (let task = TASK_WORDS; task < board.length; task += TASK_WORDS) {
      if (Atomics.load(board, task + STATE) !== READY || Atomics.load(board, task + CALL) < longest) continue;
      if (best === 0 || comesBefore(board, task, best)) best = task;
    }
    if (best === 0 || claim(board, best)) return best;
  }
}

export function runTask(board: Int32Array, task: number, kernel: Kernel): void {
  let outcome = CRASHED;
  try {
    kernel[CALLS[Atomics.load(board, task + CALL)] as Call](Atomics.load(board, task + ARGUMENT));
    outcome = DONE;
  } finally {
    Atomics.store(board, task + STATE, outcome);
    Atomics.notify(board, task + STATE);
  }
}
