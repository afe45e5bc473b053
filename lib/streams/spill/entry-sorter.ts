// Sorts rows of entries. They stay objects while they fit, and go to the external sorter as sorted runs when not.
import { sharedEncoder } from '../../keys/encoder.ts';
import type { Key } from '../../keys/key.ts';
import { Sorter } from '../../shuffle/sort/sorter.ts';
import { KB } from '../../sizes.ts';
import { estimateEntrySize, type HeldEntry, ROW_BATCH } from './held-entry.ts';
import type { Storage } from './operator.ts';

/** A tiny budget would make a file of each row, so each run raises the least size of the next, up to a limit. */
const RUN_STEP = 64;
const MOST_LEAST_RUN = 64 * KB;

export type CompareEntries = (a: HeldEntry, b: HeldEntry) => number;

function byOrder({ order: a }: HeldEntry, { order: b }: HeldEntry): number {
  return a < b ? -1 : a === b ? 0 : 1;
}

/** The `order` that sorts by key, and rows of one key by a whole number. */
export function keyOrder(key: Key, then: number): string {
  return sharedEncoder().start().key(key).partition(then).sortable();
}

export class EntrySorter {
  count = 0;
  readonly #storage: Storage;
  readonly #memory: number;
  readonly #compare: CompareEntries | undefined;
  #rows: HeldEntry[] = [];
  #size = 0;
  #leastRun = 0;
  #sorter: Sorter | undefined;

  /** Without `compare`, rows sort by their `order`. */
  constructor(storage: Storage, memory: number, compare?: CompareEntries) {
    this.#storage = storage;
    this.#memory = memory;
    this.#compare = compare;
  }

  get hasSpilled(): boolean {
    return this.#sorter !== undefined;
  }

  /** Holds the row, and says whether it is time to `spill`. */
  add(row: HeldEntry): boolean {
    this.count++;
    this.#rows.push(row);
    this.#size += estimateEntrySize(row);
    return this.#size > Math.max(this.#memory, this.#leastRun);
  }

  #takeSorted(): HeldEntry[] {
    const rows = this.#rows;
    this.#rows = [];
    this.#size = 0;
    return rows.sort(this.#compare ?? byOrder);
  }

  async spill(): Promise<void> {
    const { workspace, packer } = this.#storage.disk;
    const compare = this.#compare;
    this.#sorter ??= new Sorter(workspace, workspace.memory, {
      order: compare && { decode: (row) => packer.unpack(row), compare },
    });
    this.#leastRun = Math.min(this.#leastRun + RUN_STEP, MOST_LEAST_RUN);
    await this.#sorter.addRun(packer.blocks(this.#takeSorted()));
  }

  /** Ends the input and yields the rows in order, letting go of each. Ties keep the order they came in. */
  async *sorted(): AsyncGenerator<HeldEntry[]> {
    if (!this.#sorter) {
      for (const rows = this.#takeSorted().reverse(); rows.length > 0; ) {
        this.#storage.closed.throwIfAborted();
        yield rows.splice(-ROW_BATCH).reverse();
      }
      return;
    }
    if (this.#rows.length > 0) await this.spill();
    for await (const block of this.#sorter.sorted()) yield* this.#storage.disk.packer.batches(block);
    this.#sorter.free();
  }
}
