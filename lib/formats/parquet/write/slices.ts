// Cuts staged files into slices of whole rows, and runs a task on each, on as many threads as there are. The cuts depend
// on the text alone, so the row groups that are made of the slices do too.
import fs from 'node:fs';
import { RpartError } from '../../../errors.ts';
import type { Heap, Region } from '../../../kernel/heap.ts';
import type { Task } from '../../../kernel/threads.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { KB } from '../../../sizes.ts';
import { WORTH_THREADS } from '../../scan/scanner.ts';
import { Allocations, refit } from '../allocations.ts';
import * as L from '../layout/index.ts';
import { ParquetModule } from '../module.ts';
import type { TextFileToEncode } from '../types.ts';
import type { Leaves } from './leaves.ts';

/** A slice's text, its separators and its batch stay in the processor's cache together. */
const SLICE_TEXT = 256 * KB;
const SLICE_CELLS = 64 * KB;
/** What a cell mostly takes in a batch at most, beyond its text: a value of 8 bytes, and its levels. */
const BATCH_BYTES_PER_CELL = 10;
const ADDRESS_BYTES = 4;
const SLICES_PER_THREAD = 3;
/** For what a copy may spoil, and for a value that is printed. */
const GAP = 64 + L.LONGEST_PRINTED;

export class Slice {
  readonly address: number;
  rows = 0;
  textSize = 0;
  readonly #heap: Heap;
  readonly #module: ParquetModule;
  readonly #leaves: Leaves;
  readonly #maxRows: number;
  readonly #text: Region;
  readonly #separators: Region;
  readonly #scratch: Region;
  readonly #out: Region;

  constructor(workspace: Workspace, allocations: Allocations, leaves: Leaves) {
    const { heap } = workspace;
    this.address = allocations.zeroed(L.SLICE_SCRATCH + L.SCRATCH_BYTES);
    this.#heap = heap;
    this.#module = ParquetModule.of(workspace);
    this.#leaves = leaves;
    this.#maxRows = Math.ceil(SLICE_CELLS / Math.max(leaves.columnCount, 1));
    this.#text = allocations.region(SLICE_TEXT);
    this.#separators = allocations.region((this.#maxRows * leaves.columnCount + 1) * ADDRESS_BYTES);
    this.#scratch = allocations.region();
    this.#out = allocations.region();
    heap.set(this.address, L.SLICE_SEPARATORS, this.#separators.at);
    heap.set(this.address, L.SLICE_COLUMNS, leaves.columnCount);
    heap.set(this.address, L.SLICE_LEAVES, leaves.address);
    heap.set(this.address, L.SLICE_LEAF_COUNT, leaves.count);
  }

  get(offset: number): number {
    return this.#heap.get(this.address, offset);
  }

  /** Takes the whole rows that start at a position in a file: one at least, unless the file ends there. */
  read(fd: number, { path, bytes }: TextFileToEncode, position: number): void {
    const { columnCount } = this.#leaves;
    const separators = this.#separators.at;
    [this.rows, this.textSize] = [0, 0];
    for (let size = 0; this.rows === 0 && position < bytes; ) {
      if (position + size === bytes) throw new Error(`${path} ends inside a row`);
      size = Math.min(Math.max(2 * size, SLICE_TEXT), bytes - position);
      const text = refit(this.#text, size);
      const read = fs.readSync(fd, this.#heap.bytes, text, size, position);
      this.rows = this.#module.exports.splitRows(text, text + read, separators, columnCount, this.#maxRows);
      if (this.rows < 0) throw new RpartError('BAD_RECORD', 'a row has more cells than the header, which Parquet cannot hold');
      this.textSize = this.#heap.get(separators, this.rows * columnCount * ADDRESS_BYTES) + 1 - text;
    }
    this.#prepare();
  }

  #prepare(): void {
    const heap = this.#heap;
    const { count } = this.#leaves;
    const unit = this.textSize + GAP;
    const scratch = refit(this.#scratch, 4 * unit);
    heap.set(this.address, L.SLICE_ROWS, this.rows);
    heap.set(this.address, L.SLICE_LEVELS, scratch);
    heap.set(this.address, L.SLICE_UNQUOTED, scratch + 2 * unit);
    heap.set(this.address, L.SLICE_UNESCAPED, scratch + 3 * unit);
    this.#setRoom(2 * unit + count * (L.SEGMENT_BYTES + this.rows * BATCH_BYTES_PER_CELL));
    heap.slice(this.#out.at, count * L.EVIDENCE_BYTES).fill(0);
  }

  #setRoom(size: number): void {
    this.#heap.set(this.address, L.SLICE_OUT, refit(this.#out, size));
    this.#heap.set(this.address, L.SLICE_OUT_END, this.#out.end);
  }

  /** Parses again, here, for as long as the batch has had no room. */
  reparseIfCramped(): void {
    while (this.get(L.SLICE_STATUS) === L.PARSED_NO_ROOM) {
      this.#setRoom(2 * this.#out.size);
      this.#module.exports.parseSlice(this.address);
    }
  }
}

export interface FinishedSlice<File> {
  /** Borrowed until the next is asked for. */
  slice: Slice;
  file: File;
  /** Whether the file ends with it. Every file has such a slice, though perhaps with no rows. */
  isLast: boolean;
}

/** Yields the slices in order, each once its task has run. */
export async function* runOnSlices<File extends TextFileToEncode>(
  workspace: Workspace,
  leaves: Leaves,
  files: Iterable<File>,
  taskName: 'parseSlice' | 'surveySlice',
): AsyncGenerator<FinishedSlice<File>> {
  const { heap, threads } = workspace;
  const allocations = new Allocations(heap);
  const idle: Slice[] = [];
  const ahead: (FinishedSlice<File> & { task: Task })[] = [];
  let total = 0;
  let close = (): unknown => undefined;
  async function* finishAllBut(count: number): AsyncGenerator<FinishedSlice<File>> {
    while (ahead.length > count) {
      const next = ahead.shift() as (typeof ahead)[number];
      await threads.finish(next.task);
      yield next;
      idle.push(next.slice);
      await workspace.yieldAndCheckAbort();
    }
  }
  try {
    for (const file of files) {
      close();
      // A file with no rows need not exist.
      const fd = file.bytes > file.head ? fs.openSync(file.path, 'r') : -1;
      if (fd >= 0) close = workspace.defer(() => fs.closeSync(fd));
      for (let position = file.head, isLast = false; !isLast; ) {
        const slice = idle.pop() ?? new Slice(workspace, allocations, leaves);
        slice.read(fd, file, position);
        position += slice.textSize;
        total += slice.textSize;
        isLast = position >= file.bytes;
        if (total >= WORTH_THREADS) threads.start();
        ahead.push({ slice, file, isLast, task: ParquetModule.of(workspace).submit(taskName, slice.address) });
        // A row of megabytes is not held beside others.
        yield* finishAllBut(threads.started && slice.textSize <= SLICE_TEXT ? SLICES_PER_THREAD * threads.count - 1 : 0);
      }
    }
    yield* finishAllBut(0);
  } finally {
    for (const { task } of ahead) threads.cancel(task);
    allocations.free();
    close();
  }
}
