// Sorts entries. They stay objects while they fit. After that they are packed for the jobs' sorter, which also takes the
// rows that come as text.

import { WORTH_THREADS } from '../../formats/scan/scanner.ts';
import { type Block, filterBlock, HeldKey } from '../../kernel/blocks.ts';
import { KeyEncoder, sharedEncoder } from '../../keys/encoder.ts';
import type { RangeCutter } from '../../keys/partitioners.ts';
import { Sorter } from '../../shuffle/sort/sorter.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import { type Entry, movedTo } from '../entry.ts';
import type { ChunkBatch } from '../node/pump.ts';
import { RowBuffer, rowAt, setKeys } from '../rows/heap-rows.ts';
import type { RowBatch } from '../rows/row-batch.ts';
import { suggestCollection } from './collector.ts';
import { estimateHeldSize, HELD_BATCH, type HeldEntry } from './held-entry.ts';
import { type Form, isSameForm } from './packed-form.ts';
import { LEAST_MERGE, type Storage } from './storage.ts';

/** A tiny budget would make a file of each entry, so each run raises the least size of the next, up to a limit. */
const RUN_STEP = 64;
const MOST_LEAST_RUN = 64 * KB;
/** With a smaller budget the arenas would not keep to it, so entries are sorted as objects, a run at a time. */
const LEAST_FOR_ARENAS = MB;

export type CompareEntries = (a: HeldEntry, b: HeldEntry) => number;

function byOrder({ order: a }: HeldEntry, { order: b }: HeldEntry): number {
  if (a < b) return -1;
  return a === b ? 0 : 1;
}

/** What packs entries straight into the sorter's arenas. */
interface Packing {
  encoder: KeyEncoder;
  buffer: RowBuffer;
}

export class EntrySorter {
  count = 0;
  readonly #storage: Storage;
  readonly #memory: number;
  readonly #compare: CompareEntries | undefined;
  readonly #usesArenas: boolean;
  #held: HeldEntry[] = [];
  #size = 0;
  #leastRun = 0;
  #sorter: Sorter | undefined;
  #packing: Packing | undefined;

  /** Without `compare`, entries sort by the keys that they are added with. */
  constructor(storage: Storage, memory: number, compare?: CompareEntries) {
    this.#storage = storage;
    this.#memory = memory;
    this.#compare = compare;
    this.#usesArenas = !compare && memory >= LEAST_FOR_ARENAS;
  }

  get hasSpilled(): boolean {
    return this.#sorter !== undefined;
  }

  /** Whether an entry that is added is kept as an object. */
  get keepsObjects(): boolean {
    return this.#packing === undefined;
  }

