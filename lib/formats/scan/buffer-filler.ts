// Pours chunks into scan buffers.
import type { Chunks } from '../chunks.ts';
import type { ScanBuffer } from './scan-buffer.ts';

/** After this long with no input, the rows in hand are worth passing on. */
const STALL_MS = 20;

export class BufferFiller {
  ended = false;
  readonly #source: AsyncIterator<Buffer>;
  #chunk: Buffer = Buffer.alloc(0);
  #pending: Promise<IteratorResult<Buffer>> | undefined;
  #timer: NodeJS.Timeout | undefined;
  #onStall = (): void => {};

  constructor(source: Chunks) {
    this.#source = source[Symbol.asyncIterator]();
  }

  /** Fills the scan buffer to `size`, unless the input ends or stalls. If `mustWait`, it waits for one byte at least. */
  async fill(buffer: ScanBuffer, size: number, mustWait: boolean): Promise<void> {
    while (buffer.size < size) {
      if (this.#chunk.length === 0) {
        this.#pending ??= this.#source.next(buffer.room(size - buffer.size));
        const next = await (mustWait && buffer.size === 0 ? this.#pending : this.#unlessStalled(this.#pending));
        if (!next) return;
        this.#pending = undefined;
        this.ended = next.done === true;
        if (next.done) return;
        this.#chunk = next.value;
      }
      const piece = this.#chunk.subarray(0, size - buffer.size);
      buffer.append(piece);
      this.#chunk = this.#chunk.subarray(piece.length);
    }
  }

  #unlessStalled<T>(promise: Promise<T>): Promise<T | undefined> {
    this.#timer = this.#timer?.refresh() ?? setTimeout(() => this.#onStall(), STALL_MS);
    return new Promise((resolve, reject) => {
      this.#onStall = () => resolve(undefined);
      promise.then(resolve, reject);
    });
  }

  async close(): Promise<void> {
    clearTimeout(this.#timer);
    const closing = Promise.resolve(this.#source.return?.()).catch(() => {});
    // A source that is waiting for input would not answer; its owner closes it.
    if (!this.#pending) await closing;
  }
}
