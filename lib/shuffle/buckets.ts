// Buffers rows by partition, as lines of text, so that each file gets few and large writes.
import { after, type Block, endOf } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';
import { clamp, KB, MB } from '../sizes.ts';
import { extraOf, RowArena } from './row-arena.ts';

/** What names a row's partition: the first `bytes` of its key, or its first `columns` identity columns. */
export interface Prefix {
  bytes: number;
  columns: number;
}

export interface BucketRules {
  maxRows: number;
  /** For the rows of one file, without its head. */
  maxBytes: number;
}

/** With less buffer than this each, more buckets would be slower than sorting. */
const BYTES_PER_BUCKET = 2 * KB;
/** Each bucket's file has an object in JavaScript as well, which is paid for out of the same memory. */
const MAX_BUCKETS = 1 << 15;
const BYTES_PER_OBJECT = 256;
/** No more of the memory is used than gives writes of about this size: the less, the more of it is in the cache. */
const GOOD_WRITE = 128 * KB;
/** An even share of the memory is this many first pages. Each page costs a view and a checksum call when it is written. */
const PAGES_PER_BUCKET = 2.75;
const LEAST_PAGE = 512;
/** The pages that are filled between two rounds of writes, however few the buckets. */
const LEAST_WINDOW = 6 * MB;

export class Buckets {
  readonly #heap: Heap;
  readonly #router: number;
  readonly #names: RowArena;
  readonly #pages: number;
  readonly #memory: number;
  readonly #isGrouped: boolean;
  /** The stretch of `#pages` that is being filled, and how far it may grow. */
  #start = 0;
  #limit = 0;

