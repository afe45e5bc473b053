// Key bytes for values that come from JavaScript. The kernel does the encoding, so there is one order.
import { type Heap, Region, sharedHeap } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';
import { clamp, KB } from '../sizes.ts';
import { type Key, timeOf } from './key.ts';

// A library key starts with its type. An array ends with a byte below them all.
const ARRAY_END = 1;
const FALSE = 2;
const TRUE = 3;
const NUMBER = 5;
const NOT_A_NUMBER = 7;
const DATE = 8;
const STRING = 9;
const ARRAY = 10;
const NULL = 11;

const DOUBLE_BYTES = 8;
const SIGN_BIT = 1 << 31;

/** Builds one key at a time: `start`, then its parts, then `bytes`. */
export class KeyEncoder {
  readonly heap: Heap;
  readonly #text: Region;
  readonly #key: Region;
  #size = 0;

  constructor(heap: Heap) {
    this.heap = heap;
    this.#text = new Region(heap, KB);
    this.#key = new Region(heap, KB);
  }

  start(): this {
    this.#size = 0;
    return this;
  }

  /** Where the bytes are, until more are added. */
  get at(): number {
    return this.#key.at;
  }

  get size(): number {
    return this.#size;
  }

  /** A view that lasts until the next key. */
  bytes(): Buffer {
    return this.heap.slice(this.#key.at, this.#size);
  }

  /** A copy of the bytes, as a string that compares as they do. */
  sortable(): string {
    return this.heap.bytes.toString('latin1', this.#key.at, this.#key.at + this.#size);
  }

  #room(size: number): number {
    return this.#key.ensure(this.#size + size + L.SLACK, this.#size) + this.#size;
  }

  #finish(end: number): this {
    this.#size = end - this.#key.at;
    return this;
  }

  /** Puts text in the heap, and returns its size. Half a surrogate pair keeps its identity, as in WTF-8. */
  load(text: string): number {
    if (text.isWellFormed()) return this.#text.putText(text);
    const bytes = [...text].flatMap((character) => {
      const unit = character.charCodeAt(0);
      return character.isWellFormed() ? [...Buffer.from(character)] : [0xed, 0x80 | ((unit >> 6) & 63), 0x80 | (unit & 63)];
    });
    this.heap.write(this.#text.ensure(bytes.length), Uint8Array.from(bytes));
    return bytes.length;
  }

  /** Where `load` put its text. */
  get loaded(): number {
    return this.#text.at;
  }

  byte(value: number): this {
    const at = this.#room(1);
    this.heap.bytes[at] = value;
    return this.#finish(at + 1);
  }

  partition(index: number): this {
    const at = this.#room(L.PARTITION_BYTES);
    this.heap.view.setInt32(at, index);
    return this.#finish(at + L.PARTITION_BYTES);
  }

  /** Appends what `OP_TEXT` makes of a normalised cell. */
  text(text: string): this {
    const size = this.load(text);
    return this.#finish(this.heap.kernel.putText(this.#room(2 * size), this.loaded, size));
  }

  /** Appends what `OP_ORDER` makes of a normalised cell. */
  order(text: string, flags: number): this {
    const size = this.load(text);
    if (this.tryOrder(this.loaded, size, flags)) return this;
    throw new Error(`the kernel does not accept the normalised value ${text}`);
  }

  /** The same for text in the heap, unless it is not a plain value of the type that the flags name. */
  tryOrder(at: number, size: number, flags: number): boolean {
    const end = this.heap.kernel.encodeOrder(this.#room(6 * size), at, size, flags);
    if (end !== 0) this.#finish(end);
    return end !== 0;
  }

  key(key: Key, descending = false): this {
    const start = this.#size;
    this.#append(key);
    const { bytes } = this.heap;
    if (descending) for (let at = this.at + start, end = this.at + this.#size; at < end; at++) (bytes[at] as number) ^= 0xff;
    return this;
  }

  /** What `key` appends for a string that is in the heap as UTF-8. */
  stringKey(at: number, size: number): this {
    this.byte(STRING).tryOrder(at, size, L.FLAG_IDENTITY);
    return this;
  }

  #append(key: Key): this {
    if (typeof key === 'string') return this.byte(STRING).order(key, L.FLAG_IDENTITY);
    if (key === null || key === undefined) return this.byte(NULL);
    if (typeof key === 'boolean') return this.byte(key ? TRUE : FALSE);
    if (typeof key === 'number' || typeof key === 'bigint') return this.#number(key);
    if (!Array.isArray(key)) return this.#double(DATE, timeOf(key));
    this.byte(ARRAY);
    for (const item of key) this.#append(item);
    return this.byte(ARRAY_END);
  }

  /** A number sorts by the nearest double. Where several whole numbers have the same one, their digits follow. */
  #number(key: number | bigint): this {
    if (Number.isNaN(key)) return this.byte(NOT_A_NUMBER);
    const nearest = typeof key === 'number' ? key : clamp(Number(key), -Number.MAX_VALUE, Number.MAX_VALUE);
    this.#double(NUMBER, nearest);
    const isAmbiguous = Math.abs(nearest) > Number.MAX_SAFE_INTEGER && Number.isFinite(nearest);
    return isAmbiguous ? this.order(String(BigInt(key)), L.TYPE_NUMBER) : this;
  }

  /** Big-endian doubles compare as bytes once a positive one has its sign bit set, and a negative one all bits inverted. */
  #double(type: number, value: number): this {
    const at = this.#room(1 + DOUBLE_BYTES) + 1;
    const { view } = this.heap;
    view.setUint8(at - 1, type);
    // Adding 0 makes 0 of -0.
    view.setFloat64(at, value + 0);
    const negative = view.getInt32(at) >> 31;
    view.setInt32(at, view.getInt32(at) ^ (negative | SIGN_BIT));
    view.setInt32(at + 4, view.getInt32(at + 4) ^ negative);
    return this.#finish(at + DOUBLE_BYTES);
  }

  free(): void {
    this.#text.free();
    this.#key.free();
  }

  /** The texts of the untyped identity columns that start at an address. */
  decode(key: number, size: number, columns: number): string[] {
    const { kernel } = this.heap;
    const to = this.#text.ensure(size);
    const texts: string[] = [];
    for (let at = key; texts.length < columns; at = kernel.columnEnd(at))
      texts.push(this.heap.text(to, kernel.decodeColumn(to, at) - to));
    return texts;
  }
}

const encoders = new WeakMap<Heap, { encoder: KeyEncoder; epoch: number }>();

/** The encoder of a heap. Its key is gone at the caller's next `await`. */
export function encoderOf(heap: Heap): KeyEncoder {
  const known = encoders.get(heap);
  if (known?.epoch === heap.epoch) return known.encoder;
  const encoder = new KeyEncoder(heap);
  encoders.set(heap, { encoder, epoch: heap.epoch });
  return encoder;
}

let shared: KeyEncoder | undefined;

/** The encoder for work that has no heap of its own. Its key is gone at the caller's next `await`. */
export function sharedEncoder(): KeyEncoder {
  shared ??= new KeyEncoder(sharedHeap());
  return shared;
}
