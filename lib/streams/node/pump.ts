// The sending end of a stream whose work is an async generator. It holds the work back while the reader is behind.
import type { Readable } from 'node:stream';
import { RpartError } from '../../errors.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { Outlet } from './link.ts';
import { Notifier } from './notifier.ts';

/** Some chunks, which may be made lazily. If they also exist as `rows`, a neighbour may take those, and they are never made. */
export type ChunkBatch<Out> = Iterable<Out> & { rows?: RowBatch };

/** The longest that a fast reader keeps timers and signals waiting. */
const YIELD_MS = 8;
/** The clock is read after this many chunks at the latest. */
const CHUNKS_PER_TURN = 1024;

export function checkChunk<T>(chunk: T): T {
  if (chunk === null) throw new RpartError('BAD_VALUE', 'a stream cannot carry null, so wrap it in an object or leave it out');
  return chunk;
}

/** What was thrown, unless a stream would take that for success. */
export function failure(thrown: unknown): Error {
  return (thrown as Error) || new Error(`a function threw ${String(thrown)}`);
}

export class Pump {
  readonly outlet: Outlet;
  readonly #room = new Notifier();
  #isClosed = false;
  #lastYield = Date.now();

  constructor(stream: Readable, closed: AbortSignal) {
    this.outlet = new Outlet(stream, () => this.#room.notify());
    closed.addEventListener('abort', () => {
      this.#isClosed = true;
      this.#room.notify();
    });
  }

  /** Sends all that the work yields. Once the stream is destroyed, the work's next `yield` returns. */
  async run(work: AsyncIterable<ChunkBatch<unknown>>): Promise<void> {
    for await (const chunks of work) {
      if (this.#isClosed) return;
      const answer = chunks.rows && this.outlet.offer(chunks.rows);
      if (!(answer && (await answer))) await this.#send(chunks[Symbol.iterator]());
      if (this.#isDueToYield) await this.#yield();
      if (this.#isClosed) return;
    }
  }

  async #send(chunks: Iterator<unknown>): Promise<void> {
    try {
      while (!this.#isClosed) {
        const stop = this.#putSome(chunks);
        if (stop === 'done') return;
        if (stop === 'full') await this.#room.wait();
        if (this.#isDueToYield) await this.#yield();
      }
    } finally {
      chunks.return?.();
    }
  }

  #putSome(chunks: Iterator<unknown>): 'done' | 'full' | 'turn' {
    for (let count = 0; count < CHUNKS_PER_TURN; count++) {
      const next = chunks.next();
      if (next.done) return 'done';
      const hasRoom = this.outlet.put(checkChunk(next.value));
      if (this.#isClosed) return 'done';
      if (!hasRoom) return 'full';
    }
    return 'turn';
  }

  get #isDueToYield(): boolean {
    return Date.now() - this.#lastYield >= YIELD_MS;
  }

  async #yield(): Promise<void> {
    await new Promise(setImmediate);
    this.#lastYield = Date.now();
  }
}
