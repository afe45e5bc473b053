// Encodes staged files with types that are settled. Slices are parsed into the batches of a row group, the group's leaves are
// encoded, and their pages are written in order, while the next group or file is already being parsed.
import type { Task } from '../../../kernel/threads.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { MB } from '../../../sizes.ts';
import * as L from '../layout/index.ts';
import { ParquetModule } from '../module.ts';
import type { EncodedFile, TextFileToEncode } from '../types.ts';
import type { PageCodec } from './codecs.ts';
import { FileWriter } from './file-writer.ts';
import { type ColumnRules, Leaves } from './leaves.ts';
import { encodingRoom, type LeafRange, RowGroupBatches } from './row-group.ts';
import { runOnSlices, type Slice } from './slices.ts';

/** For each thread: its slices, which are held outside the zone. */
const SLICES_MEMORY = 3 * MB;
/** Holding more would not keep the threads any busier. */
const MEMORY_PER_THREAD = 18 * MB;
const TASKS_PER_THREAD = 16;

/** Thrown at the first value that does not fit its column's type. */
export class Misfit extends Error {
  readonly column: number;
  readonly value: string;
  /** Whether it would fit but for its spelling. */
  readonly isSpelling: boolean;

  constructor(column: number, value: string, isSpelling: boolean) {
    super('a value does not fit its type');
    this.isSpelling = isSpelling;
    this.column = column;
    this.value = value;
  }
}

export interface Destination<File> {
  /** The Parquet file to create or replace. */
  pathOf(file: File): string;
  /** Called in the order of the files. */
  onEncoded(file: File, result: EncodedFile): void;
}

/** Something to write once all before it is written. */
interface PendingSlice {
  /** The task that must have run first. */
  task?: Task;
  write(): unknown;
  /** Frees what it holds, whether or not it was written. */
  release?(): void;
}

export class Encoder {
  readonly #workspace: Workspace;
  readonly #leaves: Leaves;
  readonly #codec: PageCodec;
  readonly #writer: FileWriter;
  readonly #pending: PendingSlice[] = [];
  readonly #budget: number;
  #group: RowGroupBatches;
  /** The bytes that the pending writes hold, and the number of their tasks. */
  #held = 0;
  #tasks = 0;

  constructor(workspace: Workspace, columns: readonly ColumnRules[], codec: PageCodec) {
    const { heap, threads, memory } = workspace;
    this.#workspace = workspace;
    this.#leaves = new Leaves(workspace, columns);
    this.#codec = codec;
    this.#writer = new FileWriter(workspace, this.#leaves.schema, codec);
    this.#budget = Math.min(memory - SLICES_MEMORY * threads.count, MEMORY_PER_THREAD * threads.count);
    this.#group = new RowGroupBatches(heap, this.#leaves);
  }

  /** Returns the watched columns that have respelled values. */
  async encode<File extends TextFileToEncode>(files: Iterable<File>, destination: Destination<File>): Promise<Set<number>> {
    const writer = this.#writer;
    let isFirst = true;
    for await (const { slice, file, isLast } of runOnSlices(this.#workspace, this.#leaves, files, 'parseSlice')) {
      if (isFirst) this.#pending.push({ write: () => writer.open(destination.pathOf(file)) });
      if (slice.rows > 0) this.#group.add(this.#checked(slice));
      if (this.#group.rows > 0 && (isLast || this.#group.isFull)) await this.#encodeGroup();
      if (isLast) this.#pending.push({ write: async () => destination.onEncoded(file, await writer.finish()) });
      isFirst = isLast;
      await this.#makeRoom(0);
    }
    while (this.#pending.length > 0) await this.#writeNext();
    return this.#leaves.respelledColumns();
  }

  #checked(slice: Slice): Slice {
    slice.reparseIfCramped();
    if (slice.get(L.SLICE_STATUS) === L.PARSED) return slice;
    const value = this.#workspace.heap.text(slice.get(L.SLICE_MISFIT_TEXT), slice.get(L.SLICE_MISFIT_SIZE));
    throw new Misfit(
      this.#leaves.columnOf(slice.get(L.SLICE_MISFIT_LEAF)),
      value,
      slice.get(L.SLICE_STATUS) === L.PARSED_RESPELLED,
    );
  }

  /** Writes what waits for no task, and as much more as it takes to have room for this many bytes. */
  async #makeRoom(size: number): Promise<void> {
    const { threads } = this.#workspace;
    const maxTasks = threads.started ? TASKS_PER_THREAD * threads.count : 0;
    const isCramped = (): boolean => this.#tasks >= maxTasks || this.#held + this.#group.bytes + size > this.#budget;
    while (this.#pending.length > 0 && (this.#pending[0]?.task === undefined || isCramped())) await this.#writeNext();
  }

  async #writeNext(): Promise<void> {
    const { task, write, release } = this.#pending.shift() as PendingSlice;
    try {
      if (task !== undefined) await this.#workspace.threads.finish(task);
      await write();
    } finally {
      release?.();
    }
    await this.#workspace.yieldAndCheckAbort();
  }

  async #encodeGroup(): Promise<void> {
    const group = this.#group;
    this.#pending.push({ write: () => this.#writer.startRowGroup(this.#leaves.count) });
    for (const range of group.ranges()) {
      await this.#makeRoom(encodingRoom(range));
      this.#submit(group, range);
    }
    const release = (): void => {
      this.#held -= group.bytes;
      group.free();
    };
    this.#pending.push({ write: () => this.#writer.endRowGroup(group.rows), release });
    this.#held += group.bytes;
    this.#group = new RowGroupBatches(this.#workspace.heap, this.#leaves);
  }

  #submit(group: RowGroupBatches, range: LeafRange): void {
    const { heap } = this.#workspace;
    const size = encodingRoom(range);
    const address = heap.allocateLarge(size);
    group.layOut(address, range, this.#codec.number === L.SNAPPY);
    this.#held += size;
    this.#tasks++;
    this.#pending.push({
      task: ParquetModule.of(this.#workspace).submit('encodeChunks', address),
      write: () => {
        const end = heap.get(address, L.ENCODE_CHUNKS_END);
        for (let chunk = heap.get(address, L.ENCODE_CHUNKS); chunk < end; chunk += L.CHUNK_BYTES) this.#writer.writeChunk(chunk);
      },
      release: () => {
        heap.free(address);
        this.#held -= size;
        this.#tasks--;
      },
    });
  }

  free(): void {
    for (const { task } of this.#pending) if (task !== undefined) this.#workspace.threads.cancel(task);
    for (const { release } of this.#pending.splice(0)) release?.();
    this.#group.free();
    this.#leaves.free();
    this.#writer.free();
  }
}
