// Several streams as one Readable.
import { pipeline, Readable, Writable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { usage } from '../../errors.ts';
import { handled, isPromise } from '../../runtime/promises.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { isIterable } from './checks.ts';
import { endedError, isReadableStream } from './inputs.ts';
import { type Answer, type Callback, type Demand, Inlet, Outlet } from './link.ts';
import { checkChunk, failure } from './pump.ts';
import { source } from './source.ts';

/** Where the last stage's chunks become the chain's. */
class Junction extends Inlet {
  readonly outlet: Outlet;

  constructor(end: Writable, chain: Readable) {
    super(end);
    this.outlet = new Outlet(chain, () => this.resume());
  }

  get demand(): Readonly<Demand> {
    return this.outlet.demand;
  }

  take(chunk: unknown): boolean {
    return this.outlet.put(chunk);
  }

  offer(rows: RowBatch): Answer {
    return this.outlet.offer(rows);
  }
}

function isWebStream(value: unknown): value is ReadableStream {
  return typeof (value as Partial<ReadableStream> | undefined)?.getReader === 'function';
}

/** As in `Readable.from`, a promise among the items is awaited. */
async function* itemsOf(items: Iterable<unknown>): AsyncGenerator<Iterable<unknown>> {
  const iterator = items[Symbol.iterator]();
  let next: IteratorResult<unknown> | undefined;
  function* untilPromise(): Generator<unknown> {
    for (next = iterator.next(); !next.done && !isPromise(next.value); next = iterator.next()) yield next.value;
  }
  try {
    for (yield untilPromise(); !next?.done; yield untilPromise()) yield [await next?.value];
  } finally {
    if (!next?.done) iterator.return?.();
  }
}

/** `Readable.fromWeb` would take a null chunk for the end. */
function streamOfWeb(web: ReadableStream): Readable {
  const reader = web.getReader();
  return new Readable({
    objectMode: true,
    read() {
      reader
        .read()
        .then(({ done, value }) => this.push(done ? null : checkChunk(value)))
        .catch((error) => this.destroy(failure(error)));
    },
    destroy(error, callback) {
      reader.cancel(error).catch(() => {});
      callback(error);
    },
  });
}

function streamOfSource(given: unknown): Readable {
  if (isReadableStream(given)) return given;
  if (isWebStream(given)) return streamOfWeb(given);
  if (typeof given === 'string' || given instanceof Uint8Array) return Readable.from([given]);
  if (!isIterable(given)) throw usage('chain starts with a stream or an iterable');
  return Symbol.asyncIterator in Object(given)
    ? Readable.from(given as AsyncIterable<unknown>)
    : source(() => itemsOf(given as unknown[]));
}

function checkStage(stage: unknown, index: number): void {
  const { write, read, readable } = Object(stage);
  if (typeof stage === 'function' || isWebStream(readable) || (typeof write === 'function' && typeof read === 'function')) return;
  const advice = typeof write === 'function' ? '; a destination goes after it, as in pipeline(chain(...), destination)' : '';
  throw usage(`stage ${index + 1} of chain is not a transform stream${advice}`);
}

type GeneratorStage = (chunks: AsyncIterable<unknown>, options: unknown) => unknown;

function guarded(stage: GeneratorStage): GeneratorStage {
  return async function* (chunks, options) {
    // Leaving a loop over a stream destroys it with an AbortError, which would hide the stage's own error or its early end.
    const iterator = chunks[Symbol.asyncIterator]();
    const results = handled(stage({ [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }) }, options));
    if (stage.length === 0 && typeof Object(results).write === 'function')
      throw usage(`a stage of chain is a function that makes a stream; call it, as in ${stage.name || 'values'}()`);
    if (Symbol.asyncIterator in Object(results)) return yield* results as AsyncIterable<unknown>;
    throw usage('a function in a chain must be an async generator; for a function of one chunk, use map(fn) or mapAsync(fn)');
  };
}

export class Chain extends Readable {
  readonly #parts: unknown[];
  readonly #streams: Readable[];
  readonly #end: Writable;
  readonly #junction: Junction;
  readonly #endedError: Error | undefined;
  #isStarted = false;

  constructor(given: unknown, stages: unknown[]) {
    stages.forEach(checkStage);
    const first = streamOfSource(given);
    const parts = [first, ...stages.map((stage) => (typeof stage === 'function' ? guarded(stage as GeneratorStage) : stage))];
    super({ objectMode: (parts.at(-1) as Partial<Readable>).readableObjectMode ?? true });
    this.#parts = parts;
    this.#streams = parts.filter(isReadableStream);
    this.#endedError = this.#streams.map((stream) => endedError(stream, 'chain')).find(Boolean);
    this.#end = new Writable({ objectMode: true, write: (chunk, _, callback) => this.#junction.write(chunk, callback) });
    this.#end.on('finish', () => this.push(null));
    this.#junction = new Junction(this.#end, this);
    // A 'data' listener on a stream would otherwise start it, and the chain would miss those chunks.
    for (const stream of this.#streams) stream.pause?.();
    // An error that comes before anybody reads or listens is met at the first read.
    const isWatched = (): boolean => this.#isStarted || this.listenerCount('error') > 0;
    for (const stream of [...this.#streams, this.#end]) stream.on('error', (error) => isWatched() && this.destroy(error));
  }

  /** Nothing is read before the chain is. */
  override _read(): void {
    this.#junction.outlet.onRead();
    if (this.#isStarted) return;
    this.#isStarted = true;
    const earlier = this.#endedError ?? this.#streams.find(({ errored }) => errored)?.errored;
    if (earlier) throw earlier;
    pipeline([...this.#parts, this.#end] as Writable[], (error) => error && this.destroy(error));
  }

  /** Every stage is destroyed before this returns, and so are its files. */
  override _destroy(error: Error | null, callback: Callback): void {
    for (const stream of [...this.#streams, this.#end]) stream.destroy(error ?? undefined);
    this.#junction.close(error);
    callback(error);
  }
}
