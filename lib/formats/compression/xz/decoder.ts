// XZ Embedded, as the xz-decompress package compiles it. That package's own JavaScript decodes one stream at a time in
// a process and copies every chunk, so this calls the C functions itself.
import base64 from 'xz-decoder.wasm';
import { KB } from '../../../sizes.ts';
import { SharedInstance } from '../shared-instance.ts';

interface XzExports {
  memory: WebAssembly.Memory;
  create_context(): number;
  destroy_context(context: number): void;
  supply_input(context: number, size: number): void;
  get_next_output(context: number): number;
}

/** The members of `xz_ret` that are told apart. Any other means damage. */
export const Status = { ok: 0, streamEnd: 1, noMemory: 3, dictionaryTooLarge: 4, unsupported: 6, stalled: 8 } as const;

/**
 * Byte offsets in the C structures, which is why the package's version is pinned. A context has the size of its two
 * buffers, an `xz_buf`, and the address of an `xz_dec`. That has the address of the LZMA2 state, with the dictionary.
 */
const INPUT = 4;
const INPUT_POSITION = 8;
const OUTPUT = 16;
const OUTPUT_POSITION = 20;
const OUTPUT_SIZE = 24;
const STATE = 28;
const STATE_LZMA2 = 1200;
const LZMA2_ALLOCATED = 56;
const BUFFER_SIZE = 64 * KB;

export class XzDecoder {
  readonly #exports: XzExports;

  constructor(module: WebAssembly.Module) {
    this.#exports = new WebAssembly.Instance(module).exports as unknown as XzExports;
  }

  #get(base: number, offset: number): number {
    return new DataView(this.#exports.memory.buffer).getUint32(base + offset, true);
  }

  #set(base: number, offset: number, value: number): void {
    new DataView(this.#exports.memory.buffer).setUint32(base + offset, value, true);
  }

  createContext(): number {
    return this.#exports.create_context();
  }

  freeContext(context: number): void {
    this.#exports.destroy_context(context);
  }

  /** The largest dictionary that a block has asked for so far. */
  dictionarySize(context: number): number {
    return this.#get(this.#get(this.#get(context, STATE), STATE_LZMA2), LZMA2_ALLOCATED);
  }

  /** Goes on through concatenated streams and their padding. Empty input says that there is no more. */
  decodeStream(context: number, input: Buffer, output: Buffer): { status: number; read: number; written: number } {
    const { memory, supply_input, get_next_output } = this.#exports;
    const piece = input.subarray(0, BUFFER_SIZE);
    new Uint8Array(memory.buffer).set(piece, this.#get(context, INPUT));
    supply_input(context, piece.length);
    this.#set(context, OUTPUT_POSITION, 0);
    this.#set(context, OUTPUT_SIZE, Math.min(output.length, BUFFER_SIZE));
    const status = get_next_output(context);
    const written = this.#get(context, OUTPUT_POSITION);
    output.set(new Uint8Array(memory.buffer, this.#get(context, OUTPUT), written));
    return { status, read: this.#get(context, INPUT_POSITION), written };
  }
}

export const xzDecoder = new SharedInstance('xz', base64, (module) => new XzDecoder(module));
