// Rows on their way into runs and out of them, on the main thread.

import type { Block, Blocks } from '../kernel/blocks.ts';
import * as L from '../kernel/layout/index.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { KB } from '../sizes.ts';
import { FrameWriter, listFrames } from './frame-writer.ts';
import { newRun, type Run, RunReader, removeRun } from './run.ts';
import { WriteQueue } from './write-queue.ts';

export { type Run, removeRun };

export const SPILL_BUFFER = 256 * KB;
const READ_ROWS = 512;
const OWN_QUEUE_DEPTH = 4;

function* blocksOfRun(workspace: Workspace, run: Run, size: number, most: number, consumes: boolean): Generator<Block> {
  const reader = new RunReader(workspace, run, size, consumes);
  try {
    yield* reader.blocks(most);
  } finally {
    reader.free();
    if (consumes) removeRun(run);
  }
}

/** Reads through a buffer of `size` bytes, or of the largest row if that is more. A block has up to `most` rows. */
export function readRun(workspace: Workspace, run: Run, size = SPILL_BUFFER, most = READ_ROWS): Generator<Block> {
  return blocksOfRun(workspace, run, size, most, false);
}

/** Reads a run for the last time, and removes it as it goes. */
export function takeRun(workspace: Workspace, run: Run, size = SPILL_BUFFER, most = READ_ROWS): Generator<Block> {
  return blocksOfRun(workspace, run, size, most, true);
}

export interface SpoolOptions {
  /** A run to add to. It becomes the spool's. */
  run?: Run;
  /** A queue that many spools with the same `memory` share. Clearing one of them cancels the writes of all. */
  queue?: WriteQueue;
}

/** Rows in the order they came, which can be read any number of times. What outgrows `memory` goes to a run. */
export class Spool {
  count = 0;
  readonly #workspace: Workspace;
  readonly #frames: FrameWriter;
  readonly #queue: WriteQueue;
  readonly #rows: number;
  #run: Run | undefined;
  #largest = 0;

  constructor(workspace: Workspace, memory = SPILL_BUFFER, { run, queue }: SpoolOptions = {}) {
    this.#workspace = workspace;
    this.#run = run;
    this.#queue = queue ?? new WriteQueue(workspace, memory, OWN_QUEUE_DEPTH);
    this.#frames = new FrameWriter(workspace.heap, memory, (bytes) => this.#write(bytes));
    this.#rows = workspace.heap.allocate(READ_ROWS * L.ROW_BYTES);
  }

  add(block: Block): void {
    this.count += block.count;
    this.#largest = Math.max(this.#largest, this.#workspace.heap.kernel.largestFrame(block.rows, block.count));
    this.#frames.add(block);
  }

  #write({ byteOffset, length }: Buffer): void {
    const isBuffer = byteOffset === this.#frames.start;
    this.#run ??= newRun(this.#workspace);
    this.#run.largest = Math.max(this.#run.largest ?? 0, this.#largest);
    const next = this.#queue.append(this.#run, byteOffset, length, isBuffer);
    if (isBuffer) this.#frames.start = next;
  }

  /** One reader at a time. */
  *blocks(): Generator<Block> {
    this.#queue.drain();
    if (this.#run) yield* readRun(this.#workspace, this.#run);
    yield* listFrames(this.#workspace.heap, this.#frames.start, this.#frames.end, this.#rows, READ_ROWS);
  }

  /** Puts all the rows in the run, and hands it over to the caller. */
  detach(): Run {
    this.#frames.flush();
    this.#queue.drain();
    const run = this.#run ?? newRun(this.#workspace);
    this.#run = undefined;
    return run;
  }

  clear(): void {
    this.#queue.cancel();
    if (this.#run) removeRun(this.#run);
    this.#run = undefined;
    this.#frames.discard();
    this.count = 0;
    this.#largest = 0;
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
