// Rows as they travel through Spark. A parcel is whole frames of the spill format. On a task's pipe it follows a
// head of two 32-bit little-endian numbers: a tag and its size. A map task's tag is the reducer that is to have the
// parcel. A reduce task's is the split that it came from, and `END` follows the last.

import fs from 'node:fs';
import { RpartError } from '../errors.ts';
import { BLOCK_ROWS, type Block } from '../kernel/blocks.ts';
import { type Heap, Region } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';
import { FrameWriter, listFrames } from '../shuffle/frame-writer.ts';
import { clamp, KB } from '../sizes.ts';
import { ignoring } from '../system/files.ts';

const HEAD = 8;
const END = -1;
/** PySpark looks at its memory only once in hundreds of records, so they must not be large. */
const LARGEST = 128 * KB;

const NAP = new Int32Array(new SharedArrayBuffer(4));

/** Repeats a read or a write until it is through. A pipe stops blocking once anything in the process makes a stream of it. */
function transfer(buffer: Buffer, move: (at: number) => number): void {
  for (let at = 0; at < buffer.length; ) {
    const moved = ignoring(['EAGAIN'], () => move(at));
    if (moved === 0) throw new RpartError('SPARK', 'a task lost Spark before it had all its rows');
    if (moved === undefined) Atomics.wait(NAP, 0, 0, 1);
    else at += moved;
  }
}

/** For each reducer, a writer that sends its parcels to a file descriptor. Together they hold at most `memory`. */
export function parcelWriters(heap: Heap, fd: number, reducers: number, memory: number): FrameWriter[] {
  const capacity = clamp(memory / reducers, KB, LARGEST);
  const head = Buffer.alloc(HEAD);
  function send(reducer: number, frames: Buffer): void {
    head.writeInt32LE(reducer, 0);
    head.writeUInt32LE(frames.length, 4);
    for (const bytes of [head, frames]) transfer(bytes, (at) => fs.writeSync(fd, bytes, at));
  }
  return Array.from({ length: reducers }, (_, reducer) => new FrameWriter(heap, capacity, (frames) => send(reducer, frames)));
}

/** Reads parcels from a file descriptor. */
export class ParcelReader {
  readonly #heap: Heap;
  readonly #fd: number;
  /** The head of the next parcel. */
  readonly #head = Buffer.alloc(HEAD);

  constructor(heap: Heap, fd: number) {
    this.#heap = heap;
    this.#fd = fd;
    this.#fill(this.#head);
  }

  /** The split of the next parcel, unless the last has been read. */
  get split(): number | undefined {
    const tag = this.#head.readInt32LE(0);
    return tag === END ? undefined : tag;
  }

  #fill(buffer: Buffer): void {
    transfer(buffer, (at) => fs.readSync(this.#fd, buffer, at, buffer.length - at, null));
  }

  /** The rows of the parcels that come next, for as long as their splits pass the test. */
  *blocks(isWanted: (split: number) => boolean): Generator<Block> {
    const heap = this.#heap;
    const rows = heap.allocate(BLOCK_ROWS * L.ROW_BYTES);
    const parcel = new Region(heap, LARGEST);
    try {
      while (this.split !== undefined && isWanted(this.split)) {
        const size = this.#head.readUInt32LE(4);
        this.#fill(heap.slice(parcel.ensure(size), size));
        this.#fill(this.#head);
        const end = yield* listFrames(heap, parcel.at, parcel.at + size, rows, BLOCK_ROWS);
        if (end < parcel.at + size) throw new RpartError('SPARK', 'a task was sent rows that are damaged');
      }
    } finally {
      heap.free(rows);
      parcel.free();
    }
  }
}
