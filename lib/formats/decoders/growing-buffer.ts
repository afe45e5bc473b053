import { CHUNK } from '../chunks.ts';

/** A loop copies this few bytes sooner than a call does. */
const SHORT_COPY = 48;

/** Bytes that are added at the end and taken from the start. */
export class GrowingBuffer {
  size = 0;
  #room = Buffer.allocUnsafe(CHUNK);

  /** A view that lasts until the next change. */
  get bytes(): Buffer {
    return this.#room.subarray(0, this.size);
  }

  append(source: Buffer, from = 0, to = source.length): void {
    const size = this.size + to - from;
    if (size > this.#room.length) {
      const larger = Buffer.allocUnsafe(Math.max(size, 2 * this.#room.length));
      this.#room.copy(larger, 0, 0, this.size);
      this.#room = larger;
    }
    const room = this.#room;
    if (to - from > SHORT_COPY) source.copy(room, this.size, from, to);
    else for (let at = from, out = this.size; at < to; ) room[out++] = source[at++] as number;
    this.size = size;
  }

  drop(size: number): void {
    if (size > 0) this.#room.copyWithin(0, size, this.size);
    this.size -= size;
  }
}
