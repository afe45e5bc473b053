// Blocks are what flows between the engine's stages: many rows, each a key and a value, as bytes in the heap.

import { KB } from '../sizes.ts';
import { type Heap, Region } from './heap.ts';
import { ROW_BYTES, ROW_KEY, ROW_KEY_SIZE, ROW_VALUE, ROW_VALUE_SIZE } from './layout/index.ts';

/** `count` rows from the address `rows`, laid out as `ROW_KEY` and its neighbours say. */
export interface Block {
  rows: number;
  count: number;
}

/** A block is borrowed: the consumer may change it, and it is gone once the next is asked for. */
export type Blocks = AsyncIterable<Block> | Iterable<Block>;

/** Enough to hide the cost of handing a block on, and few enough to stay in the cache. */
export const BLOCK_ROWS = 2048;
const BLOCK_BYTES = 256 * KB;

export function endOf({ rows, count }: Block): number {
  return rows + count * ROW_BYTES;
}

/** The block without its first `count` rows. */
export function after(block: Block, count: number): Block {
  return { rows: block.rows + count * ROW_BYTES, count: block.count - count };
}

/** Shows each block to `visit` on its way through. */
export async function* tapped(blocks: Blocks, visit: (block: Block) => void): AsyncGenerator<Block> {
  for await (const block of blocks) {
    visit(block);
    yield block;
  }
}

/** Runs a stage for what it does on the way. */
export async function drain(blocks: Blocks): Promise<void> {
  for await (const _ of blocks);
}

export function nextRow(row: number): number {
  return row + ROW_BYTES;
}

/** The address of a row's key. */
export function keyAt(heap: Heap, row: number): number {
  return heap.get(row, ROW_KEY);
}

export function keySize(heap: Heap, row: number): number {
  return heap.get(row, ROW_KEY_SIZE);
}

/** The address of a row's value. */
export function valueAt(heap: Heap, row: number): number {
  return heap.get(row, ROW_VALUE);
}

export function valueSize(heap: Heap, row: number): number {
  return heap.get(row, ROW_VALUE_SIZE);
}

export function keyText(heap: Heap, row: number): string {
  return heap.text(keyAt(heap, row), keySize(heap, row));
}

export function keyOf(heap: Heap, row: number): Buffer {
  return heap.slice(heap.get(row, ROW_KEY), heap.get(row, ROW_KEY_SIZE));
}

export function valueText(heap: Heap, row: number): string {
  return heap.text(heap.get(row, ROW_VALUE), heap.get(row, ROW_VALUE_SIZE));
}

/** Keeps the rows that pass a test, in place. */
export function filterBlock(heap: Heap, block: Block, test: (row: number, index: number) => boolean): Block {
  let count = 0;
  for (let index = 0, row = block.rows; index < block.count; index++, row += ROW_BYTES) {
    if (!test(row, index)) continue;
    const to = block.rows + count++ * ROW_BYTES;
    for (let field = 0; field < ROW_BYTES && to !== row; field += 4) heap.set(to, field, heap.get(row, field));
  }
  return { rows: block.rows, count };
}

/** Holds a copy of one key, to compare later rows with. */
export class HeldKey {
  size = -1;
  readonly #heap: Heap;
  readonly #region: Region;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#region = new Region(heap, KB);
  }

  get at(): number {
    return this.#region.at;
  }

  matches(key: number, size: number): boolean {
    return size === this.size && this.#heap.kernel.compare(key, size, this.at, size) === 0;
  }

  hold(key: number, size: number): void {
    this.#heap.kernel.copy(this.#region.ensure(size), key, size);
    this.size = size;
  }

  /** Holds the row's key less its last `trim` bytes, and says whether that is a change. */
  advance(row: number, trim = 0): boolean {
    const key = this.#heap.get(row, ROW_KEY);
    const size = this.#heap.get(row, ROW_KEY_SIZE) - trim;
    if (this.matches(key, size)) return false;
    this.hold(key, size);
    return true;
  }

  free(): void {
    this.#region.free();
  }
}

/** Makes blocks a row at a time: check `fits`, write from `at` on, `commit`, and `take` when full. */
export class BlockBuilder {
  at: number;
  readonly #heap: Heap;
  readonly #rows: number;
  readonly #bytes: Region;
  #count = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#rows = heap.allocate(BLOCK_ROWS * ROW_BYTES);
    this.#bytes = new Region(heap, BLOCK_BYTES);
    this.at = this.#bytes.at;
  }

  /** Whether there is room for a row of up to `size` bytes. An empty builder always makes room. */
  fits(size: number): boolean {
    if (this.#count === 0) this.at = this.#bytes.ensure(size);
    return this.#count < BLOCK_ROWS && (this.#count === 0 || this.at + size <= this.#bytes.at + BLOCK_BYTES);
  }

  /** Adds the row whose key is from `at` to `value`, and whose value is from there to `end`. */
  commit(value: number, end: number): void {
    const heap = this.#heap;
    const row = this.#rows + this.#count++ * ROW_BYTES;
    heap.set(row, ROW_KEY, this.at);
    heap.set(row, ROW_KEY_SIZE, value - this.at);
    heap.set(row, ROW_VALUE, value);
    heap.set(row, ROW_VALUE_SIZE, end - value);
    this.at = end;
  }

  /** Adds a row, unless it does not fit. */
  add(key: Uint8Array, value: string | Uint8Array): boolean {
    const most = typeof value === 'string' ? value.length * 3 : value.length;
    if (!this.fits(key.length + most)) return false;
    const { bytes } = this.#heap;
    const at = this.at + key.length;
    bytes.set(key, this.at);
    this.commit(at, typeof value === 'string' ? at + bytes.write(value, at, most) : this.#heap.write(at, value));
    return true;
  }

  /** The rows so far, which the next `fits` overwrites. */
  take(): Block {
    const block = { rows: this.#rows, count: this.#count };
    this.#count = 0;
    return block;
  }

  free(): void {
    this.#heap.free(this.#rows);
    this.#bytes.free();
  }
}

/** Packs keys and values from JavaScript into blocks. A key need only last until the next is asked for. */
export function* blocksOf(heap: Heap, rows: Iterable<[Uint8Array, string | Uint8Array]>): Generator<Block> {
  const builder = new BlockBuilder(heap);
  try {
    for (const [key, value] of rows) while (!builder.add(key, value)) yield builder.take();
    yield builder.take();
  } finally {
    builder.free();
  }
}
