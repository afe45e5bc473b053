// Makes a Transform of an async generator, so that no operator deals with callbacks.
import { Transform } from 'node:stream';
import { abortError } from '../../runtime/workspace.ts';
import { destroyOnAbort } from './abort.ts';
import { Inbox } from './inbox.ts';
import type { Callback, Demand, Outlet } from './link.ts';
import { type ChunkBatch, failure, Pump } from './pump.ts';
import type { Operator } from './types.ts';

/** What the work of a stream that gives chunks may look at. */
export interface Surroundings {
  /** Fires inside `destroy()`, for the clean-up that cannot wait until the generator has unwound. */
  closed: AbortSignal;
  outlet: Pick<Outlet, 'demand'>;
}

export type OperatorBody<In, Out> = (inbox: Inbox<In>, surroundings: Surroundings) => AsyncIterable<ChunkBatch<Out>>;

export interface OperatorOptions {
  signal?: AbortSignal;
  /** The side that carries bytes, if one does. */
  bytes?: 'in' | 'out';
  demand?: Partial<Demand>;
  /** Runs inside `destroy()`, also if the work never started. */
  onClose?(): void;
}

class GeneratorTransform<In, Out> extends Transform {
  readonly #body: OperatorBody<In, Out>;
  readonly #closed = new AbortController();
  readonly #inbox: Inbox<In>;
  readonly #pump = new Pump(this, this.#closed.signal);
  #running: Promise<void> | undefined;

  constructor(body: OperatorBody<In, Out>, { signal, bytes, demand = {}, onClose }: OperatorOptions) {
    super({ writableObjectMode: bytes !== 'in', readableObjectMode: bytes !== 'out' });
    this.#body = body;
    this.#inbox = new Inbox(this, this.#closed.signal, demand, () => this.#start());
    destroyOnAbort(this, signal, this.#closed.signal);
    this.#closed.signal.addEventListener('abort', () => onClose?.());
  }

  override _write(chunk: In, _encoding: string, callback: Callback): void {
    this.#inbox.write(chunk, callback);
  }

  override _flush(callback: Callback): void {
    this.#inbox.end();
    this.#start().then(() => this.destroyed || callback());
  }

  override _read(): void {
    this.#pump.outlet.onRead();
    this.#start();
  }

  /** Does not wait for the work, which may be inside a user's function that never returns. */
  override _destroy(error: Error | null, callback: Callback): void {
    this.#closed.abort(error ?? abortError(undefined));
    callback(error);
  }

  #start(): Promise<void> {
    this.#running ??= Promise.resolve()
      .then(() => this.#run())
      .catch((error) => void this.destroy(failure(error)));
    return this.#running;
  }

  async #run(): Promise<void> {
    if (this.destroyed) return;
    await this.#pump.run(this.#body(this.#inbox, { closed: this.#closed.signal, outlet: this.#pump.outlet }));
    if (!this.destroyed) this.#inbox.discard();
  }
}

/**
 * Starts `body` at the first read or write, and holds it back while the reader is behind. What it throws destroys
 * the stream. Once the stream is destroyed, its input throws and its next `yield` returns. Input that it leaves
 * unread is dropped.
 */
export function operator<In, Out>(body: OperatorBody<In, Out>, options: OperatorOptions = {}): Operator<Out, In> {
  return new GeneratorTransform(body, options);
}
