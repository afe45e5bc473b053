// The batches of one row group, and the tasks that encode its leaves.
import type { Heap } from '../../../kernel/heap.ts';
import { MB } from '../../../sizes.ts';
import * as L from '../layout/index.ts';
import type { Leaves } from './leaves.ts';
import type { Slice } from './slices.ts';

/** Of plain values. It is the same for any memory, and the least memory holds one such group beside its pages. */
const FULL_BYTES = 12 * MB;
const FULL_ROWS = 1_000_000;
/** Neighbouring leaves share a task until they have this many bytes. */
const TASK_BYTES = MB / 2;
const ADDRESS_BYTES = 4;
/** For what a page takes beside its values and levels, and for what a copy may spoil. */
const PAGE_OVERHEAD = 128;
/** Snappy may make bytes a sixth longer. */
const WORST_GROWTH = 7 / 6;
/** Two kinds of levels and an index, each in the hybrid encoding. */
const PACKED_BYTES_PER_CELL = 5;

/** Some neighbouring leaves, and what they hold. */
export interface LeafRange {
  first: number;
  end: number;
  /** The most cells that one of them has. */
  cells: number;
  /** The most that their pages can take. */
  pagesSize: number;
}

export function encodingRoom({ first, end, cells, pagesSize }: LeafRange): number {
  const scratch = (4 + PACKED_BYTES_PER_CELL) * cells + 3 * PAGE_OVERHEAD + L.DICTIONARY_ROOM + L.COMPRESSOR_ROOM;
  return L.ENCODE_BYTES + (end - first) * L.CHUNK_BYTES + scratch + pagesSize;
}

export class RowGroupBatches {
  rows = 0;
  bytes = 0;
  readonly #heap: Heap;
  readonly #leaves: Leaves;
  readonly #batches: number[] = [];
  /** The batches' addresses, in the heap. */
  #list = 0;

  constructor(heap: Heap, leaves: Leaves) {
    this.#heap = heap;
    this.#leaves = leaves;
  }

  get isFull(): boolean {
    return this.bytes >= FULL_BYTES || this.rows >= FULL_ROWS;
  }

  /** Keeps a copy of a slice's batch. */
  add(slice: Slice): void {
    const size = slice.get(L.SLICE_OUT_END) - slice.get(L.SLICE_OUT);
    const batch = this.#heap.allocateLarge(size);
    this.#batches.push(batch);
    this.#heap.kernel.copy(batch, slice.get(L.SLICE_OUT), size);
    this.rows += slice.rows;
    this.bytes += size;
  }

  #total(leaf: number, field: number): number {
    return this.#batches.reduce((sum, batch) => sum + this.#heap.get(batch + leaf * L.SEGMENT_BYTES, field), 0);
  }

  /** Shares the leaves out among tasks. No batch may be added afterwards. */
  *ranges(): Generator<LeafRange> {
    const { count } = this.#leaves;
    this.#list = this.#heap.allocate(this.#batches.length * ADDRESS_BYTES);
    this.#batches.forEach((batch, index) => void this.#heap.set(this.#list, index * ADDRESS_BYTES, batch));
    for (let end = 0; end < count; ) {
      const range = { first: end, end, cells: 0, pagesSize: 0 };
      for (; range.end < count && range.pagesSize < TASK_BYTES; range.end++) {
        const [cells, size] = [this.#total(range.end, L.SEGMENT_CELLS), this.#total(range.end, L.SEGMENT_VALUES_SIZE)];
        const pages = 2 + size / L.FULL_PAGE;
        range.cells = Math.max(range.cells, cells);
        range.pagesSize += Math.ceil((size + 3 * cells) * WORST_GROWTH + pages * PAGE_OVERHEAD);
      }
      end = range.end;
      yield range;
    }
  }

  /** Lays out a task in `encodingRoom` bytes. */
  layOut(task: number, { first, end, cells }: LeafRange, isSnappy: boolean): void {
    const heap = this.#heap;
    let next = task + L.ENCODE_BYTES;
    const place = (field: number, size: number): void => {
      heap.set(task, field, next);
      next += size;
    };
    place(L.ENCODE_CHUNKS, 0);
    for (let leaf = first; leaf < end; leaf++, next += L.CHUNK_BYTES) {
      heap.slice(next, L.CHUNK_BYTES).fill(0);
      heap.set(next, L.CHUNK_LEAF, this.#leaves.at(leaf));
      heap.set(next, L.CHUNK_SEGMENT, leaf * L.SEGMENT_BYTES);
    }
    place(L.ENCODE_CHUNKS_END, 0);
    place(L.ENCODE_DICTIONARY, L.DICTIONARY_ROOM);
    place(L.ENCODE_COMPRESSOR, L.COMPRESSOR_ROOM);
    place(L.ENCODE_INDEXES, 2 * cells + PAGE_OVERHEAD);
    place(L.ENCODE_LEVELS, 2 * cells + PAGE_OVERHEAD);
    place(L.ENCODE_PACKED, PACKED_BYTES_PER_CELL * cells + PAGE_OVERHEAD);
    place(L.ENCODE_OUT, 0);
    heap.set(task, L.ENCODE_BATCHES, this.#list);
    heap.set(task, L.ENCODE_BATCHES_END, this.#list + this.#batches.length * ADDRESS_BYTES);
    heap.set(task, L.ENCODE_IS_SNAPPY, Number(isSnappy));
  }

  free(): void {
    this.#heap.free(...this.#batches.splice(0), this.#list);
    this.#list = 0;
  }
}
