// The memory of compiled expressions: many small things that are all freed together.
import type { Heap } from '../../kernel/heap.ts';
import * as X from '../../kernel/layout/expression.ts';
import { KB } from '../../sizes.ts';
import type { Scalar, Value } from '../values/value.ts';
import { writeValue } from './values.ts';

const CHUNK = 4 * KB;

export class ConstantPool {
  readonly #heap: Heap;
  readonly #chunks: number[] = [];
  readonly #tables = new Map<() => Uint8Array, number>();
  #at = 0;
  #end = 0;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  /** Returns the address of `size` zero bytes. */
  allocate(size: number): number {
    const padded = Math.ceil(Math.max(size, 1) / 8) * 8;
    if (this.#at + padded > this.#end) {
      // Each chunk is larger than the last, so a long expression takes few.
      const chunkSize = Math.max(padded, CHUNK * (this.#chunks.length + 1));
      this.#at = this.#heap.allocateZeroed(chunkSize);
      this.#end = this.#at + chunkSize;
      this.#chunks.push(this.#at);
    }
    this.#at += padded;
    return this.#at - padded;
  }

  #storeBytes(bytes: Uint8Array): number {
    const at = this.allocate(bytes.length);
    this.#heap.write(at, bytes);
    return at;
  }

  /** Makes and stores a table the first time that it is asked for. */
  table(make: () => Uint8Array): number {
    if (!this.#tables.has(make)) this.#tables.set(make, this.#storeBytes(make()));
    return this.#tables.get(make) as number;
  }

  /** Returns the address of a copy of the value. */
  value(value: Value, textColumn: number): number {
    const heap = this.#heap;
    const write = (at: number, scalar: Scalar | null): void =>
      writeValue(heap, at, scalar, textColumn, (text) => [this.#storeBytes(Buffer.from(text)), Buffer.byteLength(text)]);
    const at = this.allocate(X.VALUE_BYTES);
    if (!Array.isArray(value)) {
      write(at, value as Scalar | null);
      return at;
    }
    const items = this.allocate(value.length * X.VALUE_BYTES);
    for (const [index, item] of value.entries()) write(items + index * X.VALUE_BYTES, item);
    heap.set(at, X.VALUE_TYPE, X.IS_LIST);
    heap.set(at, X.VALUE_TEXT, items);
    heap.set(at, X.VALUE_SIZE, value.length);
    return at;
  }

  free(): void {
    this.#heap.free(...this.#chunks.splice(0));
  }
}
