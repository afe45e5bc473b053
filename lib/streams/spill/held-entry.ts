// Held entries, and their form in a block. A row's key is its `order`. Its value is the array `Packed`: as JSON
// where that is exact, which is several times faster, and otherwise as V8 serializes it.
import { type Block, blocksOf, endOf, nextRow, valueAt, valueSize, valueText } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { type Entry, entryOf } from '../entry.ts';
import { estimateSize } from './estimate-size.ts';
import { type Codec, notSpillable, serializerFor } from './serializer.ts';

export interface HeldEntry {
  entry: Entry;
  /** For the operator's own use. */
  tag: number;
  /** The bytes to sort by, from `KeyEncoder.sortable`. Empty once the row has been spilled. */
  order: string;
}

/** Enough to hide the cost of a promise. */
export const ROW_BATCH = 128;
/** The row, its entry, and its place in a list. */
const ROW_OVERHEAD = 128;

export function estimateEntrySize({ entry, order }: HeldEntry): number {
  return ROW_OVERHEAD + order.length + estimateSize(entry.key) + estimateSize(entry.value);
}

type Packed = [
  tag: number,
  partition: number | null,
  numPartitions: number | null,
  keyColumns: number | null,
  isEncoded: 0 | 1,
  key: Entry['key'],
  value: unknown,
];

/** V8's format starts with 0xFF, which UTF-8 never has. */
const SERIALIZED = 0xff;

export class EntrySerializer {
  readonly #heap: Heap;
  readonly #codec: Codec | undefined;
  readonly #isMixed: boolean;
  /** A stream has few different `keyColumns`, so a row has only their number. */
  readonly #columns: (readonly string[])[] = [];

  /** Where values of several kinds are mixed, the codec gets only those that need it. */
  constructor(heap: Heap, codec: Codec | undefined, isMixed: boolean) {
    this.#heap = heap;
    this.#codec = codec;
    this.#isMixed = isMixed;
  }

  blocks(rows: Iterable<HeldEntry>): Generator<Block> {
    return blocksOf(this.#heap, this.#packed(rows));
  }

  *#packed(rows: Iterable<HeldEntry>): Generator<[Uint8Array, string | Uint8Array]> {
    for (const row of rows) yield [Buffer.from(row.order, 'latin1'), this.#pack(row)];
  }

  #numberOf(names: readonly string[]): number {
    const isSame = (known: readonly string[]): boolean =>
      known === names || (known.length === names.length && known.every((name, index) => name === names[index]));
    const number = this.#columns.findIndex(isSame);
    return number < 0 ? this.#columns.push(names) - 1 : number;
  }

  #pack({ entry, tag }: HeldEntry): string | Uint8Array {
    const { key, partition = null, numPartitions = null, keyColumns } = entry;
    const codec = this.#codec && !(this.#isMixed && typeof serializerFor(entry.value) === 'string') ? this.#codec : undefined;
    const value = codec ? codec.encode(entry.value) : entry.value;
    const [ofKey, ofValue] = [serializerFor(key), serializerFor(value)];
    if (typeof ofKey === 'object') throw notSpillable(`a key with ${ofKey.obstacle}`);
    if (typeof ofValue === 'object') throw notSpillable(`${ofValue.obstacle}${codec ? " from the codec's encode" : ''}`);
    const columns = keyColumns ? this.#numberOf(keyColumns) : null;
    const packed: Packed = [tag, partition, numPartitions, columns, codec ? 1 : 0, key, value];
    try {
      return ofKey === 'json' && ofValue === 'json'
        ? JSON.stringify(packed)
        : process.getBuiltinModule('node:v8').serialize(packed);
    } catch (error) {
      throw notSpillable(`a value (${(error as Error).message})`, error);
    }
  }

  /** The row at an address. It shares no memory with the block. */
  unpack(row: number): HeldEntry {
    const heap = this.#heap;
    const at = valueAt(heap, row);
    const [tag, partition, numPartitions, columns, isEncoded, key, value]: Packed =
      heap.bytes[at] === SERIALIZED
        ? process.getBuiltinModule('node:v8').deserialize(heap.copyOut(at, valueSize(heap, row)))
        : JSON.parse(valueText(heap, row));
    const entry = entryOf(key, isEncoded ? this.#codec?.decode(value) : value, {
      partition: partition ?? undefined,
      numPartitions: numPartitions ?? undefined,
      keyColumns: columns === null ? undefined : this.#columns[columns],
    });
    return { entry, tag, order: '' };
  }

  /** A block's rows, a few at a time, since as objects they take far more room. */
  *batches(block: Block): Generator<HeldEntry[]> {
    for (let row = block.rows, end = endOf(block); row < end; ) {
      const rows: HeldEntry[] = [];
      for (; row < end && rows.length < ROW_BATCH; row = nextRow(row)) rows.push(this.unpack(row));
      yield rows;
    }
  }
}
