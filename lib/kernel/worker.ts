// A worker thread: runs tasks from the queue until it is terminated.
import { type MessagePort, parentPort, receiveMessageOnPort, workerData } from 'node:worker_threads';
import { instantiate, instantiateModule } from './instance.ts';
import { claimNext, GENERATION, HEAP_SIZE, runTask, type TaskFunction } from './task-queue.ts';

export interface WorkerData {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  queue: Int32Array;
}

/** An extension module, and the names of its functions that run as tasks. */
export interface ExtensionMessage {
  module: WebAssembly.Module;
  names: readonly string[];
}

const { module, memory, queue } = workerData as WorkerData;
const extensionFunctions: TaskFunction[] = [];

/** An extension is posted to the worker before any of its tasks is queued. */
function extension(index: number): TaskFunction {
  while (index >= extensionFunctions.length) {
    const { message } = receiveMessageOnPort(parentPort as MessagePort) as { message: ExtensionMessage };
    const exports = instantiateModule(message.module, memory, {});
    extensionFunctions.push(...message.names.map((name) => exports[name] as TaskFunction));
  }
  return extensionFunctions[index] as TaskFunction;
}

const runner = { kernel: instantiate(module, memory, {}), extension };
let size = 0;

while (true) {
  const generation = Atomics.load(queue, GENERATION);
  const task = claimNext(queue, 0);
  if (task === 0) {
    Atomics.wait(queue, GENERATION, generation);
  } else {
    // A thread learns of the memory's growth at some later time. Growing by zero pages makes it do so now.
    if (size !== Atomics.load(queue, HEAP_SIZE)) size = memory.grow(0) * 65536;
    runTask(queue, task, runner);
  }
}
