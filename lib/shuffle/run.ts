// A run is frames, end to end, in spill files. This is how the main thread names one, and hands it to the kernel.

import fs from 'node:fs';
import type { Block } from '../kernel/blocks.ts';
import * as L from '../kernel/layout/index.ts';
import { segmentPath } from '../kernel/run-files.ts';
import type { Workspace } from '../runtime/workspace.ts';
import { MB } from '../sizes.ts';
import { ifExists } from '../system/files.ts';

const SEGMENT = 4 * MB;
const NO_MARK = -1;

export interface Run {
  path: string;
  size: number;
  /** No frame is larger than this, if it is known. */
  largest?: number;
  /** The size of each of its files. Without it, the run is one file. */
  segment?: number;
}

/** An empty run, which has no file yet. */
export function newRun(workspace: Workspace): Run {
  return { path: workspace.spillPath(), size: 0, largest: 0, segment: SEGMENT };
}

export function removeRun({ path, size, segment = Number.MAX_SAFE_INTEGER }: Run): void {
  for (let index = Math.floor(size / segment); index >= 0; index--) ifExists(() => fs.unlinkSync(segmentPath(path, index)));
}

export function largestOf(runs: readonly Run[]): number {
  return runs.reduce((most, { largest = 0 }) => Math.max(most, largest), 0);
}

/** A run as the kernel sees it, on any thread. The kernel appends to it at its end, and reads it from its start. */
export class RunHandle {
  readonly address: number;
  readonly run: Run;
  protected readonly workspace: Workspace;

  constructor(workspace: Workspace, run: Run) {
    const { heap } = workspace;
    const path = Buffer.from(run.path);
    this.workspace = workspace;
    this.run = run;
    this.address = heap.allocateZeroed(L.RUN_BYTES + path.length);
    heap.write(this.address + L.RUN_BYTES, path);
    heap.set(this.address, L.RUN_PATH, this.address + L.RUN_BYTES);
    heap.set(this.address, L.RUN_PATH_SIZE, path.length);
    heap.view.setFloat64(this.address + L.RUN_SIZE, run.size, true);
    heap.view.setFloat64(this.address + L.RUN_SEGMENT, run.segment ?? Number.MAX_SAFE_INTEGER, true);
    heap.view.setFloat64(this.address + L.RUN_MARK, NO_MARK, true);
  }

  /** Throws if a call on its files has failed. */
  check(): void {
    const errno = this.workspace.heap.get(this.address, L.RUN_ERRNO);
    if (errno === 0) return;
    throw this.workspace.spillError(errno === L.RUN_CUT_SHORT ? { message: 'a spill file was cut short' } : { errno });
  }

  /** Counts what the kernel has appended into the run, given a bound on the size of those frames. */
  recordWrites(largest: number): void {
    const size = this.workspace.heap.view.getFloat64(this.address + L.RUN_SIZE, true);
    this.workspace.spilledBytes += size - this.run.size;
    this.run.size = size;
    this.run.largest = Math.max(this.run.largest ?? 0, largest);
    this.check();
  }

  free(): void {
    this.workspace.heap.free(this.address);
  }
}

/** A handle with a buffer to read through, which holds the largest frame if its size is known. */
export class RunReader extends RunHandle {
  /** With `consumes`, the run's files are removed as they are read, all but the last. */
  constructor(workspace: Workspace, run: Run, bufferSize: number, consumes: boolean) {
    super(workspace, run);
    workspace.heap.set(this.address, L.RUN_CONSUMES, Number(consumes));
    this.#allocate(Math.max(Math.min(Math.floor(bufferSize), run.size), run.largest ?? 0, L.FRAME_HEAD));
  }

  #allocate(capacity: number): void {
    const { heap } = this.workspace;
    heap.free(heap.get(this.address, L.RUN_BUFFER));
    const buffer = heap.allocateLarge(capacity);
    for (const field of [L.RUN_BUFFER, L.RUN_AT, L.RUN_END]) heap.set(this.address, field, buffer);
    heap.set(this.address, L.RUN_CAPACITY, capacity);
    heap.set(this.address, L.RUN_NEEDED, 0);
  }

  /** Reads on the main thread, in blocks of up to `most` rows. */
  *blocks(most: number): Generator<Block> {
    const { heap } = this.workspace;
    const rows = heap.allocate(most * L.ROW_BYTES);
    try {
      while (true) {
        const count = heap.kernel.readRows(this.address, rows, most);
        const needed = heap.get(this.address, L.RUN_NEEDED);
        this.check();
        if (count > 0) yield { rows, count };
        else if (needed > 0) this.#allocate(needed);
        else return;
      }
    } finally {
      heap.free(rows);
    }
  }

  override free(): void {
    this.workspace.heap.free(this.workspace.heap.get(this.address, L.RUN_BUFFER));
    super.free();
  }
}
