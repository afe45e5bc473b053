// Turns rows into frames, the form that they have in spill files and on their way through Spark.

import { after, type Block, keySize, valueSize } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';

/** Takes bytes of the heap, which are borrowed. They are whole frames. */
export type FrameSink = (frames: Buffer) => void;

/** Collects frames in a buffer, and passes them to `send` whenever it is full. */
export class FrameWriter {
  /** The frames that have not been sent are from here to `end`. `send` may exchange the buffer for another of its capacity. */
  start: number;
  end: number;
  readonly #heap: Heap;
  readonly #send: FrameSink;
  readonly #capacity: number;

  constructor(heap: Heap, capacity: number, send: FrameSink) {
    this.#heap = heap;
    this.#send = send;
    this.#capacity = Math.floor(capacity);
    this.start = heap.allocateLarge(this.#capacity);
    this.end = this.start;
  }

  add(block: Block): void {
    const { kernel } = this.#heap;
    for (let rest = block; rest.count > 0; ) {
      rest = after(rest, kernel.packRows(rest.rows, rest.count, this.end, this.start + this.#capacity, false));
      this.end = kernel.lastPassEnd();
      if (rest.count === 0) return;
      if (this.end > this.start) {
        this.flush();
      } else {
        this.#sendAlone(rest.rows);
        rest = after(rest, 1);
      }
    }
  }

  /** For a row that is larger than the buffer. */
  #sendAlone(row: number): void {
    const heap = this.#heap;
    const size = L.FRAME_HEAD + keySize(heap, row) + valueSize(heap, row);
    const start = heap.allocate(size);
    heap.kernel.packRows(row, 1, start, start + size, false);
    this.#send(heap.slice(start, size));
    heap.free(start);
  }

  flush(): void {
    if (this.end > this.start) this.#send(this.#heap.slice(this.start, this.end - this.start));
    this.discard();
  }

  discard(): void {
    this.end = this.start;
  }

  free(): void {
    this.#heap.free(this.start);
  }
}

/** Lists the whole frames between two addresses as blocks of up to `most` rows, at `rows`. Returns where they end. */
export function* listFrames(heap: Heap, from: number, end: number, rows: number, most: number): Generator<Block, number> {
  for (let at = from; ; ) {
    const count = heap.kernel.listFrames(at, end, 0, rows, most);
    if (count === 0) return at;
    at = heap.kernel.lastPassEnd();
    yield { rows, count };
  }
}
