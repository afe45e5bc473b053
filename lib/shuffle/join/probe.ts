// The kernel's state for making joined rows, with room for them.
import { type Block, endOf } from '../../kernel/blocks.ts';
import { type Heap, Region } from '../../kernel/heap.ts';
import * as L from '../../kernel/layout/index.ts';
import { KB } from '../../sizes.ts';
import { type JoinRules, leftForm } from './rules.ts';

const LIST_BYTES = 8192 * L.ROW_BYTES;
/** The room for frames. It grows only for a row that is larger. */
export const PROBE_ROOM = 512 * KB;

function flagsOf(rules: JoinRules): number {
  return (
    (rules.pairs ? L.JOIN_PAIRS : 0) |
    (rules.matchedLeft ? L.JOIN_MATCHED_LEFT : 0) |
    (rules.unmatchedLeft ? L.JOIN_UNMATCHED_LEFT : 0) |
    (rules.unmatchedRight ? L.JOIN_UNMATCHED_RIGHT : 0) |
    (rules.emptyMatches ? L.JOIN_EMPTY_MATCHES : 0) |
    (leftForm(rules).json ? L.JOIN_JSON : 0)
  );
}

export class Probe {
  readonly address: number;
  readonly #heap: Heap;
  /** The one in use comes first. Each is a list of rows, and then their frames. */
  readonly #rooms: Region[];

  /** `table` is the address of an arena that has the right rows. */
  constructor(heap: Heap, rules: JoinRules, table = 0) {
    const filler = Buffer.from(rules.filler);
    this.#heap = heap;
    this.#rooms = [new Region(heap, LIST_BYTES + PROBE_ROOM)];
    this.address = heap.allocateZeroed(L.PROBE_BYTES + filler.length);
    heap.write(this.address + L.PROBE_BYTES, filler);
    this.set(L.PROBE_TABLE, table);
    this.set(L.PROBE_FLAGS, flagsOf(rules));
    this.set(L.PROBE_PREFIX, leftForm(rules).prefix);
    this.set(L.PROBE_FILLER, this.address + L.PROBE_BYTES);
    this.set(L.PROBE_FILLER_SIZE, filler.length);
    this.makeRoom();
  }

  /** A probe for the table's unmatched rows, which are whole rows even where the left ones are bare keys. */
  static ofUnmatched(heap: Heap, rules: JoinRules, table: number): Probe {
    return new Probe(heap, { ...rules, matchesOnly: false }, table);
  }

  get(field: number): number {
    return this.#heap.get(this.address, field);
  }

  set(field: number, value: number): void {
    this.#heap.set(this.address, field, value);
  }

  /** Lets the next call overwrite what the last one made, with room for a row that did not fit. */
  makeRoom(): void {
    const size = Math.max(this.get(L.PROBE_NEEDED), PROBE_ROOM);
    const at = (this.#rooms[0] as Region).ensure(LIST_BYTES + size);
    this.set(L.PROBE_ROWS, at);
    this.set(L.PROBE_ROWS_END, at + LIST_BYTES);
    this.set(L.PROBE_OUT, at + LIST_BYTES);
    this.set(L.PROBE_OUT_END, at + LIST_BYTES + size);
  }

  /** The same in a second room, so that what the last call made lasts through the next. */
  switchRoom(): void {
    this.#rooms[1] ??= new Region(this.#heap, LIST_BYTES + PROBE_ROOM);
    this.#rooms.reverse();
    this.makeRoom();
  }

  get made(): Block {
    return { rows: this.get(L.PROBE_ROWS), count: this.get(L.PROBE_COUNT) };
  }

  get isDone(): boolean {
    return this.get(L.PROBE_NEEDED) === 0;
  }

  assign(left: Block): void {
    this.set(L.PROBE_LEFT, left.rows);
    this.set(L.PROBE_LEFT_END, endOf(left));
  }

  /** What a kernel call has made, and then whatever that had no room for, which `resume` makes. */
  *blocks(resume: (probe: number) => void): Generator<Block> {
    while (true) {
      yield this.made;
      if (this.isDone) return;
      this.makeRoom();
      resume(this.address);
    }
  }

  /** Makes the call, and resumes it until it is done. */
  *run(call: (probe: number) => void): Generator<Block> {
    call(this.address);
    yield* this.blocks(call);
  }

  free(): void {
    this.#heap.free(this.address);
    for (const room of this.#rooms) room.free();
  }
}
