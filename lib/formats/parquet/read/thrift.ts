// Reads Thrift's compact protocol straight from a file. The libraries want a whole footer in memory and believe the sizes in
// it; this holds one structure at a time, and checks each size against the bytes that are there.
import { KB, MB } from '../../../sizes.ts';
import { BINARY, BYTE, DOUBLE, FALSE, I16, I32, I64, LIST, LONG_LIST, SET, STOP, STRUCT, TRUE } from '../layout/thrift.ts';
import type { StoredFile } from './stored-file.ts';

const MAX_DEPTH = 32;
/** In one structure. A row group has about thirty for each column. */
const MAX_VALUES = 4_000_000;
/** Nothing that rpart needs is longer. */
const MAX_BINARY = MB;

type ThriftValue = boolean | number | Buffer | ThriftValue[] | Struct | undefined;

/** A structure's fields by their numbers. One that has the wrong type counts as missing. */
export class Struct {
  readonly values: ThriftValue[] = [];

  has(id: number): boolean {
    return this.values[id] !== undefined;
  }

  number(id: number): number | undefined {
    const value = this.values[id];
    return typeof value === 'number' ? value : undefined;
  }

  /** A size, a count or an offset. NaN if it is missing or negative, so that it fails every check. */
  count(id: number): number {
    const value = this.number(id) ?? -1;
    return value >= 0 ? value : Number.NaN;
  }

  flag(id: number): boolean | undefined {
    const value = this.values[id];
    return typeof value === 'boolean' ? value : undefined;
  }

  bytes(id: number): Buffer | undefined {
    const value = this.values[id];
    return Buffer.isBuffer(value) ? value : undefined;
  }

  struct(id: number): Struct | undefined {
    const value = this.values[id];
    return value instanceof Struct ? value : undefined;
  }

  structs(id: number): Struct[] {
    const value = this.values[id];
    return Array.isArray(value) ? value.filter((item) => item instanceof Struct) : [];
  }

  /** Of a union: the number of the member that is set. */
  get member(): number {
    return this.values.length - 1;
  }
}

export class ThriftReader {
  position = 0;
  readonly #file: StoredFile;
  readonly #end: number;
  readonly #what: string;
  readonly #buffer: Buffer;
  /** The part of the file that the buffer has. */
  #windowStart = 0;
  #windowEnd = 0;
  #valuesLeft = 0;

  /** Nothing is read from `end` on. `what` names the structures in a message. */
  constructor(file: StoredFile, end: number, what: string, windowSize = 64 * KB) {
    this.#file = file;
    this.#end = end;
    this.#what = what;
    this.#buffer = Buffer.allocUnsafe(Math.min(windowSize, end));
  }

  #malformed(): Error {
    return this.#file.damaged(`${this.#what} is malformed`);
  }

  #byte(): number {
    if (!(this.position >= this.#windowStart && this.position < this.#windowEnd)) {
      if (!(this.position < this.#end)) throw this.#malformed();
      const { length } = this.#file.read(this.#buffer.subarray(0, this.#end - this.position), this.position);
      [this.#windowStart, this.#windowEnd] = [this.position, this.position + length];
    }
    return this.#buffer[this.position++ - this.#windowStart] as number;
  }

  /** Fills `bytes` from the file at `position`, which the buffer may have already. */
  read(bytes: Buffer, position: number): Buffer {
    const isBuffered = bytes.length > 0 && position >= this.#windowStart && position + bytes.length <= this.#windowEnd;
    const offset = position - this.#windowStart;
    return isBuffered ? bytes.fill(this.#buffer.subarray(offset, offset + bytes.length)) : this.#file.read(bytes, position);
  }

  #varint(): number {
    let value = 0;
    for (let factor = 1; factor < 2 ** 70; factor *= 128) {
      const byte = this.#byte();
      value += (byte & 0x7f) * factor;
      if (byte < 0x80) return value;
    }
    throw this.#malformed();
  }

  #zigzag(): number {
    const value = this.#varint();
    return value % 2 === 0 ? value / 2 : -(value + 1) / 2;
  }

  /** Each item takes a byte at least. */
  #checked(size: number): number {
    if (size > this.#end - this.position) throw this.#malformed();
    return size;
  }

  #binary(size: number): Buffer | undefined {
    const start = this.position;
    this.position += this.#checked(size);
    return size > MAX_BINARY ? undefined : this.read(Buffer.allocUnsafe(size), start);
  }

  #listHead(): { type: number; size: number } {
    const head = this.#byte();
    return { type: head & 15, size: this.#checked(head >> 4 === LONG_LIST ? this.#varint() : head >> 4) };
  }

  #list(depth: number): ThriftValue[] {
    const { type, size } = this.#listHead();
    const items: ThriftValue[] = [];
    while (items.length < size) items.push(this.#value(type === TRUE || type === FALSE ? BYTE : type, depth));
    return items;
  }

  #value(type: number, depth: number): ThriftValue {
    if (depth > MAX_DEPTH || this.#valuesLeft-- === 0) throw this.#malformed();
    switch (type) {
      case TRUE:
      case FALSE:
        return type === TRUE;
      case BYTE:
        return this.#byte();
      case I16:
      case I32:
      case I64:
        return this.#zigzag();
      case DOUBLE:
        return this.#binary(8);
      case BINARY:
        return this.#binary(this.#varint());
      case LIST:
      case SET:
        return this.#list(depth + 1);
      case STRUCT:
        return this.#struct(depth + 1);
      default:
        throw this.#malformed();
    }
  }

  #fieldId(head: number, previous: number): number {
    return head >> 4 === 0 ? this.#zigzag() : previous + (head >> 4);
  }

  #struct(depth: number): Struct {
    const struct = new Struct();
    for (let id = 0, head = this.#byte(); head !== STOP; head = this.#byte()) {
      id = this.#fieldId(head, id);
      struct.values[id] = this.#value(head & 15, depth);
    }
    return struct;
  }

  struct(): Struct {
    this.#valuesLeft = MAX_VALUES;
    return this.#struct(0);
  }

  /** Yields the items of one field of the structure that starts here, a list of structures. It reads nothing after them. */
  *listField(wanted: number): Generator<Struct> {
    this.#valuesLeft = MAX_VALUES;
    for (let id = 0, head = this.#byte(); head !== STOP; head = this.#byte()) {
      id = this.#fieldId(head, id);
      if (id !== wanted) {
        this.#value(head & 15, 0);
        continue;
      }
      const { type, size } = this.#listHead();
      if ((head & 15) !== LIST || (size > 0 && type !== STRUCT)) break;
      for (let left = size; left > 0; left--) yield this.struct();
      return;
    }
    throw this.#malformed();
  }
}
