// Makes a Writable of an async function.
import { Writable } from 'node:stream';
import { abortError } from '../../runtime/workspace.ts';
import { destroyOnAbort } from './abort.ts';
import { Inbox } from './inbox.ts';
import type { Callback, Demand } from './link.ts';
import { failure } from './pump.ts';
import type { Sink } from './types.ts';

/** `closed` fires inside `destroy()`. */
type SinkBody<In> = (inbox: Inbox<In>, closed: AbortSignal) => Promise<void>;

class FunctionWritable<In> extends Writable {
  readonly #body: SinkBody<In>;
  readonly #closed = new AbortController();
  readonly #inbox: Inbox<In>;
  #running: Promise<void> | undefined;

  constructor(body: SinkBody<In>, signal: AbortSignal | undefined, demand: Demand) {
    super({ objectMode: true });
    this.#body = body;
    this.#inbox = new Inbox(this, this.#closed.signal, demand, () => this.#start());
    destroyOnAbort(this, signal, this.#closed.signal);
  }

  #start(): Promise<void> {
    this.#running ??= this.#body(this.#inbox, this.#closed.signal).catch((error) => void this.destroy(failure(error)));
    return this.#running;
  }

  override _write(chunk: In, _encoding: string, callback: Callback): void {
    this.#inbox.write(chunk, callback);
  }

  override _final(callback: Callback): void {
    this.#inbox.end();
    this.#start().then(() => this.destroyed || callback());
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.#closed.abort(error ?? abortError(undefined));
    Promise.resolve(this.#running).then(() => callback(error));
  }
}

/** Starts `body` at the first write. The stream finishes when the work does, and closes only once that has cleaned up. */
export function sink<In>(body: SinkBody<In>, signal: AbortSignal | undefined, demand: Demand): Sink<In> {
  return new FunctionWritable(body, signal, demand);
}
