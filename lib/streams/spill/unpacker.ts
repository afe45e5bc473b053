// Makes entries of packed rows again, or hands their values on as lines.
import { type Block, keyAt, valueAt, valueSize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { keyOfCells } from '../../keys/hash.ts';
import type { Key } from '../../keys/key.ts';
import { normaliseKey } from '../../keys/steps.ts';
import { handled } from '../../runtime/promises.ts';
import type { WorkerPool } from '../../runtime/worker-pool.ts';
import { type Entry, entryOf, movedTo } from '../entry.ts';
import type { ChunkBatch } from '../node/pump.ts';
import type { Fields } from '../records/fields.ts';
import { cellText } from '../records/text.ts';
import { CellDecoder } from '../rows/heap-decoder.ts';
import { RowTable, rowAt, setValue, sliceOf } from '../rows/heap-rows.ts';
import { Lines } from '../rows/lines.ts';
import { recordMakerFor } from '../rows/record-maker.ts';
import { movedRows, type RowBatch } from '../rows/row-batch.ts';
import { literalOf } from '../rows/shape.ts';
import { HELD_BATCH, type HeldEntry } from './held-entry.ts';
import * as F from './packed-form.ts';
import { type Codec, fromCloneBytes } from './serializer.ts';

/** Offering fewer rows would cost more than making their objects. */
const LEAST_OFFER = 16;
const FORM_MASK = 0xffffff;
const OPEN_OBJECT = 123;

interface Placed {
  partitions: Int32Array;
  numPartitions: number;
}

function keyOfCell(cell: string, kind: F.KeyKind): Key {
  if (kind === 'text') return cell;
  return kind === 'literal' ? literalOf(cell) : JSON.parse(cell);
}

/** It has no state between calls, so several readers may share it. */
export class Unpacker {
  /** The form of the rows that have no trailer. If they have a partition, their keys start with it. */
  bareForm: F.Form | undefined;
  readonly #pool: WorkerPool;
  readonly #heap: Heap;
  readonly #forms: readonly F.Form[];
  readonly #codec: Codec | undefined;
  readonly #decoder: CellDecoder;
  readonly #payloads: RowTable;
  readonly #lines: RowTable;

  constructor(pool: WorkerPool, forms: readonly F.Form[], codec: Codec | undefined) {
    this.#pool = pool;
    this.#heap = pool.heap;
    this.#forms = forms;
    this.#codec = codec;
    this.#decoder = new CellDecoder(pool.heap);
    this.#payloads = new RowTable(pool.heap);
    this.#lines = new RowTable(pool.heap);
  }

  /** The entries of a few rows. They share no memory with the block. See `Demand` for `keepsText`. */
  unpack(block: Block, keepsText = true): HeldEntry[] {
    const payloads = this.#csvPayloads(block);
    const entries: HeldEntry[] = [];
    for (let index = 0, loaded = 0; index < block.count; index++) {
      const row = rowAt(block, index);
      const trailer = this.#trailerOf(row);
      const form = this.#formOf(trailer);
      const isCsv = form.shape?.syntax === 'csv';
      if (index < loaded && !isCsv) this.#decoder.nextCell();
      if (index >= loaded && isCsv) loaded = index + this.#decoder.load(sliceOf(payloads, index, block.count), keepsText);
      const tag = trailer === 0 ? 0 : this.#heap.view.getFloat64(trailer + F.TRAILER_TAG, true);
      entries.push({ entry: this.#entryOf(row, trailer, form), tag, order: '' });
    }
    return entries;
  }

  /** A block's entries, a few at a time, since as objects they take far more room. */
  *batches(block: Block, keepsText: () => boolean): Generator<HeldEntry[]> {
    for (let first = 0; first < block.count; first += HELD_BATCH)
      yield this.unpack(sliceOf(block, first, Math.min(first + HELD_BATCH, block.count)), keepsText());
  }

  /**
   * A block's entries, where each long stretch of one form also comes as rows. One such generator may run at a time. `placed`
   * gives them other partitions.
   */
  *stretches(block: Block, keepsText: () => boolean, placed?: Placed): Generator<ChunkBatch<Entry>> {
    const entriesOf = (start: number, end: number): Iterable<Entry> =>
      this.#entries(
        sliceOf(block, start, end),
        keepsText,
        placed && { ...placed, partitions: placed.partitions.subarray(start) },
      );
    let sent = 0;
    for (let start = 0, end = 0; start < block.count; start = end) {
      const form = this.#formAt(block, start);
      end = this.#forms.length === 0 ? block.count : start + 1;
      while (end < block.count && this.#formAt(block, end) === form) end++;
      if (end - start < Math.min(LEAST_OFFER, block.count) || !form.shape || form.isEncoded) continue;
      if (sent < start) yield entriesOf(sent, start);
      const own = this.#rowsOf(sliceOf(block, start, end), form);
      const rows = own && placed ? movedRows(own, placed.partitions.subarray(start, end), placed.numPartitions) : own;
      yield Object.assign(entriesOf(start, end), { rows });
      sent = end;
    }
    if (sent < block.count) yield entriesOf(sent, block.count);
  }

  *#entries(block: Block, keepsText: () => boolean, placed: Placed | undefined): Generator<Entry> {
    let index = 0;
    for (const batch of this.batches(block, keepsText))
      for (const { entry } of batch)
        yield placed ? movedTo(entry, placed.partitions[index++] as number, placed.numPartitions) : entry;
  }

  /** Its address, or 0 if the row has none. */
  #trailerOf(row: number): number {
    const end = valueAt(this.#heap, row) + valueSize(this.#heap, row);
    return this.#heap.bytes[end - 1] === F.TRAILER_MARK ? end - F.TRAILER_BYTES : 0;
  }

  #formOf(trailer: number): F.Form {
    return (trailer === 0 ? this.bareForm : this.#forms[this.#heap.get(trailer, F.TRAILER_FORM) & FORM_MASK]) as F.Form;
  }

  #formAt(block: Block, index: number): F.Form {
    return this.#formOf(this.#trailerOf(rowAt(block, index)));
  }

  #partitionOf(row: number, trailer: number): number {
    return trailer === 0 ? this.#heap.view.getInt32(keyAt(this.#heap, row)) : this.#heap.get(trailer, F.TRAILER_PARTITION);
  }

  #payloadSize(row: number, trailer: number): number {
    return valueSize(this.#heap, row) - (trailer === 0 ? 0 : F.TRAILER_BYTES);
  }

  /** The rows for the decoder. One that is not CSV is empty there, and so has one cell. */
  #csvPayloads(block: Block): Block {
    const payloads = this.#payloads.block(block.count);
    for (let index = 0; index < block.count; index++) {
      const row = rowAt(block, index);
      const trailer = this.#trailerOf(row);
      const size = this.#formOf(trailer).shape?.syntax === 'csv' ? this.#payloadSize(row, trailer) : 0;
      setValue(this.#heap, rowAt(payloads, index), valueAt(this.#heap, row), size);
    }
    return payloads;
  }

  #entryOf(row: number, trailer: number, form: F.Form): Entry {
    if (this.#payloadSize(row, trailer) === 0) return F.NO_ENTRY;
    const { shape, keyKind, keyFields, numPartitions, keyColumns } = form;
    const labels = { partition: form.hasPartition ? this.#partitionOf(row, trailer) : undefined, numPartitions, keyColumns };
    const stored = shape?.syntax === 'csv' ? recordMakerFor(shape)(this.#decoder) : this.#parse(row, trailer, form);
    if (keyKind) return entryOf(keyOfCell(this.#decoder.nextCell(), keyKind), stored, labels);
    if (keyFields)
      return entryOf(keyOfCells(keyFields.map((field) => normaliseKey(cellText((stored as Fields)[field])))), stored, labels);
    const [value, key] = stored as [unknown, Key];
    return entryOf(key, form.isEncoded ? handled(this.#codec?.decode(value)) : value, labels);
  }

  #parse(row: number, trailer: number, { shape }: F.Form): unknown {
    const [at, size] = [valueAt(this.#heap, row), this.#payloadSize(row, trailer)];
    return shape?.syntax === 'json' ? shape.parse(this.#heap.text(at, size)) : fromCloneBytes(this.#heap.copyOut(at, size));
  }

  #rowsOf(block: Block, form: F.Form): RowBatch | undefined {
    const { shape, hasPartition, keyFields, keyColumns, numPartitions, isHashed } = form;
    const heap = this.#heap;
    const lines = this.#lines.block(block.count);
    const partitions = hasPartition ? new Int32Array(block.count) : undefined;
    const bracket = shape === F.PACKED_JSON ? 1 : 0;
    for (let index = 0; index < block.count; index++) {
      const row = rowAt(block, index);
      const trailer = form === this.bareForm ? 0 : this.#trailerOf(row);
      const at = valueAt(heap, row) + bracket;
      // A value that is no object is not a record by itself.
      if (bracket && heap.bytes[at] !== OPEN_OBJECT) return undefined;
      setValue(heap, rowAt(lines, index), at, trailer === 0 ? valueSize(heap, row) : heap.get(trailer, F.TRAILER_LINE_SIZE));
      if (partitions) partitions[index] = this.#partitionOf(row, trailer);
    }
    const labels = { keyFields, keyColumns, partitions, numPartitions, isHashed };
    return shape && { lines: new Lines(this.#pool, lines, shape), labels };
  }
}
