// One column of some lines, read without making their objects.
import type { Block } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/lines.ts';
import { normaliseKey } from '../../keys/steps.ts';
import type { Shape } from './shape.ts';

const WORDS = L.CELL_SPAN_BYTES / 4;
const AT = L.SPAN_AT / 4;
const SIZE = L.SPAN_SIZE / 4;
const STATE = L.SPAN_STATE / 4;

export class CellIndex {
  readonly #heap: Heap;
  readonly #spans: Int32Array;
  readonly #decode: (index: number) => string;

  /** `decode` gives a cell's text the slow way. */
  constructor(heap: Heap, spans: Int32Array, decode: (index: number) => string) {
    this.#heap = heap;
    this.#spans = spans;
    this.#decode = decode;
  }

  /** Whether the cell's bytes are its text, and normalised. */
  isPlain(index: number): boolean {
    return this.#spans[WORDS * index + STATE] === L.CELL_PLAIN;
  }

  at(index: number): number {
    return this.#spans[WORDS * index + AT] as number;
  }

  size(index: number): number {
    return this.#spans[WORDS * index + SIZE] as number;
  }

  text(index: number): string {
    if (this.#spans[WORDS * index + STATE] === L.CELL_ENCODED) return this.#decode(index);
    return this.#heap.text(this.at(index), this.size(index));
  }

  key(index: number): string {
    return this.isPlain(index) ? this.text(index) : normaliseKey(this.text(index));
  }
}

/** The spans of a field's cells, or undefined if any line may lack it. */
export function locateField(heap: Heap, { rows, count }: Block, shape: Shape, field: string): Int32Array | undefined {
  if (shape.syntax === 'csv' ? !shape.fields.includes(field) : !field.isWellFormed()) return undefined;
  const name = Buffer.from(field);
  const at = heap.allocate(count * L.CELL_SPAN_BYTES + name.length);
  const nameAt = at + count * L.CELL_SPAN_BYTES;
  heap.write(nameAt, name);
  if (shape.syntax === 'csv') heap.kernel.locateCells(rows, count, shape.fields.indexOf(field), at);
  else heap.kernel.locateMembers(rows, count, nameAt, name.length, at);
  const spans = new Int32Array(heap.bytes.buffer, at, count * WORDS).slice();
  heap.free(at);
  if (shape.syntax === 'csv') return spans;
  for (let state = STATE; state < spans.length; state += WORDS) if (spans[state] === L.CELL_MISSING) return undefined;
  return spans;
}
