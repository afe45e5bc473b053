// Makes a Transform of a plain function. It holds nothing, and has no promise between a chunk's coming and its going.
import { Transform } from 'node:stream';
import type { RowBatch } from '../rows/row-batch.ts';
import { type Answer, type Callback, type Demand, Inlet, Outlet, UNKNOWN_DEMAND } from './link.ts';
import { checkChunk, failure } from './pump.ts';
import type { Operator } from './types.ts';

/** What a mapping returns for a chunk that it leaves out. */
export const SKIP = Symbol('skip');

export interface Mapping<In, Out> {
  chunk(chunk: In): Out | typeof SKIP;
  /** The same for many rows as text, or undefined if these need objects. The rows may yet come to `chunk` one by one. */
  rows?(rows: RowBatch): RowBatch | undefined;
  /** Hears that rows have gone on as text. */
  onRowsTaken?(count: number): void;
  /** Runs at the end, and may throw. */
  finish?(): void;
}

const PASSING_DEMAND: Readonly<Demand> = { ...UNKNOWN_DEMAND, keepsText: false };

class MappingInlet<In> extends Inlet<In> {
  readonly outlet: Outlet;
  readonly #stream: Transform;
  readonly #mapping: Mapping<In, unknown>;

  constructor(stream: Transform, mapping: Mapping<In, unknown>) {
    super(stream);
    this.outlet = new Outlet(stream, () => this.resume());
    this.#stream = stream;
    this.#mapping = mapping;
  }

  get demand(): Readonly<Demand> {
    const next = this.outlet.demand;
    if (this.#mapping.rows) return next;
    return next.keepsText ? UNKNOWN_DEMAND : PASSING_DEMAND;
  }

  take(chunk: In): boolean {
    let mapped: unknown;
    try {
      mapped = checkChunk(this.#mapping.chunk(chunk));
    } catch (error) {
      this.#stream.destroy(failure(error));
      return false;
    }
    return mapped === SKIP || this.outlet.put(mapped);
  }

  offer(rows: RowBatch): Answer {
    const mapped = this.#mapping.rows?.(rows);
    const answer = mapped ? this.outlet.offer(mapped) : false;
    if (!answer) return false;
    return answer.then((isTaken) => {
      if (isTaken) this.#mapping.onRowsTaken?.(rows.lines.block.count);
      return isTaken;
    });
  }
}

class MappingTransform<In> extends Transform {
  readonly #mapping: Mapping<In, unknown>;
  readonly #inlet: MappingInlet<In>;

  constructor(mapping: Mapping<In, unknown>) {
    super({ objectMode: true });
    this.#mapping = mapping;
    this.#inlet = new MappingInlet(this, mapping);
  }

  override _write(chunk: In, _encoding: string, callback: Callback): void {
    this.#inlet.write(chunk, callback);
  }

  override _read(): void {
    this.#inlet.outlet.onRead();
  }

  override _flush(callback: Callback): void {
    this.#inlet.detachAll();
    try {
      this.#mapping.finish?.();
    } catch (error) {
      callback(failure(error));
      return;
    }
    callback();
  }

  override _destroy(error: Error | null, callback: Callback): void {
    this.#inlet.close(error);
    callback(error);
  }
}

export function mapping<In, Out>(work: Mapping<In, Out>): Operator<Out, In> {
  return new MappingTransform(work);
}
