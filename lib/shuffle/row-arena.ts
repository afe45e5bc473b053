// A row arena owns copies of rows in the heap, which the kernel can index by key or sort.
import { BLOCK_ROWS, type Block } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';
import { clamp, KB } from '../sizes.ts';

export interface ArenaKind {
  indexed?: boolean;
  sortable?: boolean;
  /** Bytes that follow each frame, for the owner's use. */
  extra?: number;
  /** Bytes at the end of each key that the index ignores. */
  trim?: number;
}

/** Small enough to clear for each of a million partitions. */
const FIRST_SLOTS = 64;
/** However many keys are expected, the first index leaves most of the arena to the rows. */
const BYTES_PER_FIRST_SLOT = 32;
const SMALLEST = 16 * KB;

export class RowArena {
  readonly address: number;
  readonly #heap: Heap;
  readonly #kind: ArenaKind;
  #size = 0;
  /** The heap's usable share when the size was chosen. */
  #share: number;

  constructor(heap: Heap, size: number, kind: ArenaKind) {
    this.#heap = heap;
    this.#kind = kind;
    this.address = heap.allocateZeroed(L.ARENA_BYTES);
    heap.set(this.address, L.ARENA_WORK, heap.allocate(L.WORK_BYTES));
    heap.set(this.address, L.ARENA_EXTRA, kind.extra ?? 0);
    heap.set(this.address, L.ARENA_TRIM, kind.trim ?? 0);
    heap.set(this.address, L.ARENA_RESERVE, kind.sortable ? L.SORT_RESERVE : 0);
    this.#share = heap.usableShare;
    this.#allocate(Math.max(heap.usable(size), SMALLEST));
  }

  #allocate(size: number): void {
    this.#size = Math.floor(size / L.SLACK) * L.SLACK;
    this.#heap.free(this.get(L.ARENA_BASE));
    const base = this.#heap.allocateLarge(this.#size);
    this.#heap.set(this.address, L.ARENA_BASE, base);
    this.#heap.set(this.address, L.ARENA_LIMIT, base + this.#size);
    this.clear();
  }

  get(field: number): number {
    return this.#heap.get(this.address, field);
  }

  get count(): number {
    return this.get(L.ARENA_COUNT);
  }

  get size(): number {
    return this.#size;
  }

  /** What its frames take. */
  get usedBytes(): number {
    return this.get(L.ARENA_TOP) - this.get(L.ARENA_BASE);
  }

  /** Empties it. An index that starts with room for `expectedKeys` is spared growing. */
  clear(expectedKeys = 0): void {
    const slots = 2 ** Math.floor(Math.log2(clamp(4 * expectedKeys, FIRST_SLOTS, this.#size / BYTES_PER_FIRST_SLOT)));
    this.#heap.kernel.resetArena(this.address, this.#kind.indexed ? slots : 0);
  }

  /** Call before adding rows. If the heap has withheld memory since, the arena gives up its part, once its rows allow that. */
  fitToHeap(): void {
    const heap = this.#heap;
    if (heap.usableShare === this.#share) return;
    const size = Math.floor(Math.max((this.#size * heap.usableShare) / this.#share, SMALLEST) / L.SLACK) * L.SLACK;
    const [base, limit, indexBytes] = [this.get(L.ARENA_BASE), this.get(L.ARENA_LIMIT), this.get(L.ARENA_SLOTS) * L.SLOT_BYTES];
    if (this.usedBytes + Math.max(indexBytes, this.count * L.SORT_RESERVE) + 2 * L.SLACK > size) return;
    heap.bytes.copyWithin(base + size - indexBytes, limit - indexBytes, limit);
    heap.set(this.address, L.ARENA_LIMIT, base + size);
    heap.shrink(base, size);
    [this.#size, this.#share] = [size, heap.usableShare];
  }

  /** Makes an empty arena larger, for a row that it cannot hold. */
  enlargeFor(row: number): void {
    const size = this.#heap.get(row, L.ROW_KEY_SIZE) + this.#heap.get(row, L.ROW_VALUE_SIZE);
    this.#allocate(Math.max(size, this.#size) + SMALLEST);
  }

  /** Its rows in the order they came. */
  *rows(): Generator<Block> {
    const { kernel } = this.#heap;
    const rows = this.#heap.allocate(BLOCK_ROWS * L.ROW_BYTES);
    try {
      for (let at = this.get(L.ARENA_BASE); at < this.get(L.ARENA_TOP); ) {
        const count = kernel.listFrames(at, this.get(L.ARENA_TOP), this.#kind.extra ?? 0, rows, BLOCK_ROWS);
        at = kernel.lastPassEnd();
        yield { rows, count };
      }
    } finally {
      this.#heap.free(rows);
    }
  }

  /** Its rows in key order, once it is sorted. The blocks are short, so that their rows stay in the cache. */
  *sortedRows(): Generator<Block> {
    const capacity = 512;
    const rows = this.#heap.allocate(capacity * L.ROW_BYTES);
    try {
      for (let first = 0; first < this.count; first += capacity) {
        const count = Math.min(capacity, this.count - first);
        this.#heap.kernel.listSorted(this.address, first, count, rows);
        yield { rows, count };
      }
    } finally {
      this.#heap.free(rows);
    }
  }

  /** May be called more than once. */
  free(): void {
    if (this.#size === 0) return;
    this.#size = 0;
    this.#heap.free(this.get(L.ARENA_BASE), this.get(L.ARENA_WORK), this.address);
  }
}

/** The address of a frame's extra bytes, given the row that points into it. */
export function extraOf(heap: Heap, row: number): number {
  return heap.get(row, L.ROW_VALUE) + heap.get(row, L.ROW_VALUE_SIZE);
}