  /** If the rows come `grouped` by partition, few buckets are ever needed at once. */
  constructor(heap: Heap, memory: number, rules: BucketRules, grouped: boolean) {
    this.#heap = heap;
    this.#isGrouped = grouped;
    this.#names = new RowArena(heap, Math.min(memory / 8, 8 * MB), { indexed: true, extra: L.BUCKET_BYTES });
    const objects = Math.min(memory / BYTES_PER_BUCKET, MAX_BUCKETS) * BYTES_PER_OBJECT;
    this.#memory = clamp(memory - this.#names.size - objects, KB, grouped ? LEAST_WINDOW : memory);
    this.#pages = heap.allocateLarge(this.#memory);
    this.#router = heap.allocateZeroed(L.ROUTER_BYTES);
    heap.set(this.#router, L.ROUTER_ARENA, this.#names.address);
    heap.view.setFloat64(this.#router + L.ROUTER_MAX_ROWS, rules.maxRows, true);
    heap.view.setFloat64(this.#router + L.ROUTER_MAX_BYTES, rules.maxBytes, true);
    this.clear();
  }

  /**
   * Takes rows, whose keys are their partitions, until one of the `STOP_` reasons. Unless the rows are grouped, those whose partitions get
   * no bucket are moved to the front of the block, and returned as overflow rows.
   */
  route(block: Block): { rest: Block; overflow: Block; stop: number; bucket: number } {
    const heap = this.#heap;
    heap.set(this.#router, L.ROUTER_OVERFLOW, this.#isGrouped ? 0 : block.rows);
    let rest = block;
    do rest = after(rest, heap.kernel.routeRows(this.#router, rest.rows, rest.count));
    while (heap.get(this.#router, L.ROUTER_STOP) === L.STOP_NO_PAGES && this.#widen());
    const stop = heap.get(this.#router, L.ROUTER_STOP);
    if (stop === L.STOP_NO_BUCKET && this.#names.count === 0) this.#names.enlargeFor(rest.rows);
    const overflow = {
      rows: block.rows,
      count: Math.max(heap.get(this.#router, L.ROUTER_OVERFLOW) - block.rows, 0) / L.ROW_BYTES,
    };
    return { rest, overflow, stop, bucket: heap.get(this.#router, L.ROUTER_BUCKET) };
  }

  get #usableEnd(): number {
    return this.#pages + this.#heap.usable(this.#memory);
  }

  get #window(): number {
    return Math.max(this.#names.count * GOOD_WRITE, LEAST_WINDOW);
  }

  #widen(): boolean {
    const end = Math.min(this.#start + this.#window, this.#limit, this.#usableEnd);
    const share = (end - this.#start) / this.#names.count / PAGES_PER_BUCKET;
    this.#heap.set(
      this.#router,
      L.ROUTER_FIRST_PAGE,
      this.#names.count === 0 ? LEAST_PAGE : Math.max(Math.floor(share), LEAST_PAGE),
    );
    if (end <= this.#heap.get(this.#router, L.ROUTER_PAGES_END)) return false;
    this.#heap.set(this.#router, L.ROUTER_PAGES_END, end);
    return true;
  }

  /** Whether no page is in use, so that a row which does not fit is best written on its own. */
  get isDrained(): boolean {
    return this.#heap.get(this.#router, L.ROUTER_PAGES_AT) === this.#start;
  }

  /** Each bucket, and the address and size of its partition's name. */
  *all(): Generator<{ bucket: number; key: number; size: number }> {
    const heap = this.#heap;
    for (const block of this.#names.rows()) {
      for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
        yield { bucket: extraOf(heap, row), key: heap.get(row, L.ROW_KEY), size: heap.get(row, L.ROW_KEY_SIZE) };
      }
    }
  }

  get count(): number {
    return this.#names.count;
  }

  /** Empties a bucket, and returns the first of its pages, or 0. They last until `reusePages`. */
  take(bucket: number): number {
    const heap = this.#heap;
    const [first, last] = [heap.get(bucket, L.BUCKET_FIRST), heap.get(bucket, L.BUCKET_LAST)];
    if (last !== 0) heap.set(last, L.PAGE_SIZE, heap.get(bucket, L.BUCKET_AT) - last - L.PAGE_HEAD);
    for (const field of [L.BUCKET_AT, L.BUCKET_END, L.BUCKET_FIRST, L.BUCKET_LAST]) heap.set(bucket, field, 0);
    return first;
  }

  /** Call once every bucket has been taken. */
  reusePages(): void {
    this.#fill(this.#pages, this.#pages + this.#memory);
  }

  /** The same, if there is room to go on without the pages just taken. They then last until the next call. */
  switchPages(): boolean {
    const [start, end] = [this.#start, this.#heap.get(this.#router, L.ROUTER_PAGES_END)];
    if (start - this.#pages >= this.#window) this.#fill(this.#pages, start);
    else if (this.#usableEnd - end >= this.#window) this.#fill(end, this.#pages + this.#memory);
    else return false;
    return true;
  }

  #fill(start: number, limit: number): void {
    [this.#start, this.#limit] = [start, limit];
    this.#heap.set(this.#router, L.ROUTER_PAGES_AT, start);
    this.#heap.set(this.#router, L.ROUTER_PAGES_END, start);
    this.#widen();
  }

  /** Counts a row into a bucket's file without buffering it. */
  countRow(bucket: number, size: number): void {
    const { view } = this.#heap;
    view.setFloat64(bucket + L.BUCKET_FILE_ROWS, view.getFloat64(bucket + L.BUCKET_FILE_ROWS, true) + 1, true);
    view.setFloat64(bucket + L.BUCKET_FILE_BYTES, view.getFloat64(bucket + L.BUCKET_FILE_BYTES, true) + size, true);
  }

  /** Starts a bucket's next file, and returns the number of rows in the last. */
  nextFile(bucket: number): number {
    const { view } = this.#heap;
    const rows = view.getFloat64(bucket + L.BUCKET_FILE_ROWS, true);
    view.setFloat64(bucket + L.BUCKET_FILE_ROWS, 0, true);
    view.setFloat64(bucket + L.BUCKET_FILE_BYTES, 0, true);
    return rows;
  }

  /** Forgets every bucket. */
  clear(): void {
    this.#names.clear();
    this.#heap.set(this.#router, L.ROUTER_MAX_BUCKETS, clamp(this.#memory / BYTES_PER_BUCKET, 1, MAX_BUCKETS));
    this.reusePages();
  }

  free(): void {
    this.#names.free();
    this.#heap.free(this.#pages, this.#router);
  }
}
