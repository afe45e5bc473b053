// Builds a join's rows one at a time, for the sort-merge join.
import { BlockBuilder } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { type JoinRules, leftForm } from './rules.ts';

/** A method that returns false has done nothing, and needs `out.take()` first. */
export class Pairs {
  readonly out: BlockBuilder;
  readonly rules: JoinRules;
  readonly #filler: number;
  readonly #fillerSize: number;
  readonly #heap: Heap;

  constructor(heap: Heap, rules: JoinRules) {
    this.out = new BlockBuilder(heap);
    this.rules = rules;
    this.#heap = heap;
    this.#fillerSize = Buffer.byteLength(rules.filler);
    this.#filler = heap.allocate(this.#fillerSize);
    heap.write(this.#filler, Buffer.from(rules.filler));
  }

  #ordinalByte(row: number, offset: number): number | undefined {
    const heap = this.#heap;
    return heap.bytes[heap.get(row, L.ROW_KEY) + heap.get(row, L.ROW_KEY_SIZE) - L.ORDINAL_BYTES + offset];
  }

  isLeft(row: number): boolean {
    return this.#ordinalByte(row, L.ORDINAL_SIDE) === L.SIDE_LEFT;
  }

  canMatch(row: number): boolean {
    return this.rules.emptyMatches || this.#ordinalByte(row, L.ORDINAL_NULL_KEY) === 0;
  }

  #add(keyed: number, row: number, rowSize: number, fragment: number, size: number): boolean {
    const { out, rules } = this;
    const { kernel } = this.#heap;
    const { prefix, json } = this.isLeft(keyed) ? leftForm(rules) : rules;
    if (!out.fits(prefix + L.ORDINAL_BYTES + rowSize + size)) return false;
    const value = kernel.putOrdinalKey(out.at, keyed, prefix);
    out.commit(value, kernel.putJoined(value, row, rowSize, fragment, size, json && size > 0));
    return true;
  }

  /** `right` is the address of the right row's value. */
  addPair(left: number, right: number): boolean {
    const heap = this.#heap;
    return this.#add(
      left,
      heap.get(left, L.ROW_VALUE),
      heap.get(left, L.ROW_VALUE_SIZE),
      right + L.FRAGMENT_START,
      heap.get(right, 0) - L.FRAGMENT_START,
    );
  }

  addLeftAlone(left: number): boolean {
    const heap = this.#heap;
    return this.#add(left, heap.get(left, L.ROW_VALUE), heap.get(left, L.ROW_VALUE_SIZE), this.#filler, this.#fillerSize);
  }

  addUnmatchedRight(right: number): boolean {
    const value = this.#heap.get(right, L.ROW_VALUE);
    const offset = this.#heap.get(value, 0);
    return this.#add(
      right,
      value + offset,
      this.#heap.get(right, L.ROW_VALUE_SIZE) - offset,
      value + L.FRAGMENT_START,
      offset - L.FRAGMENT_START,
    );
  }

  free(): void {
    this.out.free();
    this.#heap.free(this.#filler);
  }
}
