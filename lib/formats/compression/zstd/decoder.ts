// The zstd module's wrapper: one decoder's state, input and window, all in the job's heap, so that any thread can work on them.
//
// Packages have the reference decoder as WebAssembly, but it is built for 32-bit words, has a memory of its own and so is bound
// to the main thread. A job was then slower from zstd than from gzip.
import base64 from 'zstd.wasm';
import type { Heap } from '../../../kernel/heap.ts';
import type { Extension, Task, Threads } from '../../../kernel/threads.ts';
import type { Workspace } from '../../../runtime/workspace.ts';
import { MB } from '../../../sizes.ts';
import { CHUNK } from '../../chunks.ts';
import * as L from './layout.ts';

interface DecoderExports {
  startFrame(state: number): void;
  decodeBatch(state: number): void;
  checksum(state: number): number;
}

/** Room for a chunk, after what is left of a block. */
const INPUT_SIZE = 2 * CHUNK;
/** With a ring of this size, a batch never overwrites the one before it. */
const LEAST_WINDOW = MB;

let compiled: WebAssembly.Module | undefined;
const loaded = new WeakMap<Threads, Extension<DecoderExports, 'decodeBatch'>>();

function moduleOn(threads: Threads): Extension<DecoderExports, 'decodeBatch'> {
  compiled ??= new WebAssembly.Module(Buffer.from(base64, 'base64'));
  const module = loaded.get(threads) ?? threads.load<DecoderExports, 'decodeBatch'>(compiled, ['decodeBatch']);
  loaded.set(threads, module);
  return module;
}

export interface DecodedBatch {
  /** It stays valid while the next batch is decoded, until that is finished. */
  output: Buffer;
  /** A `STATUS_` value. */
  status: number;
}

/** Between `startBatch` and `finishBatch`, only `free` may be called. */
export class BlockDecoder {
  readonly #heap: Heap;
  readonly #threads: Threads;
  readonly #module: Extension<DecoderExports, 'decodeBatch'>;
  readonly #state: number;
  readonly #input: number;
  /** A ring that a larger one has replaced, and that may still hold the last batch. */
  #oldRing = 0;
  #task: Task | undefined;

  constructor({ heap, threads }: Workspace) {
    this.#heap = heap;
    this.#threads = threads;
    this.#module = moduleOn(threads);
    this.#state = heap.allocate(L.STATE_BYTES + INPUT_SIZE + L.OVERRUN);
    this.#input = this.#state + L.STATE_BYTES;
    for (const field of [L.INPUT, L.INPUT_END]) this.#set(field, this.#input);
    for (const field of [L.RING, L.WINDOW]) this.#set(field, 0);
  }

  #get(field: number): number {
    return this.#heap.get(this.#state, field);
  }

  #set(field: number, value: number): void {
    this.#heap.set(this.#state, field, value);
  }

  /** The input that has not been consumed. */
  get input(): Buffer {
    return this.#heap.bytes.subarray(this.#get(L.INPUT), this.#get(L.INPUT_END));
  }

  consume(size: number): void {
    this.#set(L.INPUT, this.#get(L.INPUT) + size);
  }

  /** Takes up to `CHUNK` bytes, when less than a block of input is left. */
  append(bytes: Uint8Array): void {
    const [from, end] = [this.#get(L.INPUT), this.#get(L.INPUT_END)];
    if (end + bytes.length > this.#input + INPUT_SIZE) {
      this.#heap.bytes.copyWithin(this.#input, from, end);
      this.#set(L.INPUT, this.#input);
      this.#set(L.INPUT_END, this.#input + end - from);
    }
    this.#set(L.INPUT_END, this.#heap.write(this.#get(L.INPUT_END), bytes));
  }

  /** The window takes memory only as it fills. */
  startFrame(window: number, hasChecksum: boolean): void {
    const size = Math.max(window, LEAST_WINDOW);
    if (size > this.#get(L.WINDOW)) {
      const ring = this.#heap.allocate(size + L.LARGEST_BLOCK + 2 * L.OVERRUN);
      this.#oldRing = this.#get(L.RING);
      this.#set(L.WINDOW, size);
      for (const field of [L.RING, L.OUTPUT]) this.#set(field, ring);
    }
    this.#set(L.HAS_CHECKSUM, Number(hasChecksum));
    this.#module.exports.startFrame(this.#state);
  }

  /** Of the frame's output so far. */
  checksum(): number {
    return this.#module.exports.checksum(this.#state) >>> 0;
  }

  startBatch(): void {
    this.#task = this.#module.submit('decodeBatch', this.#state);
  }

  finishBatch(): DecodedBatch {
    const task = this.#task as Task;
    this.#task = undefined;
    this.#threads.finishSync(task);
    this.#heap.free(this.#oldRing);
    this.#oldRing = 0;
    return { output: this.#heap.bytes.subarray(this.#get(L.BATCH_START), this.#get(L.OUTPUT)), status: this.#get(L.STATUS) };
  }

  free(): void {
    if (this.#task !== undefined) this.#threads.cancel(this.#task);
    this.#heap.free(this.#get(L.RING), this.#oldRing, this.#state);
  }
}
