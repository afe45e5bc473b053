// The reference zstd decoder, as the zstddec package compiles it. That package's own JavaScript ignores errors and
// cannot wait for input, so this calls the C functions itself.
import base64 from 'zstd-decoder.wasm';
import { KB, MB } from '../../../sizes.ts';
import { CHUNK } from '../../chunks.ts';
import { codecOutOfMemory, SharedInstance } from '../shared-instance.ts';
import type { Decoded } from '../stream-decoder.ts';

interface Exports {
  memory: WebAssembly.Memory;
  malloc(size: number): number;
  free(address: number): void;
  ZSTD_createDCtx(): number;
  ZSTD_freeDCtx(context: number): number;
  ZSTD_decompress(output: number, capacity: number, input: number, size: number): number;
  ZSTD_decompressStream(context: number, outputCursor: number, inputCursor: number): number;
}

/** The largest window that the library takes unless it is told otherwise, which this build has no function for. */
export const LARGEST_WINDOW = 128 * MB;
/** A size must fit a signed 32-bit integer. */
const LARGEST_ALLOCATION = 2 ** 31 - 1;
/** `ZSTD_inBuffer` and `ZSTD_outBuffer` are three words each: an address, a size and a position. */
const CURSOR_WORDS = 3;
const INPUT_SIZE = 128 * KB;

const MEMORY_ALLOCATION = 64;
/** The members of `ZSTD_ErrorCode` that say more than that the data is corrupt. */
const PROBLEMS: Record<number, string> = {
  10: 'is damaged (a frame does not start where one should)',
  22: 'is damaged (its checksum is wrong)',
  32: 'was made with a dictionary, which is not supported; pipe it through zstd -dc -D DICTIONARY',
  70: 'is damaged (it is longer than it claims)',
};

/** Its message goes on from "the zstd data". */
export class ZstdError extends Error {}

function checked(result: number): number {
  if (result >= 0) return result;
  if (result === -MEMORY_ALLOCATION) throw codecOutOfMemory('zstd');
  throw new ZstdError(PROBLEMS[-result] ?? 'is damaged (it cannot be decoded)');
}

export class ZstdDecoder {
  readonly #exports: Exports;
  /** These three hold nothing between calls, so every context uses them. */
  readonly #cursors: number;
  readonly #input: number;
  readonly #output: number;

  constructor(module: WebAssembly.Module) {
    const env = { emscripten_notify_memory_growth(): void {} };
    this.#exports = new WebAssembly.Instance(module, { env }).exports as unknown as Exports;
    this.#cursors = this.#allocate(2 * CURSOR_WORDS * 4);
    this.#input = this.#allocate(INPUT_SIZE);
    this.#output = this.#allocate(CHUNK);
  }

  #allocate(size: number): number {
    const address = size <= LARGEST_ALLOCATION ? this.#exports.malloc(size) : 0;
    if (address === 0) throw codecOutOfMemory('zstd');
    return address;
  }

  /** A view lasts only until the next call into the library, which may grow the memory. */
  #bytes(address: number, size: number): Uint8Array {
    return new Uint8Array(this.#exports.memory.buffer, address, size);
  }

  /** Unlike `set`, `fill` is a plain memcpy even to or from shared memory. */
  #copyIn(bytes: Uint8Array, address: number): void {
    if (bytes.length > 0) Buffer.from(this.#exports.memory.buffer, address, bytes.length).fill(bytes);
  }

  #words(address: number, count: number): Uint32Array {
    return new Uint32Array(this.#exports.memory.buffer, address, count);
  }

  createContext(): number {
    const context = this.#exports.ZSTD_createDCtx();
    if (context === 0) throw codecOutOfMemory('zstd');
    return context;
  }

  freeContext(context: number): void {
    this.#exports.ZSTD_freeDCtx(context);
  }

  /** Stops at the end of a frame, if not before. */
  decodeStream(context: number, input: Buffer, output: Buffer): Decoded & { endsFrame: boolean } {
    const size = Math.min(input.length, INPUT_SIZE);
    this.#copyIn(input.subarray(0, size), this.#input);
    this.#words(this.#cursors, 2 * CURSOR_WORDS).set([this.#input, size, 0, this.#output, Math.min(output.length, CHUNK), 0]);
    const wanted = checked(this.#exports.ZSTD_decompressStream(context, this.#cursors + CURSOR_WORDS * 4, this.#cursors));
    const [, , read = 0, , , written = 0] = this.#words(this.#cursors, 2 * CURSOR_WORDS);
    output.set(this.#bytes(this.#output, written));
    return { read, written, endsFrame: wanted === 0 };
  }

  /** Decodes whole frames, which must fill `output` exactly. */
  decodeBlock(input: Uint8Array, output: Uint8Array): void {
    const from = this.#allocate(input.length + output.length);
    const to = from + input.length;
    try {
      this.#copyIn(input, from);
      const size = checked(this.#exports.ZSTD_decompress(to, output.length, from, input.length));
      if (size !== output.length) throw new ZstdError('is damaged (it is shorter than it claims)');
      if (size > 0) Buffer.from(output.buffer, output.byteOffset, size).fill(this.#bytes(to, size));
    } finally {
      this.#exports.free(from);
    }
  }
}

export const zstdDecoder = new SharedInstance('zstd', base64, (module) => new ZstdDecoder(module));
