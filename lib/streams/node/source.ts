// Makes a Readable of an async generator, with no promise per chunk.
import { Readable } from 'node:stream';
import { destroyOnAbort } from './abort.ts';
import type { Callback } from './link.ts';
import type { Surroundings } from './operator.ts';
import { type ChunkBatch, failure, Pump } from './pump.ts';
import type { Source } from './types.ts';

type SourceBody<Out> = (surroundings: Surroundings) => AsyncIterable<ChunkBatch<Out>>;

class GeneratorReadable<Out> extends Readable {
  readonly #body: SourceBody<Out>;
  readonly #closed = new AbortController();
  readonly #pump = new Pump(this, this.#closed.signal);
  #running: Promise<void> | undefined;

  constructor(body: SourceBody<Out>, signal: AbortSignal | undefined) {
    super({ objectMode: true });
    this.#body = body;
    destroyOnAbort(this, signal, this.#closed.signal);
  }

  override _read(): void {
    this.#pump.outlet.onRead();
    this.#running ??= this.#run().catch((error) => void this.destroy(failure(error)));
  }

  async #run(): Promise<void> {
    await this.#pump.run(this.#body({ closed: this.#closed.signal, outlet: this.#pump.outlet }));
    if (!this.destroyed) this.push(null);
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.#closed.abort(error);
    Promise.resolve(this.#running).then(() => callback(error));
  }
}

/** Starts `body` at the first read, and lets it clean up before the stream closes. */
export function source<Out>(body: SourceBody<Out>, signal?: AbortSignal): Source<Out> {
  return new GeneratorReadable(body, signal);
}
