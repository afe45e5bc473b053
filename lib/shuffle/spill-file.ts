// The spill format, and rows kept in it. A spill file is frames, end to end. It is opened for each read
// or write and closed again, so any number of them can be in use under a low limit on open files.

import fs from 'node:fs';
import type { Block, Blocks } from '../kernel/blocks.ts';
import * as L from '../kernel/layout/index.ts';
import { SPILL_MODE, type Workspace } from '../runtime/workspace.ts';
import { KB } from '../sizes.ts';
import { withFile } from '../system/files.ts';
import { FrameWriter, listFrames } from './frame-writer.ts';

export const SPILL_BUFFER = 256 * KB;
const READ_ROWS = 512;

export interface Run {
  path: string;
  size: number;
}

export function removeRun(run: Run): void {
  fs.rmSync(run.path, { force: true });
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
      const taken = (yield* listFrames(heap, buffer, buffer + read, rows, most)) - buffer;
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
  readonly #frames: FrameWriter;
  readonly #rows: number;
  #run: Run | undefined;

  constructor(workspace: Workspace, memory = SPILL_BUFFER) {
    this.#workspace = workspace;
    this.#frames = new FrameWriter(workspace.heap, memory, (bytes) => this.#write(bytes));
    this.#rows = workspace.heap.allocate(READ_ROWS * L.ROW_BYTES);
  }

  add(block: Block): void {
    this.count += block.count;
    this.#frames.add(block);
  }

  #write(bytes: Buffer): void {
    this.#run ??= { path: this.#workspace.spillPath(), size: 0 };
    const { path } = this.#run;
    this.#workspace.spilling(() => fs.appendFileSync(path, bytes, { mode: SPILL_MODE }));
    this.#run.size += bytes.length;
    this.#workspace.spilledBytes += bytes.length;
  }

  /** One reader at a time. */
  *blocks(): Generator<Block> {
    if (this.#run) yield* readRun(this.#workspace, this.#run);
    yield* listFrames(this.#workspace.heap, this.#frames.start, this.#frames.end, this.#rows, READ_ROWS);
  }

  /** Puts all the rows in the file, and hands it over to the caller. */
  detach(): Run {
    this.#frames.flush();
    if (!this.#run) this.#write(Buffer.alloc(0));
    const run = this.#run as Run;
    this.#run = undefined;
    return run;
  }

  clear(): void {
    if (this.#run) removeRun(this.#run);
    this.#run = undefined;
    this.#frames.discard();
    this.count = 0;
  }

  free(): void {
    this.clear();
    this.#frames.free();
    this.#workspace.heap.free(this.#rows);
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
