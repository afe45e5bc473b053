// Turns canonical CSV lines into strings. The kernel finds the cells of some lines, and each cell is a slice of their text.
import type { Block } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import * as S from '../../kernel/layout/lines.ts';
import { KB } from '../../sizes.ts';
import { ownCopy } from '../records/text.ts';
import type { CellSource } from './record-maker.ts';

/** Enough lines to hide the cost of making their text. A cell that somebody keeps may keep all of it. */
const SHARED_TEXT = 4 * KB;
/** Keeping a line this short costs about as much as the entry that keeps it, so its cells are not copied. */
const SHORT_LINE = 128;

export class CellDecoder implements CellSource {
  readonly #heap: Heap;
  readonly #split: number;
  readonly #buffers: Region;
  #capacity = 0;
  #offsets = new Int32Array(0) as Int32Array;
  #next = 0;
  #narrow = '';
  #wide = '';
  #copies = false;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#split = heap.allocate(S.SPLIT_BYTES);
    this.#buffers = new Region(heap);
  }

  /**
   * Makes ready the cells of the first few rows, and returns how many rows that is. If somebody `keepsText`, it is one row,
   * so that no string holds on to other rows' text.
   */
  load({ rows, count }: Block, keepsText: boolean): number {
    const heap = this.#heap;
    const split = this.#split;
    const size = heap.get(rows, L.ROW_VALUE_SIZE);
    const capacity = Math.max(size + 1, SHARED_TEXT);
    if (capacity > this.#capacity) this.#enlarge(capacity);
    heap.set(split, S.SPLIT_CAPACITY, capacity);
    const loaded = heap.kernel.splitCells(split, rows, keepsText ? 1 : count);
    this.#narrow = this.#textAt(S.SPLIT_NARROW, S.SPLIT_NARROW_SIZE, 'latin1');
    this.#wide = this.#textAt(S.SPLIT_WIDE, S.SPLIT_WIDE_SIZE, 'utf16le');
    this.#copies = keepsText && size > SHORT_LINE;
    this.#next = 0;
    return loaded;
  }

  nextCell(): string {
    const start = this.#offsets[this.#next] as number;
    const end = this.#offsets[this.#next + 1] as number;
    this.#next += 2;
    const cell = end >= 0 ? this.#narrow.slice(start, end) : this.#wide.slice(start, ~end);
    return this.#copies ? ownCopy(cell) : cell;
  }

  free(): void {
    this.#buffers.free();
    this.#heap.free(this.#split);
  }

  #textAt(addressField: number, sizeField: number, encoding: BufferEncoding): string {
    const at = this.#heap.get(this.#split, addressField);
    const size = this.#heap.get(this.#split, sizeField);
    return size === 0 ? '' : this.#heap.bytes.toString(encoding, at, at + size);
  }

  /** The offsets come first, then the wide text, then the narrow one, so that each is aligned. */
  #enlarge(capacity: number): void {
    const heap = this.#heap;
    const offsets = this.#buffers.ensure(11 * capacity + 2 * L.SLACK);
    heap.set(this.#split, S.SPLIT_OFFSETS, offsets);
    heap.set(this.#split, S.SPLIT_WIDE, offsets + 8 * capacity);
    heap.set(this.#split, S.SPLIT_NARROW, offsets + 10 * capacity + L.SLACK);
    this.#offsets = new Int32Array(heap.bytes.buffer, offsets, 2 * capacity);
    this.#capacity = capacity;
  }
}
