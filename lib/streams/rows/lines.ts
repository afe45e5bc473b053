// Records as text: the values of a block's rows, all of one shape.
import { after, type Block, valueText } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import type { WorkerPool } from '../../runtime/worker-pool.ts';
import type { Fields } from '../records/fields.ts';
import { cellText } from '../records/text.ts';
import { CellIndex, locateField } from './heap-cells.ts';
import { CellDecoder } from './heap-decoder.ts';
import { rowAt, sliceOf } from './heap-rows.ts';
import { recordMakerFor } from './record-maker.ts';
import type { Shape } from './shape.ts';

/** For one record at a time, with no `await` in between. */
const decoders = new WeakMap<WorkerPool, CellDecoder>();

export class Lines {
  readonly pool: WorkerPool;
  readonly heap: Heap;
  readonly block: Block;
  readonly shape: Shape;
  readonly #cells = new Map<string, CellIndex | undefined>();

  constructor(pool: WorkerPool, block: Block, shape: Shape) {
    this.pool = pool;
    this.heap = pool.heap;
    this.block = block;
    this.shape = shape;
  }

  /** One line's object, made anew. */
  record(index: number): Fields {
    const { pool, heap, block, shape } = this;
    if (shape.syntax === 'json') return shape.parse(valueText(heap, rowAt(block, index))) as Fields;
    const decoder = decoders.get(pool) ?? new CellDecoder(heap);
    decoders.set(pool, decoder);
    decoder.load(sliceOf(block, index, index + 1), true);
    return recordMakerFor(shape)(decoder);
  }

  /** Every line's object. `keepsText` speaks for their receiver. Nobody else may use the decoder meanwhile. */
  *records(decoder: CellDecoder, keepsText: () => boolean): Generator<Fields> {
    const { block, shape } = this;
    if (shape.syntax === 'json') {
      for (let index = 0; index < block.count; index++) yield this.record(index);
      return;
    }
    const make = recordMakerFor(shape);
    for (let rest = block; rest.count > 0; ) {
      const count = decoder.load(rest, keepsText());
      for (let index = 0; index < count; index++) yield make(decoder);
      rest = after(rest, count);
    }
  }

  /** The cells of a field, or undefined unless every line has it at its top level. */
  cells(field: string): CellIndex | undefined {
    if (!this.#cells.has(field)) {
      const spans = locateField(this.heap, this.block, this.shape, field);
      this.#cells.set(field, spans && new CellIndex(this.heap, spans, (index) => cellText(this.record(index)[field])));
    }
    return this.#cells.get(field);
  }

  /** The cells of each field, unless one has none. */
  columns(fields: readonly (string | undefined)[]): CellIndex[] | undefined {
    const columns = fields.map((field) => (field === undefined ? undefined : this.cells(field)));
    return columns.every((cells) => cells !== undefined) ? columns : undefined;
  }
}
