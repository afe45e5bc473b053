// Makes Node streams of plain functions and of async generators, so that no operator deals with callbacks.
import { Transform, type TransformCallback } from 'node:stream';
import { RpartError, usage } from '../../errors.ts';
import { abortError } from '../../runtime/workspace.ts';
import { destroyOnAbort } from './abort.ts';
import { Notifier } from './notifier.ts';

/**
 * A stream whose chunks have a known type. Node's own iterator of `any` must stay, for `pipeline()` to accept the
 * stream, so it lies between two typed ones: `for await` takes the first, and `pipeline()` infers from the last.
 */
export type Typed<Stream, Out> = AsyncIterable<Out> & Stream & { [Symbol.asyncIterator](): AsyncIterableIterator<Out> };

/** A Transform that gives chunks of the type `Out`. */
export type Operator<Out> = Typed<Transform, Out>;

/**
 * An operator's work. It reads chunks in batches and yields them in batches, which may be lazy. `closed` fires
 * inside `destroy()`, for the clean-up that cannot wait until the generator has unwound.
 */
export type OperatorBody<In, Out> = (batches: AsyncIterable<In[]>, closed: AbortSignal) => AsyncIterable<Iterable<Out>>;

export interface OperatorOptions {
  signal?: AbortSignal;
  /** The side that carries bytes, if one does. */
  bytes?: 'in' | 'out';
  /** Runs inside `destroy()`, also if the work never started. */
  onClose?(): void;
}

/** As many chunks as an object stream buffers anyway. More would hardly be faster, and chunks may be large. */
export const BATCH = 16;
/** The longest that a fast reader keeps timers and signals waiting. */
const YIELD_MS = 8;

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw usage(`${name} takes a function, not ${value === null ? 'null' : typeof value}`);
}

/** What was thrown, unless a stream would take that for success. */
function failure(thrown: unknown): Error {
  return (thrown as Error) || new Error(`a function threw ${String(thrown)}`);
}

function checkChunk<T>(chunk: T): T {
  if (chunk === null) throw new RpartError('BAD_VALUE', 'a stream cannot carry null, so wrap it in an object or leave it out');
  return chunk;
}

/** One chunk out for each chunk in, with no promise in between. `finish` runs at the end, and may throw. */
export function mapping<In, Out>(map: (chunk: In) => Out, finish?: () => void): Operator<Out> {
  return new Transform({
    objectMode: true,
    transform(chunk: In, _encoding, callback) {
      let mapped: Out;
      try {
        mapped = checkChunk(map(chunk));
      } catch (error) {
        return callback(failure(error));
      }
      this.push(mapped);
      callback();
    },
    flush(callback) {
      try {
        finish?.();
      } catch (error) {
        return callback(failure(error));
      }
      callback();
    },
  });
}

class GeneratorTransform<In, Out> extends Transform {
  readonly #body: OperatorBody<In, Out>;
  readonly #closed = new AbortController();
  readonly #written = new Notifier();
  readonly #read = new Notifier();
  #batch: In[] = [];
  /** The callback of the write that filled the batch. */
  #resume: TransformCallback | undefined;
  #running: Promise<void> | undefined;
  #isInputOver = false;
  #isWorkOver = false;
  #isWanted = false;

  constructor(body: OperatorBody<In, Out>, { signal, bytes, onClose }: OperatorOptions) {
    super({ writableObjectMode: bytes !== 'in', readableObjectMode: bytes !== 'out' });
    this.#body = body;
    destroyOnAbort(this, signal, this.#closed.signal);
    this.#closed.signal.addEventListener('abort', () => onClose?.());
  }

  override _transform(chunk: In, _encoding: string, callback: TransformCallback): void {
    if (!this.#isWorkOver) this.#batch.push(chunk);
    this.#written.notify();
    if (this.#batch.length < BATCH) callback();
    else this.#resume = callback;
    this.#start();
  }

  override _flush(callback: TransformCallback): void {
    this.#isInputOver = true;
    this.#written.notify();
    this.#start().then(() => this.destroyed || callback());
  }

  override _read(size: number): void {
    this.#isWanted = true;
    this.#read.notify();
    super._read(size);
    this.#start();
  }

  /** Does not wait for the work, which may be inside a user's function that never returns. */
  override _destroy(error: Error | null, callback: (error: Error | null) => void): void {
    this.#closed.abort(error ?? abortError(undefined));
    this.#batch = [];
    this.#written.notify();
    this.#read.notify();
    callback(error);
  }

  #start(): Promise<void> {
    this.#running ??= Promise.resolve()
      .then(() => this.#run())
      .catch((error) => void this.destroy(failure(error)));
    return this.#running;
  }

  #takeBatch(): In[] {
    const [batch, resume] = [this.#batch, this.#resume];
    this.#batch = [];
    this.#resume = undefined;
    resume?.();
    return batch;
  }

  async *#batches(): AsyncGenerator<In[]> {
    while (true) {
      this.#closed.signal.throwIfAborted();
      if (this.#batch.length > 0) yield this.#takeBatch();
      else if (this.#isInputOver) return;
      else await this.#written.wait();
    }
  }

  async #run(): Promise<void> {
    if (this.destroyed) return;
    let lastYield = Date.now();
    for await (const chunks of this.#body(this.#batches(), this.#closed.signal)) {
      if (this.destroyed) return;
      for (const chunk of chunks) {
        this.#isWanted = false;
        if (!this.push(checkChunk(chunk)) && !this.#isWanted && !this.destroyed) await this.#read.wait();
        if (this.destroyed) return;
      }
      if (Date.now() - lastYield < YIELD_MS) continue;
      await new Promise(setImmediate);
      lastYield = Date.now();
    }
    this.#isWorkOver = true;
    this.#takeBatch();
  }
}

/**
 * Starts `body` at the first read or write, and holds it back while the reader is behind. What it throws destroys
 * the stream. Once the stream is destroyed, its input throws and its next `yield` returns. Input that it leaves
 * unread is dropped.
 */
export function operator<In, Out>(body: OperatorBody<In, Out>, options: OperatorOptions = {}): Operator<Out> {
  return new GeneratorTransform(body, options);
}
