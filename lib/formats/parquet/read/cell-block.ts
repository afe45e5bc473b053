// The texts of consecutive cells of one column, and the cursor that moves over them.
import type { Heap, Region } from '../../../kernel/heap.ts';
import { KB } from '../../../sizes.ts';
import * as L from '../layout/index.ts';
import type { ParquetDecoding } from './decoding.ts';

/** Beyond the text that is enough, for the row that goes over it. */
const SPARE_TEXT = KB;

export class CellBlock {
  readonly address: number;
  readonly #heap: Heap;
  readonly #cursor: number;
  readonly #cells: Region;
  readonly #text: Region;

  constructor({ workspace: { heap }, allocations, blockCells, blockText }: ParquetDecoding, cursor: number) {
    this.address = allocations.zeroed(L.BLOCK_BYTES);
    this.#heap = heap;
    this.#cursor = cursor;
    this.#cells = allocations.region((blockCells + 1) * L.CELL_BYTES);
    this.#text = allocations.region(blockText + SPARE_TEXT);
    heap.set(this.address, L.BLOCK_ENOUGH_CELLS, blockCells);
    heap.set(this.address, L.BLOCK_ENOUGH_TEXT, blockText);
    heap.set(this.#cells.at, L.CELL_START, 0);
    this.#placeRegions();
  }

  #placeRegions(): void {
    const heap = this.#heap;
    heap.set(this.address, L.BLOCK_CELLS, this.#cells.at);
    heap.set(this.address, L.BLOCK_CAPACITY, Math.floor(this.#cells.size / L.CELL_BYTES) - 1);
    heap.set(this.address, L.BLOCK_TEXT, this.#text.at);
    heap.set(this.address, L.BLOCK_TEXT_CAPACITY, this.#text.size);
  }

  get count(): number {
    return this.#heap.get(this.address, L.BLOCK_COUNT);
  }

  get textSize(): number {
    return this.#heap.get(this.#cells.at + this.count * L.CELL_BYTES, L.CELL_START);
  }

  get textCapacity(): number {
    return this.#text.size;
  }

  /** How many cells the cursor has still to pass. */
  get unread(): number {
    return (this.#heap.get(this.#cursor, L.CURSOR_END) - this.#heap.get(this.#cursor, L.CURSOR_CELL)) / L.CELL_BYTES;
  }

  /** The size of the text of the cursor's next cells. */
  sizeOfNext(cells: number): number {
    const cell = this.#heap.get(this.#cursor, L.CURSOR_CELL);
    return this.#heap.get(cell + cells * L.CELL_BYTES, L.CELL_START) - this.#heap.get(cell, L.CELL_START);
  }

  clear(): void {
    this.#heap.set(this.address, L.BLOCK_COUNT, 0);
  }

  growCells(): void {
    this.#cells.ensure(2 * this.#cells.size, this.#cells.size);
    this.#placeRegions();
  }

  /** Makes room for this much more text. */
  growText(size: number): void {
    this.#text.ensure(this.textSize + size, this.textSize);
    this.#placeRegions();
  }

  /** Puts the cursor before the first cell. */
  rewind(): void {
    const heap = this.#heap;
    heap.set(this.#cursor, L.CURSOR_CELL, this.#cells.at);
    heap.set(this.#cursor, L.CURSOR_END, this.#cells.at + this.count * L.CELL_BYTES);
    heap.set(this.#cursor, L.CURSOR_TEXT, this.#text.at);
  }
}
