// A worker thread: runs tasks from the board until it is terminated.
import { workerData } from 'node:worker_threads';
import { claimNext, HEAP_SIZE, NEWS, runTask } from './board.ts';
import { instantiate } from './instance.ts';

export interface WorkerData {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  board: Int32Array;
}

const { module, memory, board } = workerData as WorkerData;
const kernel = instantiate(module, memory, {});
let size = 0;

while (true) {
  const news = Atomics.load(board, NEWS);
  const task = claimNext(board, 0);
  if (task === 0) {
    Atomics.wait(board, NEWS, news);
  } else {
    // A thread hears of the memory's growth in its own time. Growing by nothing makes it look now.
    if (size !== Atomics.load(board, HEAP_SIZE)) size = memory.grow(0) * 65536;
    runTask(board, task, kernel);
  }
}
