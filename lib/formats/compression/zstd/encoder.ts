// The reference zstd encoder, as the @bokuweb/zstd-wasm package compiles it. That package's own JavaScript finds the
// module by a path, which fails in a bundle, so this calls the C functions itself.
import base64 from 'zstd-encoder.wasm';
import { codecOutOfMemory, SharedInstance } from '../shared-instance.ts';
import { CHECKSUM_SIZE, DESCRIPTOR_AT, HAS_CHECKSUM } from './frame-header.ts';
import { xxh64 } from './xxh64.ts';

interface EncoderExports {
  memory: WebAssembly.Memory;
  initialize(): void;
  malloc(size: number): number;
  free(address: number): void;
  compressBound(size: number): number;
  compress(output: number, capacity: number, input: number, size: number, level: number): number;
}

/** The package minifies its names, so its version is pinned. */
const EXPORT_NAMES: Record<keyof EncoderExports, string> = {
  memory: 'f',
  initialize: 'g',
  malloc: 's',
  free: 't',
  compressBound: 'i',
  compress: 'm',
};
const PAGE = 65536;
/** Level 3 makes tables a few percent smaller in a third more time. */
const LEVEL = 1;

function unreachable(): never {
  throw new Error('the zstd encoder aborted');
}

class ZstdEncoder {
  readonly #exports: EncoderExports;

  constructor(module: WebAssembly.Module) {
    // `e` is `emscripten_resize_heap`. The others are for exits and timers.
    const imports = { a: unreachable, b: unreachable, c: unreachable, d: unreachable, e: (size: number) => this.#grow(size) };
    const { exports } = new WebAssembly.Instance(module, { a: imports });
    const named = Object.entries(EXPORT_NAMES).map(([name, minified]) => [name, exports[minified]]);
    this.#exports = Object.fromEntries(named) as EncoderExports;
    this.#exports.initialize();
  }

  #grow(size: number): boolean {
    const { memory } = this.#exports;
    try {
      memory.grow(Math.ceil(((size >>> 0) - memory.buffer.byteLength) / PAGE));
      return true;
    } catch {
      return false;
    }
  }

  /** Makes one frame, in a buffer of its own. */
  encode(bytes: Uint8Array, withChecksum: boolean): Buffer {
    const { memory, malloc, free, compressBound, compress } = this.#exports;
    const capacity = compressBound(bytes.length);
    const from = malloc(bytes.length + capacity + CHECKSUM_SIZE);
    if (from === 0) throw codecOutOfMemory('zstd');
    const to = from + bytes.length;
    try {
      // Unlike `set`, this is a plain memcpy even if the bytes are in shared memory.
      if (bytes.length > 0) Buffer.from(memory.buffer, from, bytes.length).fill(bytes);
      const size = compress(to, capacity, from, bytes.length, LEVEL);
      if (size < 0) throw codecOutOfMemory('zstd');
      const frame = Buffer.from(Buffer.from(memory.buffer, to, withChecksum ? size + CHECKSUM_SIZE : size));
      // This build of the library has no function that turns the checksum on.
      if (withChecksum) {
        frame.writeUInt8(frame.readUInt8(DESCRIPTOR_AT) | HAS_CHECKSUM, DESCRIPTOR_AT);
        frame.writeUInt32LE(Number(BigInt.asUintN(32, xxh64(Buffer.from(memory.buffer, from, bytes.length)))), size);
      }
      return frame;
    } finally {
      free(from);
    }
  }
}

const encoder = new SharedInstance('zstd', base64, (module) => new ZstdEncoder(module));

/** Makes one frame with a checksum. */
export function compressMember(bytes: Uint8Array): Buffer {
  return encoder.get().encode(bytes, true);
}

/** Makes one frame with no checksum, as the pages of Parquet are. */
export function compressBlock(bytes: Uint8Array): Buffer {
  return encoder.get().encode(bytes, false);
}
