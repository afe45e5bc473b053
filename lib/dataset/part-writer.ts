// Writes blocks to staged part files, one or more per partition, for any number of partitions.
//
// Rows go to buckets as they come. Once there are as many buckets as the memory serves well, the rows of
// further partitions are sorted instead, and go through the buckets afterwards, a partition at a time.

import { pagesFrom } from '../kernel/append.ts';
import {
  after,
  type Block,
  BlockBuilder,
  type Blocks,
  endOf,
  keyAt,
  keySize,
  nextRow,
  valueAt,
  valueSize,
  valueText,
} from '../kernel/blocks.ts';
import * as L from '../kernel/layout/index.ts';
import { encoderOf } from '../keys/encoder.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { type BucketRules, Buckets, type Prefix } from '../shuffle/buckets.ts';
import { Sorter } from '../shuffle/sort/sorter.ts';
import { MB } from '../sizes.ts';
import type { Appender, OpenPart, PendingAppend } from './appender.ts';
import { parseFlat } from './flat-json.ts';
import type { PartFiles, StagedFile } from './part-files.ts';

export interface PartRules extends Prefix {
  /** Whether each partition's rows come together. */
  grouped: boolean;
  maxRows?: number;
  /** For a whole file, before compression. */
  maxSize?: number;
}

/** What the writer needs when its rows come grouped. */
export function groupedMemory(memory: number): number {
  return Math.min(memory / 8, 4 * MB);
}

const ROW_END = Buffer.from('\n');

/** Puts finished files into the order of their partitions, however many there are. */
export class FileList {
  readonly #workspace: Workspace;
  readonly #sorter: Sorter;
  readonly #builder: BlockBuilder;

  constructor(workspace: Workspace, memory: number) {
    this.#workspace = workspace;
    this.#sorter = new Sorter(workspace, memory);
    this.#builder = new BlockBuilder(workspace.heap);
  }

