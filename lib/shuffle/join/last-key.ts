// Carries the last key of one block over to the next, so that a repeated key is noticed wherever the blocks are cut.
import { type Block, endOf, HeldKey, keyAt, keySize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';

export class LastKey {
  /** A row with that key and no value. At first its key equals none that has an ordinal. */
  readonly row: number;
  readonly #heap: Heap;
  readonly #key: HeldKey;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#key = new HeldKey(heap);
    this.row = heap.allocateZeroed(L.ROW_BYTES);
  }

  /** The block must have rows. */
  hold(block: Block): void {
    const heap = this.#heap;
    const last = endOf(block) - L.ROW_BYTES;
    this.#key.hold(keyAt(heap, last), keySize(heap, last));
    heap.set(this.row, L.ROW_KEY, this.#key.at);
    heap.set(this.row, L.ROW_KEY_SIZE, this.#key.size);
  }

  free(): void {
    this.#key.free();
    this.#heap.free(this.row);
  }
}
