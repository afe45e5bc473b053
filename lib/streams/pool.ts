// The heaps and threads that streams work in.
import { wholeNumber } from '../runtime/checks.ts';
import { WorkerPool } from '../runtime/worker-pool.ts';
import { coreCount } from '../system/machine.ts';
import type { RowBatch } from './rows/row-batch.ts';

/** Every row passes through the main thread, so more threads than these would only take memory. */
const MOST_THREADS = 3;

/** A pool that later streams may join. Its workers start only once there is much to do. */
export function newPool(threads?: number): WorkerPool {
  return new WorkerPool(wholeNumber(threads, '--threads') ?? Math.min(coreCount(), MOST_THREADS));
}

/** The pool in which some rows are, if a stream with this budget may join it. Only then can it take them as they are. */
export function poolToJoin({ lines: { pool } }: RowBatch, memory: number): WorkerPool | undefined {
  return pool.hasRoomFor(memory) ? pool : undefined;
}
