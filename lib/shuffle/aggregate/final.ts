// Finishes an aggregate: merges the states that spills kept apart, counts distinct values, prints each group.

import type { CompiledProgram } from '../../formats/scan/row-program.ts';
import { type Block, BlockBuilder, type Blocks, endOf, HeldKey } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { printSum } from './sums.ts';

/** Escaping for JSON makes six bytes of one. */
const GROWTH = 6;

class FinalAggregator {
  readonly out: BlockBuilder;
  readonly #heap: Heap;
  readonly #program: number;
  readonly #prefix: number;
  readonly #key: HeldKey;
  /** The key of the distinct value counted last. */
  readonly #value: HeldKey;
  readonly #counts: number;
  readonly #countBytes: number;
  /** What a group's row may take beyond its key and state. */
  readonly #overhead: number;
  readonly #spare: Region;
  #state: Region;
  #merged: Region;
  #stateSize = 0;

  constructor(heap: Heap, program: CompiledProgram, prefix: number) {
    this.out = new BlockBuilder(heap);
    this.#heap = heap;
    this.#program = program.address;
    this.#prefix = prefix;
    this.#key = new HeldKey(heap);
    this.#value = new HeldKey(heap);
    this.#countBytes = 8 * program.steps.filter(({ op }) => op === L.OP_DISTINCT).length;
    this.#counts = heap.allocate(this.#countBytes);
    this.#overhead = heap.get(program.address, L.PROGRAM_OVERHEAD) + program.steps.length * L.SUM_ROOM;
    [this.#spare, this.#state, this.#merged] = [new Region(heap), new Region(heap), new Region(heap)];
  }

  /** Takes a row into the group, or returns false if it belongs to the next one. */
  absorb(row: number): boolean {
    const heap = this.#heap;
    const key = heap.get(row, L.ROW_KEY);
    const { size } = this.#key;
    if (size < 0 || heap.get(row, L.ROW_KEY_SIZE) < size || !this.#key.matches(key, size)) return false;
    if (heap.get(row, L.ROW_KEY_SIZE) === size) {
      const to = this.#merged.ensure(this.#stateSize + heap.get(row, L.ROW_VALUE_SIZE) + this.#overhead);
      this.#stateSize = heap.kernel.mergeStates(this.#program, to, this.#state.at, heap.get(row, L.ROW_VALUE)) - to;
      [this.#state, this.#merged] = [this.#merged, this.#state];
    } else if (this.#value.advance(row)) {
      const count = this.#counts + 8 * heap.view.getUint16(key + size, true);
      heap.view.setFloat64(count, heap.view.getFloat64(count, true) + 1, true);
    }
    return true;
  }

  start(row: number): void {
    const heap = this.#heap;
    this.#key.hold(heap.get(row, L.ROW_KEY), heap.get(row, L.ROW_KEY_SIZE));
    this.#stateSize = heap.get(row, L.ROW_VALUE_SIZE);
    heap.kernel.copy(this.#state.ensure(this.#stateSize), heap.get(row, L.ROW_VALUE), this.#stateSize);
    if (this.#countBytes > 0) heap.bytes.fill(0, this.#counts, this.#counts + this.#countBytes);
  }

  /** Starts the group of no rows, whose state is all zeros. */
  startEmpty(): void {
    this.#key.hold(this.#heap.allocateZeroed(this.#prefix), this.#prefix);
    this.#heap.bytes.fill(0, this.#state.ensure(this.#overhead), this.#state.end);
    this.#heap.bytes.fill(0, this.#counts, this.#counts + this.#countBytes);
  }

  get isStarted(): boolean {
    return this.#key.size >= 0;
  }

  /** Returns false, having done nothing, if `out` must be taken first. */
  print(): boolean {
    const { kernel } = this.#heap;
    const { at, size } = this.#key;
    if (size < 0) return true;
    if (!this.out.fits(size + GROWTH * (size + this.#stateSize) + this.#overhead)) return false;
    const value = kernel.copy(this.out.at, at, size);
    const spare = this.#spare.ensure(size + L.SUM_ROOM);
    this.out.commit(value, kernel.printGroup(this.#program, value, at + this.#prefix, this.#state.at, this.#counts, spare));
    return true;
  }

  free(): void {
    for (const part of [this.out, this.#key, this.#value, this.#spare, this.#state, this.#merged]) part.free();
    this.#heap.free(this.#counts);
  }
}

function* printBlock(group: FinalAggregator, block: Block): Generator<Block> {
  for (let row = block.rows; row < endOf(block); row += L.ROW_BYTES) {
    if (group.absorb(row)) continue;
    while (!group.print()) yield group.out.take();
    group.start(row);
  }
}

/** Turns sorted states into one row per key, with that key. With `always`, no rows make one group too. */
export async function* printGroups(
  heap: Heap,
  sorted: Blocks,
  program: CompiledProgram,
  prefix: number,
  always: boolean,
): AsyncGenerator<Block> {
  const group = new FinalAggregator(heap, program, prefix);
  heap.host.printSum = (sum, mean, to) => printSum(heap, sum, mean !== 0, to);
  try {
    for await (const block of sorted) yield* printBlock(group, block);
    if (always && !group.isStarted) group.startEmpty();
    while (!group.print()) yield group.out.take();
    yield group.out.take();
  } finally {
    group.free();
  }
}
