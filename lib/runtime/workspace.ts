// What a job or an operator works with: a heap, threads, a spill folder and an abort signal.
import { join } from 'node:path';
import { isSystemError, RpartError, systemReason } from '../errors.ts';
import { type Heap, MAX_HEAP } from '../kernel/heap.ts';
import type { Threads } from '../kernel/threads.ts';
import { clamp, KB, MB } from '../sizes.ts';
import { OwnedFolder, sweep } from '../system/owner.ts';
import { largestBudget, WorkerPool } from './worker-pool.ts';

export interface WorkspaceOptions {
  /** What the arenas, buckets and merges may hold together. */
  memory: number;
  /** Address space for everything else. By default, all there is. */
  headroom?: number;
  threads?: number;
  /** A pool to work in, in place of one with this headroom and these threads. */
  pool?: WorkerPool;
  tmp?: string;
  signal?: AbortSignal;
  /** Called each time that the work has let the event loop turn. */
  onYield?(): void;
  /** Called with the spill directory when the first spill file is named. */
  onSpill?(tmp: string): void;
}

export { SPILL_MODE } from '../kernel/run-files.ts';

const SPILL_PREFIX = 'rpart-';
const MIN_MEMORY = 64 * KB;
/** What `setAside` always leaves. */
const KEPT_MEMORY = 8 * MB;
/** The longest that the event loop waits for a turn, where the work can be cut that fine. */
const YIELD_MS = 8;

export function abortError(signal: AbortSignal | undefined): RpartError {
  return new RpartError('ABORT_ERR', 'the operation was aborted', { cause: signal?.reason });
}

export class Workspace {
  readonly pool: WorkerPool;
  readonly heap: Heap;
  readonly threads: Threads;
  /** What the arenas, buckets and merges may hold together. Read it once the inputs are open: see `setAside`. */
  memory: number;
  readonly tmp: string;
  spilledBytes = 0;
  readonly #budget: number;
  readonly #signal: AbortSignal | undefined;
  readonly #onYield: (() => void) | undefined;
  readonly #onSpill: ((tmp: string) => void) | undefined;
  readonly #closers = new Set<() => unknown>();
  readonly #waiters = new Set<(error: unknown) => void>();
  readonly #onAbort = (): void => this.stop(abortError(this.#signal));
  #stopped: { error: unknown } | undefined;
  #spills: OwnedFolder | undefined;
  #closed: Promise<void> | undefined;
  #spillCount = 0;
  #lastYield = 0;

  constructor({ memory, headroom = MAX_HEAP, threads = 1, pool, tmp, signal, onYield, onSpill }: WorkspaceOptions) {
    this.memory = clamp(memory, MIN_MEMORY, largestBudget());
    this.#budget = this.memory;
    // The zone has a little over, for the padding of its allocations.
    this.pool = pool ?? new WorkerPool(threads, this.memory + headroom, this.memory + 64 * KB);
    this.pool.join(this.#budget);
    this.heap = this.pool.heap;
    this.threads = this.pool.threads;
    this.tmp = tmp ?? process.getBuiltinModule('node:os').tmpdir();
    this.#signal = signal;
    this.#onYield = onYield;
    this.#onSpill = onSpill;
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

  /** The items of a long list, with `yieldAndCheckAbort` between them. */
  async *abortable<T>(items: Iterable<T>): AsyncGenerator<T> {
    for (const item of items) {
      yield item;
      await this.yieldAndCheckAbort();
    }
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
    if (!this.#spills) this.#onSpill?.(this.tmp);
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

  /**
   * Closes everything, the latest first. The files are gone when it returns, unless a closer is asynchronous, so a caller that
   * cannot wait may call it while the work is still unwinding. Later calls only wait for the first.
   */
  async close(succeeded: boolean): Promise<void> {
    this.#closed ??= this.#close(succeeded);
    await this.#closed;
    // Work that was cut off may have opened more since.
    await this.#runClosers();
  }

  async #close(succeeded: boolean): Promise<void> {
    this.#signal?.removeEventListener('abort', this.#onAbort);
    this.stop(abortError(undefined));
    const stopping = this.pool.leave(this.#budget, succeeded);
    await Promise.allSettled([stopping, this.#runClosers()]);
    if (stopping) this.pool.recycle();
  }

  async #runClosers(): Promise<void> {
    const closers = [...[...this.#closers].reverse(), () => this.#spills?.remove()];
    this.#closers.clear();
    for (const close of closers) {
      try {
        const result = close();
        if (result instanceof Promise) await result;
      } catch {
        // The first error is the one to report, and the next run clears whatever stays.
      }
    }
  }
}
