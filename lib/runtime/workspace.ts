// What a job or an operator works with: a heap, threads, a spill folder and an abort signal.
import { join } from 'node:path';
import { isSystemError, RpartError, systemReason } from '../errors.ts';
import { Heap, MAX_HEAP } from '../kernel/heap.ts';
import { Threads } from '../kernel/threads.ts';
import { clamp, KB, MB } from '../sizes.ts';
import { addressRoom } from '../system/machine.ts';
import { OwnedFolder, sweep } from '../system/owner.ts';

export interface WorkspaceOptions {
  /** What the arenas, buckets and merges may hold together. */
  memory: number;
  /** Address space for everything else. By default, all there is. */
  headroom?: number;
  threads?: number;
  tmp?: string;
  signal?: AbortSignal;
  /** Called each time that the work has let the event loop turn. */
  onYield?(): void;
}

/** Only this user may read a spill file. */
export const SPILL_MODE = 0o600;

const SPILL_PREFIX = 'rpart-';
/** Leaves addresses for rows of the largest size. A larger budget would hardly be faster. */
const MAX_MEMORY = 1536 * MB;
const MIN_MEMORY = 64 * KB;
/** What `setAside` always leaves. */
const KEPT_MEMORY = 8 * MB;
const LEAST_HEAP = 32 * MB;
/** The longest that the event loop waits for a turn, where the work can be cut that fine. */
const YIELD_MS = 8;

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

export function abortError(signal: AbortSignal | undefined): RpartError {
  return new RpartError('ABORT_ERR', 'the operation was aborted', { cause: signal?.reason });
}

export class Workspace {
  readonly heap: Heap;
  readonly threads: Threads;
  /** What the arenas, buckets and merges may hold together. Read it once the inputs are open: see `setAside`. */
  memory: number;
  readonly tmp: string;
  spilledBytes = 0;
  readonly #signal: AbortSignal | undefined;
  readonly #onYield: (() => void) | undefined;
  readonly #closers = new Set<() => unknown>();
  readonly #waiters = new Set<(error: unknown) => void>();
  readonly #onAbort = (): void => this.stop(abortError(this.#signal));
  #stopped: { error: unknown } | undefined;
  #spills: OwnedFolder | undefined;
  #spillCount = 0;
  #lastYield = 0;

  constructor({ memory, headroom = MAX_HEAP, threads = 1, tmp, signal, onYield }: WorkspaceOptions) {
    const room = Math.max(addressRoom(), LEAST_HEAP);
    this.memory = clamp(memory, MIN_MEMORY, Math.min(MAX_MEMORY, room / 2));
    // The zone has a little over, for the padding of its allocations.
    this.heap = takeHeap(Math.min(this.memory + headroom, MAX_HEAP, room), this.memory + 64 * KB);
    this.threads = new Threads(this.heap, threads);
    this.tmp = tmp ?? process.getBuiltinModule('node:os').tmpdir();
    this.#signal = signal;
    this.#onYield = onYield;
    signal?.addEventListener('abort', this.#onAbort);
    if (signal?.aborted) this.#onAbort();
  }

  /** Takes up to `size` bytes out of `memory` for good, for buffers outside the heap. Returns how many it took. */
  setAside(size: number): number {
    const taken = clamp(size, 0, this.memory - KEPT_MEMORY);
    this.memory -= taken;
    return taken;
  }

  /** Makes the work fail with this error when it next yields or waits. */
  stop(error: unknown): void {
    this.#stopped ??= { error };
    for (const reject of this.#waiters) reject(this.#stopped.error);
  }

  /** Call between blocks. Throws once the work is stopped, and now and then lets the event loop turn. */
  async yieldAndCheckAbort(always = false): Promise<void> {
    if (always || Date.now() - this.#lastYield >= YIELD_MS) {
      await new Promise(setImmediate);
      this.#lastYield = Date.now();
      this.#onYield?.();
    }
    if (this.#stopped) throw this.#stopped.error;
  }

  /** Waits for something outside, such as a pipe, but rejects at once if the work is stopped. */
  raceAbort<T>(promise: Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.#waiters.add(reject);
      promise.then(resolve, reject).finally(() => this.#waiters.delete(reject));
      if (this.#stopped) reject(this.#stopped.error);
    });
  }

  /** Runs `close` when the workspace closes, unless the returned function has run it first. */
  defer(close: () => unknown): () => unknown {
    this.#closers.add(close);
    return () => this.#closers.delete(close) && close();
  }

  /** Clears the spill folders of runs that were killed. */
  sweepSpills(): Promise<void> {
    return sweep(this.tmp, SPILL_PREFIX);
  }

  /** A name for a new file in a folder that only this user can enter. */
  spillPath(): string {
    if (this.#stopped) throw this.#stopped.error;
    this.#spills ??= this.spilling(() => new OwnedFolder(this.tmp, SPILL_PREFIX, 0o700));
    return join(this.#spills.path, `${this.#spillCount++}.spill`);
  }

  /** Runs calls on spill files, and names `--tmp` if they fail. */
  spilling<T>(calls: () => T): T {
    try {
      return calls();
    } catch (error) {
      throw isSystemError(error) ? this.spillError(error) : error;
    }
  }

  spillError(cause: Partial<NodeJS.ErrnoException>): RpartError {
    const message = `cannot spill to ${this.tmp}: ${systemReason(cause)}; give --tmp a directory with room`;
    return new RpartError('SPILL', message, { cause });
  }

  /** Removes the spill folder at once, for a caller that cannot wait for `close`. The work must have been stopped. */
  removeSpills(): void {
    this.#spills?.remove();
  }

  /** Closes everything, the latest first. After a failure something may still use the heap, so it is not reused. */
  async close(succeeded: boolean): Promise<void> {
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.stop(abortError(undefined));
    const closers = [() => this.threads.stop(), ...[...this.#closers].reverse(), () => this.removeSpills()];
    this.#closers.clear();
    for (const close of closers) {
      try {
        await close();
      } catch {
        // The first error is the one to report, and the next run clears whatever stays.
      }
    }
    if (succeeded) idleHeaps.push(new WeakRef(this.heap));
  }
}
