// Makes a Writable of an async function that takes batches.
import { Writable } from 'node:stream';
import { abortError } from '../workspace.ts';
import { destroyOnAbort } from './abort.ts';
import { Bell } from './bell.ts';
import { BATCH } from './operator.ts';

type Callback = (error?: Error | null) => void;
type Work<In> = (batches: AsyncIterable<In[]>, closed: AbortSignal) => Promise<void>;

class WorkWritable<In> extends Writable {
  readonly #work: Work<In>;
  readonly #closed = new AbortController();
  readonly #written = new Bell();
  #batch: In[] = [];
  /** The callback of the write that filled the batch. */
  #resume: Callback | undefined;
  #running: Promise<void> | undefined;
  #isOver = false;

  constructor(work: Work<In>, signal: AbortSignal | undefined) {
    super({ objectMode: true });
    this.#work = work;
    destroyOnAbort(this, signal, this.#closed.signal);
  }

  #start(): Promise<void> {
    this.#written.ring();
    this.#running ??= this.#work(this.#batches(), this.#closed.signal).catch((error) => void this.destroy(error));
    return this.#running;
  }

  async *#batches(): AsyncGenerator<In[]> {
    while (!this.#isOver || this.#batch.length > 0) {
      if (this.#batch.length === 0) await this.#written.wait();
      if (this.destroyed) break;
      const [batch, resume] = [this.#batch, this.#resume];
      [this.#batch, this.#resume] = [[], undefined];
      yield batch;
      resume?.();
    }
    if (this.destroyed) throw abortError(this.#closed.signal);
  }

  override _write(chunk: In, _encoding: string, callback: Callback): void {
    if (this.#batch.push(chunk) < BATCH) callback();
    else this.#resume = callback;
    this.#start();
  }

  override _final(callback: Callback): void {
    this.#isOver = true;
    this.#start().then(() => this.destroyed || callback());
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.#closed.abort(error);
    this.#isOver = true;
    this.#written.ring();
    Promise.resolve(this.#running).then(() => callback(error));
  }
}

/** Starts `work` at the first write. The stream finishes when the work does, and closes only once that has cleaned up. */
export function sink<In>(work: Work<In>, signal?: AbortSignal): Writable {
  return new WorkWritable(work, signal);
}
