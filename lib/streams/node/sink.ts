// Makes a Writable of an async function that takes batches.
import { Writable } from 'node:stream';
import { abortError } from '../../runtime/workspace.ts';
import { destroyOnAbort } from './abort.ts';
import { Notifier } from './notifier.ts';
import { BATCH } from './operator.ts';

type Callback = (error?: Error | null) => void;
type SinkBody<In> = (batches: AsyncIterable<In[]>, closed: AbortSignal) => Promise<void>;

class BatchWritable<In> extends Writable {
  readonly #body: SinkBody<In>;
  readonly #closed = new AbortController();
  readonly #written = new Notifier();
  #batch: In[] = [];
  /** The callback of the write that filled the batch. */
  #resume: Callback | undefined;
  #running: Promise<void> | undefined;
  #isOver = false;

  constructor(body: SinkBody<In>, signal: AbortSignal | undefined) {
    super({ objectMode: true });
    this.#body = body;
    destroyOnAbort(this, signal, this.#closed.signal);
  }

  #start(): Promise<void> {
    this.#written.notify();
    this.#running ??= this.#body(this.#batches(), this.#closed.signal).catch((error) => void this.destroy(error));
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
    this.#written.notify();
    Promise.resolve(this.#running).then(() => callback(error));
  }
}

/** Starts `body` at the first write. The stream finishes when the work does, and closes only once that has cleaned up. */
export function sink<In>(body: SinkBody<In>, signal?: AbortSignal): Writable {
  return new BatchWritable(body, signal);
}