  async add(key: Uint8Array, file: StagedFile): Promise<void> {
    while (!this.#builder.add(key, JSON.stringify(file))) await this.#sorter.add(this.#builder.take());
  }

  async *files(): AsyncGenerator<StagedFile> {
    await this.#sorter.add(this.#builder.take());
    for await (const block of this.#sorter.sorted()) {
      for (let row = block.rows; row < endOf(block); row = nextRow(row))
        yield parseFlat(valueText(this.#workspace.heap, row)) as StagedFile;
    }
  }

  free(): void {
    this.#sorter.free();
    this.#builder.free();
  }
}

class PartWriter {
  readonly #workspace: Workspace;
  readonly #files: PartFiles;
  readonly #list: FileList;
  readonly #rules: BucketRules & Prefix;
  /** The current file of each bucket that has been written from. */
  readonly #open = new Map<number, OpenPart>();
  #appender: Appender | undefined;

  constructor(workspace: Workspace, files: PartFiles, list: FileList, { bytes, columns, maxRows, maxSize }: PartRules) {
    this.#workspace = workspace;
    this.#files = files;
    this.#list = list;
    this.#rules = { bytes, columns, maxRows: maxRows ?? Infinity, maxBytes: (maxSize ?? Infinity) - files.head.length };
  }

  /** With nowhere to put overflow rows, the rows must be grouped. */
  async write(blocks: Blocks, memory: number, addOverflow?: (overflow: Block) => Promise<void>): Promise<void> {
    const buckets = new Buckets(this.#workspace.heap, memory, this.#rules, !addOverflow);
    this.#appender = this.#files.appender(this.#workspace);
    try {
      for await (const block of blocks) {
        this.#workspace.heap.kernel.keepPrefixes(block.rows, block.count, this.#rules.columns, this.#rules.bytes);
        for (let rest = block; rest.count > 0; ) {
          const routed = buckets.route(rest);
          if (routed.overflow.count > 0) await addOverflow?.(routed.overflow);
          rest =
            routed.stop === L.STOP_DONE ? routed.rest : await this.#makeRoom(buckets, routed.rest, routed.stop, routed.bucket);
        }
      }
      await this.#finishAll(buckets);
    } finally {
      this.#appender?.free();
      buckets.free();
    }
  }

  /** Deals with what stopped the router at the first of `rest`, and returns the rows still to route. */
  async #makeRoom(buckets: Buckets, rest: Block, stop: number, bucket: number): Promise<Block> {
    const { heap } = this.#workspace;
    if (stop === L.STOP_NO_BUCKET) {
      await this.#finishAll(buckets);
    } else if (stop === L.STOP_CAPPED) {
      await this.#finish(buckets, bucket, keyAt(heap, rest.rows), keySize(heap, rest.rows));
    } else if (!buckets.isDrained) {
      await this.#drain(buckets);
    } else {
      const row = heap.slice(valueAt(heap, rest.rows), valueSize(heap, rest.rows));
      buckets.countRow(bucket, row.length + ROW_END.length);
      await this.#appender?.waitForWrites();
      await this.#files.write(this.#partOf(bucket), [row, ROW_END]);
      await this.#workspace.yieldAndCheckAbort();
      return after(rest, 1);
    }
    return rest;
  }

  #partOf(bucket: number): OpenPart {
    let part = this.#open.get(bucket);
    if (!part) this.#open.set(bucket, (part = this.#files.open()));
    return part;
  }

  *#takeAll(buckets: Buckets): Generator<PendingAppend> {
    for (const { bucket } of buckets.all()) {
      const pages = buckets.take(bucket);
      if (pages !== 0) yield [this.#partOf(bucket), pages];
    }
  }

  /** Empties the buckets. If they have other pages to go on with, other threads write while those are filled. */
  async #drain(buckets: Buckets): Promise<void> {
    if (this.#appender) {
      await this.#appender.start(this.#takeAll(buckets), buckets.count);
      if (this.#workspace.threads.started && buckets.switchPages()) return;
      await this.#appender.waitForWrites();
    } else {
      for (const [part, pages] of this.#takeAll(buckets)) {
        await this.#files.write(part, pagesFrom(this.#workspace.heap.view, pages));
        await this.#workspace.yieldAndCheckAbort();
      }
    }
    buckets.reusePages();
  }

  async #finish(buckets: Buckets, bucket: number, key: number, size: number): Promise<void> {
    const { heap } = this.#workspace;
    const { columns } = this.#rules;
    const part = this.#partOf(bucket);
    this.#open.delete(bucket);
    await this.#appender?.waitForWrites();
    const partition = columns > 0 ? encoderOf(heap).decode(key, size, columns) : size > 0 ? heap.view.getInt32(key) : 0;
    await this.#list.add(
      heap.slice(key, size),
      await this.#files.finish(part, pagesFrom(heap.view, buckets.take(bucket)), partition, buckets.nextFile(bucket)),
    );
    await this.#workspace.yieldAndCheckAbort();
  }

  async #finishAll(buckets: Buckets): Promise<void> {
    // A compressed file's last rows go with its finishing, or they would take a turn in a side file.
    if (this.#appender) await this.#drain(buckets);
    for (const { bucket, key, size } of buckets.all()) await this.#finish(buckets, bucket, key, size);
    await this.#appender?.waitForWrites();
    buckets.clear();
  }
}

/** Writes every row, then yields the files in the order of their partitions. A partition with no rows has none. */
export async function* stageParts(
  workspace: Workspace,
  memory: number,
  files: PartFiles,
  blocks: Blocks,
  rules: PartRules,
): AsyncGenerator<StagedFile> {
  const small = rules.grouped ? memory : groupedMemory(memory);
  const list = new FileList(workspace, small / 4);
  const overflow = new Sorter(workspace, memory / 4);
  const writer = new PartWriter(workspace, files, list, rules);
  try {
    if (rules.grouped) {
      await writer.write(blocks, (memory * 3) / 4);
    } else {
      await writer.write(blocks, (memory * 3) / 4 - small / 4, (block) => overflow.add(block));
      if (overflow.count > 0) await writer.write(overflow.sorted(), small);
      overflow.free();
    }
    yield* list.files();
  } finally {
    overflow.free();
    list.free();
  }
}
