// A heap and the threads that work in it. Workspaces that share a pool can hand each other blocks without copying them.
import { Heap, MAX_HEAP } from '../kernel/heap.ts';
import { Threads } from '../kernel/threads.ts';
import { MB } from '../sizes.ts';
import { addressRoom } from '../system/machine.ts';

/** Leaves addresses for rows of the largest size. A larger budget would hardly be faster. */
export const MAX_MEMORY = 1536 * MB;
const LEAST_HEAP = 32 * MB;
/** The task queue has room for the tasks of this many workspaces. */
const MAX_USERS = 4;

/** V8 does not count shared memory, so it is slow to collect heaps. Reusing them keeps a host's size steady. */
const idleHeaps: WeakRef<Heap>[] = [];

function takeHeap(capacity: number, zone: number): Heap {
  for (let idle = idleHeaps.pop(); idle; idle = idleHeaps.pop()) {
    const heap = idle.deref();
    if (!heap || heap.capacity < capacity) continue;
    heap.reset(zone);
    return heap;
  }
  return new Heap(capacity, zone);
}

function heapRoom(): number {
  return Math.max(addressRoom(), LEAST_HEAP);
}

/** The most that the workspaces of one pool may hold together. */
export function largestBudget(): number {
  return Math.min(MAX_MEMORY, heapRoom() / 2);
}

export class WorkerPool {
  readonly heap: Heap;
  readonly threads: Threads;
  #users = 0;
  #budgets = 0;
  #hasFailed = false;

  /** `capacity` is address space, of which `zone` is for the large buffers. */
  constructor(threads: number, capacity = MAX_HEAP, zone = 0) {
    this.heap = takeHeap(Math.min(capacity, MAX_HEAP, heapRoom()), zone);
    this.threads = new Threads(this.heap, threads);
  }

  /** Whether one more workspace, with this budget, may join those that are using the pool. */
  hasRoomFor(memory: number): boolean {
    return this.#users > 0 && this.#users < MAX_USERS && this.#budgets + memory <= largestBudget();
  }

  join(memory: number): void {
    this.#users++;
    this.#budgets += memory;
  }

  /** Once it returns, no task touches the leaving workspace's files. The last to leave stops the threads, and must await that. */
  leave(memory: number, succeeded: boolean): Promise<void> | undefined {
    this.#budgets -= memory;
    this.#hasFailed ||= !succeeded;
    // Only work that was cut off still has tasks, and it may yet look at their results while it unwinds.
    if (!succeeded) this.threads.runAll();
    return --this.#users === 0 ? this.threads.stop() : undefined;
  }

  /** Lets another pool have the heap. After a failure something may still use it, so it is not reused. */
  recycle(): void {
    if (!this.#hasFailed) idleHeaps.push(new WeakRef(this.heap));
  }
}
