// A Bloom filter of keys, with one hash: it knows for certain of most keys that they were never added.
import type { Heap } from '../../kernel/heap.ts';
import { clamp, MB } from '../../sizes.ts';

const LEAST_BYTES = 64;
/** A larger one would miss the cache for every key. */
const MOST_BYTES = 4 * MB;

/** Where a key's bytes are. */
interface KeyBytes {
  heap: Heap;
  at: number;
  size: number;
}

export class KeySketch {
  readonly #bits: Uint8Array;
  readonly #mask: number;

  constructor(memory: number) {
    const bytes = 2 ** Math.floor(Math.log2(clamp(memory, LEAST_BYTES, MOST_BYTES)));
    this.#bits = new Uint8Array(bytes);
    this.#mask = 8 * bytes - 1;
  }

  add(key: KeyBytes): void {
    const bit = this.#bitOf(key);
    (this.#bits[bit >> 3] as number) |= 1 << (bit & 7);
  }

  mayHave(key: KeyBytes): boolean {
    const bit = this.#bitOf(key);
    return ((this.#bits[bit >> 3] as number) & (1 << (bit & 7))) !== 0;
  }

  #bitOf({ heap, at, size }: KeyBytes): number {
    return heap.kernel.tableHash(at, size) & this.#mask;
  }
}
