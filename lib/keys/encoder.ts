// Key bytes for values that come from JavaScript. The kernel does the encoding, so there is one order.
import { type Heap, Region, sharedHeap } from '../kernel/heap.ts';
import * as L from '../kernel/layout/index.ts';
import { KB } from '../sizes.ts';
import { digitsOf, type Key, timeOf } from './key.ts';

// A library key starts with its type. An array ends with a byte below them all.
const ARRAY_END = 1;
const FALSE = 2;
const TRUE = 3;
const BELOW_NUMBERS = 4;
const NUMBER = 5;
const INFINITY = 6;
const NOT_A_NUMBER = 7;
const DATE = 8;
const STRING = 9;
const ARRAY = 10;
const NULL = 11;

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
    const end = this.heap.kernel.encodeOrder(this.#room(6 * size), this.loaded, size, flags);
    if (end === 0) throw new Error(`the kernel does not accept the tidied value ${text}`);
    return this.#finish(end);
  }

  key(key: Key, descending = false): this {
    const start = this.#size;
    this.#append(key);
    if (descending)
      for (let at = this.#key.at + start; at < this.#key.at + this.#size; at++) (this.heap.bytes[at] as number) ^= 0xff;
    return this;
  }

  #append(key: Key): this {
    if (typeof key === 'string') return this.byte(STRING).order(key, L.FLAG_IDENTITY);
    if (key === null || key === undefined) return this.byte(NULL);
    if (typeof key === 'boolean') return this.byte(key ? TRUE : FALSE);
    if (typeof key === 'number' && !Number.isFinite(key))
      return this.byte(key < 0 ? BELOW_NUMBERS : key > 0 ? INFINITY : NOT_A_NUMBER);
    if (typeof key === 'number' || typeof key === 'bigint') return this.byte(NUMBER).order(digitsOf(key), L.TYPE_NUMBER);
    if (!Array.isArray(key)) return this.byte(DATE).order(String(timeOf(key)), L.TYPE_NUMBER);
    this.byte(ARRAY);
    for (const item of key) this.#append(item);
    return this.byte(ARRAY_END);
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
