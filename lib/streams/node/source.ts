// Makes a Readable of an async generator of batches, with no promise per chunk.
import { Readable } from 'node:stream';
import { destroyOnAbort } from './abort.ts';
import type { Typed } from './operator.ts';

/** A Readable that gives chunks of the type `Out`. */
export type Source<Out> = Typed<Readable, Out>;

class GeneratorReadable<Out> extends Readable {
  readonly #closed = new AbortController();
  readonly #batches: AsyncGenerator<Iterable<Out>>;
  #batch: Iterator<Out> | undefined;
  #isRefilling = false;

  constructor(work: (closed: AbortSignal) => AsyncGenerator<Iterable<Out>>, signal: AbortSignal | undefined) {
    super({ objectMode: true });
    this.#batches = work(this.#closed.signal);
    destroyOnAbort(this, signal, this.#closed.signal);
  }

  override _read(): void {
    try {
      for (let next = this.#batch?.next(); next && !next.done; next = this.#batch?.next()) if (!this.push(next.value)) return;
    } catch (error) {
      this.destroy(error as Error);
    }
    if (!this.#isRefilling && !this.destroyed) this.#refill().catch((error) => this.destroy(error));
  }

  async #refill(): Promise<void> {
    this.#isRefilling = true;
    const next = await this.#batches.next();
    this.#isRefilling = false;
    if (this.destroyed) return;
    this.#batch = next.done ? undefined : next.value[Symbol.iterator]();
    if (next.done) this.push(null);
    else this._read();
  }

  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#closed.abort(error);
    this.#batch = undefined;
    this.#batches.return(undefined).then(() => callback(error), callback);
  }
}

/** Starts `work` at the first read, and lets it clean up before the stream closes. A batch may be lazy. */
export function source<Out>(work: (closed: AbortSignal) => AsyncGenerator<Iterable<Out>>, signal?: AbortSignal): Source<Out> {
  return new GeneratorReadable(work, signal);
}
