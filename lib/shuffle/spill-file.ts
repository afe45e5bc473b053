// The spill format, and rows kept in it. A spill file is frames, end to end. It is opened for each read
// or write and closed again, so any number of them can be in use under a low limit on open files.
import fs from 'node:fs';
import { after, type Block, type Blocks } from '../kernel/blocks.ts';
import * as L from '../kernel/layout/index.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { KB } from '../sizes.ts';
import { withFile } from '../system/files.ts';

export const SPILL_BUFFER = 256 * KB;
export const SPILL_MODE = 0o600;
const READ_ROWS = 512;

export interface Run {
  path: string;
  size: number;
}

export function removeRun(run: Run): void {
  fs.rmSync(run.path, { force: true });
}

function* listed(workspace: Workspace, from: number, end: number, rows: number, most = READ_ROWS): Generator<Block, number> {
  for (let at = from; ; ) {
    const count = workspace.heap.kernel.listFrames(at, end, 0, rows, most);
    if (count === 0) return at;
    at = workspace.heap.kernel.lastPassEnd();
    yield { rows, count };
  }
}

/** Reads through a buffer of `size` bytes, or of the largest row if that is more. A block has up to `most` rows. */
export function* readRun(workspace: Workspace, run: Run, size = SPILL_BUFFER, most = READ_ROWS): Generator<Block> {
  const { heap } = workspace;
  const rows = heap.allocate(most * L.ROW_BYTES);
  let capacity = size;
  let buffer = heap.allocateLarge(capacity);
  try {
    for (let position = 0; position < run.size; ) {
      const wanted = Math.min(capacity, run.size - position);
      const read = workspace.spilling(() =>
        withFile(run.path, 'r', (fd) => fs.readSync(fd, heap.bytes, buffer, wanted, position)),
      );
      const taken = (yield* listed(workspace, buffer, buffer + read, rows, most)) - buffer;
      position += taken;
      if (taken > 0) continue;
      if (read < capacity) throw workspace.spillError({ message: 'a spill file was cut short' });
      capacity = L.FRAME_HEAD + heap.get(buffer, L.FRAME_KEY_SIZE) + heap.get(buffer, L.FRAME_VALUE_SIZE);
      heap.free(buffer);
      buffer = heap.allocateLarge(capacity);
    }
  } finally {
    heap.free(buffer, rows);
  }
}

/** Rows in the order they came, which can be read any number of times. What outgrows `memory` goes to a file. */
export class Spool {
  count = 0;
  readonly #workspace: Workspace;
  readonly #buffer: number;
  readonly #end: number;
  readonly #rows: number;
  #at: number;
  #run: Run | undefined;

  constructor(workspace: Workspace, memory = SPILL_BUFFER) {
    this.#workspace = workspace;
    this.#buffer = workspace.heap.allocateLarge(Math.floor(memory));
    this.#end = this.#buffer + Math.floor(memory);
    this.#rows = workspace.heap.allocate(READ_ROWS * L.ROW_BYTES);
    this.#at = this.#buffer;
  }

  add(block: Block): void {
    const { kernel } = this.#workspace.heap;
    this.count += block.count;
    for (let rest = block; rest.count > 0; ) {
      const packed = kernel.packRows(rest.rows, rest.count, this.#at, this.#end, false);
      this.#at = kernel.lastPassEnd();
      const isHuge = packed === 0 && this.#at === this.#buffer;
      if (isHuge) this.#writeHuge(rest.rows);
      else if (packed < rest.count) this.#flush();
      rest = after(rest, isHuge ? 1 : packed);
    }
  }

  #writeHuge(row: number): void {
    const { heap } = this.#workspace;
    const head = Buffer.alloc(L.FRAME_HEAD);
    head.writeInt32LE(heap.get(row, L.ROW_KEY_SIZE), L.FRAME_KEY_SIZE);
    head.writeInt32LE(heap.get(row, L.ROW_VALUE_SIZE), L.FRAME_VALUE_SIZE);
    this.#write(head);
    this.#write(heap.slice(heap.get(row, L.ROW_KEY), heap.get(row, L.ROW_KEY_SIZE)));
    this.#write(heap.slice(heap.get(row, L.ROW_VALUE), heap.get(row, L.ROW_VALUE_SIZE)));
  }

  #write(bytes: Buffer): void {
    this.#run ??= { path: this.#workspace.spillPath(), size: 0 };
    const { path } = this.#run;
    this.#workspace.spilling(() => fs.appendFileSync(path, bytes, { mode: SPILL_MODE }));
    this.#run.size += bytes.length;
    this.#workspace.spilledBytes += bytes.length;
  }

  #flush(): void {
    this.#write(this.#workspace.heap.slice(this.#buffer, this.#at - this.#buffer));
    this.#at = this.#buffer;
  }

  /** One reader at a time. */
  *blocks(): Generator<Block> {
    if (this.#run) yield* readRun(this.#workspace, this.#run);
    yield* listed(this.#workspace, this.#buffer, this.#at, this.#rows);
  }

  /** Puts all the rows in the file, and hands it over to the caller. */
  detach(): Run {
    this.#flush();
    const run = this.#run as Run;
    this.#run = undefined;
    return run;
  }

  clear(): void {
    if (this.#run) removeRun(this.#run);
    this.#run = undefined;
    this.#at = this.#buffer;
    this.count = 0;
  }

  free(): void {
    this.clear();
    this.#workspace.heap.free(this.#buffer, this.#rows);
  }
}

export async function writeRun(workspace: Workspace, blocks: Blocks): Promise<Run> {
  const spool = new Spool(workspace);
  try {
    for await (const block of blocks) {
      spool.add(block);
      await workspace.yieldAndCheckAbort();
    }
    return spool.detach();
  } finally {
    spool.free();
  }
}
