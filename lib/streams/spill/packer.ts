// Packs entries into rows, as packed-form.ts describes.
import type { Block } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import type { Key } from '../../keys/key.ts';
import { handled } from '../../runtime/promises.ts';
import type { Entry } from '../entry.ts';
import { type Fields, isPlainObject } from '../records/fields.ts';
import { headerOf } from '../records/header.ts';
import { CellEncoder, LINE_ROOM } from '../rows/heap-encoder.ts';
import { RowBuffer } from '../rows/heap-rows.ts';
import { type CsvShape, isLiteral, isSameShape, type Shape, shapeOf } from '../rows/shape.ts';
import type { HeldEntry } from './held-entry.ts';
import * as F from './packed-form.ts';
import { type Codec, cloneBytes, hasOnlyFields, notSpillable, serializerFor } from './serializer.ts';

const COMMA = 44;
/** Records of more shapes than this are too varied to gain from them. */
const MAX_SHAPES = 32;

export interface PackRules {
  codec: Codec | undefined;
  /** Where values of several kinds are mixed, the codec gets only those that need it. */
  isMixed: boolean;
}

function kindOf(key: Key): F.KeyKind | undefined {
  if (typeof key === 'string') return 'text';
  if (isLiteral(key)) return 'literal';
  return Array.isArray(key) && serializerFor(key) === 'json' ? 'json' : undefined;
}

export class Packer {
  readonly forms: F.Form[] = [];
  /** Whether flat records are packed as JSON, since that is how they will be written. */
  prefersJson = false;
  readonly #heap: Heap;
  readonly #rules: PackRules;
  readonly #encoder: CellEncoder;
  readonly #shapes: CsvShape[] = [];
  /** The shape and the form that were used last for even tags and for odd ones, which tell the inputs of a join apart. */
  readonly #lastShapes: (CsvShape | undefined)[] = [undefined, undefined];
  readonly #lastForms = [0, 0];
  /** Of the value that was packed last. */
  #lineSize = 0;

  constructor(heap: Heap, rules: PackRules) {
    this.#heap = heap;
    this.#rules = rules;
    this.#encoder = new CellEncoder(heap, ',');
  }

