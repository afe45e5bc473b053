// A scan buffer is some text in the heap, with everything that a scan of it needs.
import type { Block } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import type { CompiledProgram } from './compiled-program.ts';

const LF = 10;
const CR = 13;

export class ScanBuffer {
  readonly task: number;
  /** How much text it holds. */
  size = 0;
  readonly #heap: Heap;
  readonly #text: Region;
  readonly #scratch: Region;
  readonly #cells: Region;
  readonly #rows: Region;
  readonly #out: Region;
  #frame: Region | undefined;
  #groupCache: Region | undefined;

  constructor(heap: Heap, capacity: number) {
    this.#heap = heap;
    this.task = heap.allocateZeroed(L.SCAN_BYTES);
    this.#text = new Region(heap, capacity + 1);
    this.#scratch = new Region(heap, capacity + 1);
    this.#cells = new Region(heap);
    // Enough for one scan of rows as short as 16 bytes, or with keys and values twice as long as they are.
    this.#rows = new Region(heap, capacity);
    this.#out = new Region(heap, capacity * 2);
  }

  get start(): number {
    return this.#text.at;
  }

  get end(): number {
    return this.#text.at + this.size;
  }

  get(field: number): number {
    return this.#heap.get(this.task, field);
  }

  set(field: number, value: number): void {
    this.#heap.set(this.task, field, value);
  }

  /** Reads a counter and resets it. */
  collect(counter: number): number {
    const count = this.get(counter);
    this.set(counter, 0);
    return count;
  }

  /** Where the next bytes would go, for a source that can read straight into it. */
  room(size: number): Buffer {
    return this.#heap.slice(this.#text.ensure(this.size + size, this.size) + this.size, size);
  }

  append(bytes: Uint8Array): void {
    this.#text.ensure(this.size + bytes.length, this.size);
    if (bytes.byteOffset !== this.end || !this.#heap.holds(bytes)) this.#heap.write(this.end, bytes);
    this.size += bytes.length;
  }

  /** Drops the text before an address. */
  keepFrom(address: number): void {
    const kept = this.end - address;
    if (address - this.start >= L.SLACK) this.#heap.kernel.copy(this.start, address, kept);
    else if (address > this.start) this.#heap.bytes.copyWithin(this.start, address, this.end);
    this.size = kept;
  }

  /** Adds a row end if the text lacks one, and says whether it did. */
  terminate(): boolean {
    const last = this.#heap.bytes[this.end - 1];
    if (this.size === 0 || last === LF) return false;
    this.append(Buffer.of(LF));
    return last !== CR;
  }

  /** The first LF or CR from an address on, or the end. */
  lineEnd(from: number): number {
    return this.#heap.kernel.findRowEnd(from, this.end);
  }

  /** The address after the line that starts at `from`, or 0 if it is not whole. A last CR may be half a CRLF. */
  nextLine(from: number): number {
    const { bytes } = this.#heap;
    const at = this.lineEnd(from);
    if (at === this.end || (bytes[at] === CR && at + 1 === this.end)) return 0;
    return bytes[at] === CR && bytes[at + 1] === LF ? at + 2 : at + 1;
  }

  /** The address after the last whole line, or the start. */
  wholeLinesEnd(): number {
    const text = this.#heap.slice(this.start, this.size);
    const feed = text.lastIndexOf(LF) + 1;
    return this.start + feed + text.subarray(feed, -1).lastIndexOf(CR) + 1;
  }

  /** Sets up a scan of the text from `at` to `end`. */
  prepare(program: CompiledProgram, at: number, end: number, mode: number): void {
    this.#heap.bytes[this.end] = 0;
    this.set(L.SCAN_PROGRAM, program.address);
    this.set(L.SCAN_AT, at);
    this.set(L.SCAN_END, end);
    this.set(L.SCAN_MODE, mode);
    this.set(L.SCAN_SCRATCH, this.#scratch.ensure(this.size));
    this.makeRoomForCells(program.cellBytes);
    for (let counter = L.SCAN_LINES; counter < L.SCAN_BYTES; counter += 4) this.set(counter, 0);
    this.makeRoom(0, program);
    this.set(L.SCAN_VALID_END, 0);
  }

  makeRoomForCells(size: number): void {
    // The kernel looks for the end once per 64 bytes of text.
    this.set(L.SCAN_CELLS, this.#cells.ensure(size + 8 * L.SLACK));
    this.set(L.SCAN_CELLS_END, this.#cells.at + size);
  }

  /** Empties the output, and makes it large enough for a row that needs `size` bytes. */
  makeRoom(size: number, program: CompiledProgram): void {
    this.set(L.SCAN_OUT, this.#out.ensure(size));
    this.set(L.SCAN_OUT_END, this.#out.end);
    this.set(L.SCAN_ROWS, this.#rows.ensure(2 * program.steps.length * L.STEP_BYTES));
    this.set(L.SCAN_ROWS_END, this.#rows.end);
    if (program.expressions) {
      this.#frame ??= new Region(this.#heap);
      this.set(L.SCAN_FRAME, this.#frame.ensure(Math.max(program.expressions.frameBytes, this.collect(L.SCAN_FRAME_WANTED))));
      this.set(L.SCAN_FRAME_END, this.#frame.end);
    }
    const aggregation = Number(program.steps.find(({ op }) => op === L.OP_GROUP)?.argument ?? 0);
    this.set(L.SCAN_AGGREGATION, aggregation);
    if (aggregation !== 0) {
      this.#groupCache ??= new Region(this.#heap, L.GROUP_CACHE_BYTES);
      this.set(L.SCAN_GROUP_CACHE, this.#groupCache.at);
    }
    this.takeBlock();
  }

  /** The rows made so far, which the next scan overwrites. */
  takeBlock(): Block {
    const rows = this.get(L.SCAN_ROWS);
    const count = (this.get(L.SCAN_ROWS_AT) - rows) / L.ROW_BYTES;
    this.set(L.SCAN_ROWS_AT, rows);
    this.set(L.SCAN_OUT_AT, this.get(L.SCAN_OUT));
    return { rows, count };
  }

  free(): void {
    this.#heap.free(this.task);
    for (const region of [this.#text, this.#scratch, this.#cells, this.#rows, this.#out, this.#frame, this.#groupCache])
      region?.free();
  }
}
