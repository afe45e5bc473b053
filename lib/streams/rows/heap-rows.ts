// Builds and edits blocks from JavaScript, with keys that a `KeyEncoder` makes.
import { BLOCK_ROWS, type Block } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { KeyEncoder } from '../../keys/encoder.ts';
import { KB } from '../../sizes.ts';

const BLOCK_BYTES = 256 * KB;

export function rowAt({ rows }: Block, index: number): number {
  return rows + index * L.ROW_BYTES;
}

export function sliceOf(block: Block, start: number, end: number): Block {
  return { rows: rowAt(block, start), count: end - start };
}

export function setValue(heap: Heap, row: number, at: number, size: number): void {
  heap.set(row, L.ROW_VALUE, at);
  heap.set(row, L.ROW_VALUE_SIZE, size);
}

/** Gives each row the key that `append` adds to the encoder for its index. The keys last until the encoder's next `start`. */
export function setKeys(block: Block, encoder: KeyEncoder, append: (index: number) => void): void {
  const { heap } = encoder.start();
  const end = rowAt(block, block.count);
  for (let index = 0, row = block.rows; row < end; index++, row += L.ROW_BYTES) {
    const before = encoder.size;
    append(index);
    heap.set(row, L.ROW_KEY_SIZE, encoder.size - before);
  }
  // The encoder's buffer may have moved as it grew.
  for (let row = block.rows, at = encoder.at; row < end; at += heap.get(row, L.ROW_KEY_SIZE), row += L.ROW_BYTES)
    heap.set(row, L.ROW_KEY, at);
}

/** Gives each row of `to` the key of the row in its place in `from`. */
export function copyKeys(heap: Heap, from: Block, to: Block): void {
  for (let index = 0; from.rows !== to.rows && index < to.count; index++) {
    heap.set(rowAt(to, index), L.ROW_KEY, heap.get(rowAt(from, index), L.ROW_KEY));
    heap.set(rowAt(to, index), L.ROW_KEY_SIZE, heap.get(rowAt(from, index), L.ROW_KEY_SIZE));
  }
}

/** A table of rows whose bytes are elsewhere. */
export class RowTable {
  readonly #region: Region;

  constructor(heap: Heap) {
    this.#region = new Region(heap);
  }

  /** A block of rows that are still to be set. It lasts until the next call. */
  block(count: number): Block {
    return { rows: this.#region.ensure(count * L.ROW_BYTES), count };
  }

  free(): void {
    this.#region.free();
  }
}

/** Gathers rows. Unlike a `BlockBuilder` it never refuses one, so a row can be written before its size is known. */
export class RowBuffer {
  count = 0;
  readonly #heap: Heap;
  readonly #rows: number;
  readonly #bytes: Region;
  /** Of the finished rows. */
  #size = 0;
  #keySize = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#rows = heap.allocate(BLOCK_ROWS * L.ROW_BYTES);
    this.#bytes = new Region(heap, 2 * BLOCK_BYTES);
  }

  /** Whether the rows must be taken before another is started. */
  get isFull(): boolean {
    return this.count === BLOCK_ROWS || this.#size >= BLOCK_BYTES;
  }

  /** Starts a row with the encoder's key. The encoder works in the same heap. */
  start({ at, size }: KeyEncoder): void {
    this.#keySize = 0;
    this.#heap.kernel.copy(this.room(size), at, size);
    this.#keySize = size;
  }

  /** Starts a row with a key from `KeyEncoder.sortable`. */
  startWith(key: string): void {
    this.#keySize = 0;
    const at = this.room(key.length);
    this.#keySize = this.#heap.bytes.write(key, at, key.length, 'latin1');
  }

  /** Where to write a value of up to `size` bytes. */
  room(size: number): number {
    const used = this.#size + this.#keySize;
    return this.#bytes.ensure(used + size, used) + used;
  }

  /** Ends the row, whose value has this size. */
  commit(size: number): void {
    const row = this.#rows + this.count++ * L.ROW_BYTES;
    this.#heap.set(row, L.ROW_KEY_SIZE, this.#keySize);
    this.#heap.set(row, L.ROW_VALUE_SIZE, size);
    this.#size += this.#keySize + size;
  }

  commitText(text: string): void {
    const at = this.room(3 * text.length);
    this.commit(this.#heap.bytes.write(text, at, 3 * text.length));
  }

  /** The rows so far, which the next `start` overwrites. */
  take(): Block {
    const heap = this.#heap;
    const block = { rows: this.#rows, count: this.count };
    for (let row = block.rows, at = this.#bytes.at, end = rowAt(block, block.count); row < end; row += L.ROW_BYTES) {
      heap.set(row, L.ROW_KEY, at);
      at += heap.get(row, L.ROW_KEY_SIZE);
      heap.set(row, L.ROW_VALUE, at);
      at += heap.get(row, L.ROW_VALUE_SIZE);
    }
    this.count = 0;
    this.#size = 0;
    return block;
  }

  free(): void {
    this.#heap.free(this.#rows);
    this.#bytes.free();
  }
}