  /** Ends the row that has been started in the buffer. */
  pack(buffer: RowBuffer, entry: Entry, tag: number): void {
    const { codec, isMixed } = this.#rules;
    const isEncoded = codec !== undefined && !(isMixed && typeof serializerFor(entry.value) === 'string');
    const value = isEncoded ? handled(codec.encode(entry.value)) : entry.value;
    const mayBeFlat = !isEncoded && !this.prefersJson && isPlainObject(value);
    if (!(mayBeFlat && this.#packCells(buffer, entry, value, tag))) this.#packWhole(buffer, entry, value, tag, isEncoded);
  }

  /** Ends the row with a trailer alone. */
  packTag(buffer: RowBuffer, tag: number): void {
    const at = buffer.room(F.TRAILER_BYTES);
    this.#commit(buffer, at, at, F.NO_ENTRY, tag, this.#numberOf(F.NO_ENTRY, 0, undefined, undefined, false));
  }

  /** Blocks of some entries, each with its `order` as its key. */
  *blocks(entries: Iterable<HeldEntry>): Generator<Block> {
    const buffer = new RowBuffer(this.#heap);
    try {
      for (const { entry, tag, order } of entries) {
        buffer.startWith(order);
        this.pack(buffer, entry, tag);
        if (buffer.isFull) yield buffer.take();
      }
      if (buffer.count > 0) yield buffer.take();
    } finally {
      buffer.free();
    }
  }

  #packCells(buffer: RowBuffer, entry: Entry, record: Fields, tag: number): boolean {
    const keyKind = kindOf(entry.key);
    if (!keyKind) return false;
    const at = buffer.room(LINE_ROOM + F.TRAILER_BYTES);
    let shape = this.#lastShapes[tag & 1];
    let lineEnd = shape ? this.#putLine(record, shape, at) : 0;
    if (lineEnd === 0) {
      shape = this.#knownShapeOf(record);
      lineEnd = shape ? this.#putLine(record, shape, at) : 0;
      this.#lastShapes[tag & 1] = shape;
    }
    if (lineEnd === 0) return false;
    this.#heap.bytes[lineEnd] = COMMA;
    const end = this.#encoder.putCell(keyKind === 'json' ? JSON.stringify(entry.key) : entry.key, lineEnd + 1, at + LINE_ROOM);
    if (end === 0) return false;
    this.#lineSize = lineEnd - at;
    this.#commit(buffer, at, end, entry, tag, this.#numberOf(entry, tag, shape, keyKind, false));
    return true;
  }

  #putLine(record: Fields, { fields, isLiteral, header, hasPrototype }: CsvShape, at: number): number {
    const end = this.#encoder.putRecord(record, fields, isLiteral, at, at + LINE_ROOM);
    const isAlike = end !== 0 && hasPrototype === (Object.getPrototypeOf(record) !== null) && header === headerOf(record);
    return isAlike && hasOnlyFields(record, fields.length) ? end : 0;
  }

  #knownShapeOf(record: Fields): CsvShape | undefined {
    const shape = shapeOf(record);
    const known = shape && this.#shapes.find((other) => isSameShape(shape, other));
    if (!shape || known || this.#shapes.length === MAX_SHAPES) return known;
    this.#shapes.push(shape);
    return shape;
  }

  #packWhole(buffer: RowBuffer, entry: Entry, value: unknown, tag: number, isEncoded: boolean): void {
    const payload = this.#serialize(entry.key, value, isEncoded);
    const isClone = !Array.isArray(payload);
    const at = buffer.room((isClone ? payload.length : 3 * (payload[0].length + payload[1].length + 1)) + F.TRAILER_BYTES);
    const end = isClone ? this.#heap.write(at, payload) : this.#putPair(at, payload);
    this.#commit(
      buffer,
      at,
      end,
      entry,
      tag,
      this.#numberOf(entry, tag, isClone ? undefined : F.PACKED_JSON, undefined, isEncoded),
    );
  }

  /** The JSON of the value and of the key if that is exact, which is several times faster, and otherwise their clone. */
  #serialize(key: Key, value: unknown, isEncoded: boolean): [string, string] | Buffer {
    const bare: object[] = [];
    const [ofKey, ofValue] = [serializerFor(key, bare), serializerFor(value, bare)];
    if (typeof ofKey === 'object') throw notSpillable(`a key with ${ofKey.obstacle}`);
    if (typeof ofValue === 'object') throw notSpillable(`${ofValue.obstacle}${isEncoded ? " from the codec's encode" : ''}`);
    try {
      return ofKey === 'json' && ofValue === 'json'
        ? [JSON.stringify(value), JSON.stringify(key)]
        : cloneBytes([value, key], bare);
    } catch (error) {
      throw notSpillable(`a value (${(error as Error).message})`, error);
    }
  }

  #putPair(at: number, [value, key]: [string, string]): number {
    const text = `[${value},${key}]`;
    const size = this.#heap.bytes.write(text, at, 3 * text.length);
    this.#lineSize = size - '[,]'.length - (size === text.length ? key.length : Buffer.byteLength(key));
    return at + size;
  }

  #numberOf(entry: Entry, tag: number, shape: Shape | undefined, keyKind: F.KeyKind | undefined, isEncoded: boolean): number {
    const { partition, numPartitions, keyColumns } = entry;
    const form: F.Form = { shape, keyKind, isEncoded, hasPartition: partition !== undefined, numPartitions, keyColumns };
    const last = this.#lastForms[tag & 1] as number;
    if (last < this.forms.length && F.isSameForm(this.forms[last] as F.Form, form)) return last;
    const known = this.forms.findIndex((other) => F.isSameForm(other, form));
    const number = known < 0 ? this.forms.push(form) - 1 : known;
    this.#lastForms[tag & 1] = number;
    return number;
  }

  #commit(buffer: RowBuffer, at: number, trailer: number, { partition = 0 }: Entry, tag: number, form: number): void {
    const heap = this.#heap;
    heap.view.setFloat64(trailer + F.TRAILER_TAG, tag, true);
    heap.set(trailer, F.TRAILER_PARTITION, partition);
    heap.set(trailer, F.TRAILER_LINE_SIZE, this.#lineSize);
    heap.set(trailer, F.TRAILER_FORM, form | (F.TRAILER_MARK << 24));
    buffer.commit(trailer + F.TRAILER_BYTES - at);
  }
}