  /** The encoder, ready for the sort key of the next entry. */
  startKey(): KeyEncoder {
    return (this.#packing?.encoder ?? sharedEncoder()).start();
  }

  /** Takes an entry with the key that was started last, and says whether it is time to `flush`. */
  add(entry: Entry, tag: number): boolean {
    this.count++;
    if (this.#packing) {
      const { encoder, buffer } = this.#packing;
      buffer.start(encoder);
      this.#storage.disk.packer.pack(buffer, entry, tag);
      return buffer.isFull;
    }
    const held = { entry, tag, order: this.#compare ? '' : sharedEncoder().sortable() };
    this.#held.push(held);
    this.#size += estimateHeldSize(held);
    return this.#size > Math.max(this.#memory, this.#leastRun);
  }

  /** Once it packs: takes only a tag with the key that was started last. It comes back with an entry that has nothing. */
  addTag(tag: number): boolean {
    const { encoder, buffer } = this.#packing as Packing;
    this.count++;
    buffer.start(encoder);
    this.#storage.disk.packer.packTag(buffer, tag);
    return buffer.isFull;
  }

  /** Whether `addRows` can take these. Their keys must be known, and all such rows must be alike. */
  accepts(rows: RowBatch): boolean {
    if (!this.#usesArenas || !rows.labels?.keyFields) return false;
    // It joins their pool even while it holds objects, so that it can take rows once it has spilled those.
    if (!this.#storage.join(rows) || this.#held.length > 0) return false;
    const { bareForm } = this.#storage.disk.unpacker;
    return bareForm === undefined || isSameForm(bareForm, formOf(rows));
  }

  /** `append` adds a row's sort key, which must start with its partition if it has one. `keeps` may leave a row out by it. */
  async addRows(
    rows: RowBatch,
    append: (encoder: KeyEncoder, index: number) => void,
    keeps?: (row: number) => boolean,
  ): Promise<void> {
    const { block } = rows.lines;
    const { encoder, buffer } = this.#packing ?? this.#startPacking();
    this.#storage.disk.unpacker.bareForm ??= formOf(rows);
    if (buffer.count > 0) await this.flush();
    setKeys(block, encoder, (index) => append(encoder, index));
    const kept = keeps ? filterBlock(encoder.heap, block, keeps) : block;
    this.count += kept.count;
    await this.#rowSorter().add(kept);
  }

  async flush(): Promise<void> {
    if (this.#packing) return this.#rowSorter().add(this.#packing.buffer.take());
    this.#leastRun = Math.min(this.#leastRun + RUN_STEP, MOST_LEAST_RUN);
    await this.#rowSorter().addRun(this.#storage.disk.packer.blocks(this.#takeSorted()));
    if (!this.#usesArenas) return;
    this.#startPacking();
    if (this.#memory < WORTH_THREADS) return;
    this.#storage.disk.workspace.threads.start();
    suggestCollection();
  }

  /** Ends the input and yields the entries in order, letting go of each. Ties keep the order they came in. */
  sorted(keepsText = (): boolean => true): AsyncGenerator<HeldEntry[]> {
    return this.#output(
      (held) => held,
      (block) => this.#storage.disk.unpacker.batches(block, keepsText),
    );
  }

  /** The same for a stream to give as they are, so that the next one may take them as text. */
  chunks(): AsyncGenerator<ChunkBatch<Entry>> {
    return this.#output<ChunkBatch<Entry>>(
      (held) => held.map(({ entry }) => entry),
      (block) => this.#storage.disk.unpacker.stretches(block, this.#storage.nextKeepsText),
    );
  }

  /** The same again, with each entry in the range that the cutter puts it in. */
  ranges(cutter: RangeCutter): AsyncGenerator<ChunkBatch<Entry>> {
    const { partitions: numPartitions } = cutter;
    let lastOrder: string | undefined;
    let lastKey: HeldKey | undefined;
    const ofHeld = ({ entry, order }: HeldEntry): Entry => {
      const partition = cutter.next(order !== lastOrder);
      lastOrder = order;
      return movedTo(entry, partition, numPartitions);
    };
    const ofBlock = (block: Block): Iterable<ChunkBatch<Entry>> => {
      const { workspace, unpacker } = this.#storage.disk;
      const key = (lastKey ??= new HeldKey(workspace.heap));
      const partitions = new Int32Array(block.count).map((_, index) => cutter.next(key.advance(rowAt(block, index))));
      return unpacker.stretches(block, this.#storage.nextKeepsText, { partitions, numPartitions });
    };
    return this.#output((held) => held.map(ofHeld), ofBlock);
  }

  async *#output<T>(ofHeld: (held: HeldEntry[]) => T, ofBlock: (block: Block) => Iterable<T>): AsyncGenerator<T> {
    if (!this.#sorter) {
      for (const held = this.#takeSorted().reverse(); held.length > 0; ) {
        this.#storage.closed.throwIfAborted();
        yield ofHeld(held.splice(-HELD_BATCH).reverse());
      }
      return;
    }
    if (this.#held.length > 0 || this.#packing) await this.flush();
    try {
      for await (const block of this.#sorter.sorted()) yield* ofBlock(block);
    } finally {
      this.#sorter.free();
    }
  }

  #takeSorted(): HeldEntry[] {
    const held = this.#held;
    this.#held = [];
    this.#size = 0;
    return held.sort(this.#compare ?? byOrder);
  }

  #startPacking(): Packing {
    const { heap } = this.#storage.disk.workspace;
    this.#packing = { encoder: new KeyEncoder(heap), buffer: new RowBuffer(heap) };
    return this.#packing;
  }

  #rowSorter(): Sorter {
    if (this.#sorter) return this.#sorter;
    const { workspace, unpacker } = this.#storage.disk;
    const compare = this.#compare;
    const decode = (row: number): HeldEntry => unpacker.unpack({ rows: row, count: 1 })[0] as HeldEntry;
    const memory = clamp(this.#memory, LEAST_MERGE, workspace.memory);
    this.#sorter = new Sorter(workspace, memory, { order: compare && { decode, compare } });
    return this.#sorter;
  }
}

function formOf({ lines: { shape }, labels: { partitions, ...shared } = {} }: RowBatch): Form {
  return { ...shared, shape, hasPartition: partitions !== undefined };
}
