// Lets entries through by their keys, in the order they came.
//
// Barred keys are kept in a set, and while that is all of them each entry is decided at once. After it has
// overflowed, the entries that the set does not stop are sorted by key, decided, and sorted back.
import { sharedEncoder } from '../keys/encoder.ts';
import { identityOf, type Key } from '../keys/key.ts';
import { type Entry, entryOf } from './entry.ts';
import { Groups } from './groups.ts';
import type { Storage } from './holding.ts';
import { keyOrder, RowSorter } from './row-sorter.ts';
import type { Row } from './rows.ts';
import { MAX_TABLE, TABLE_SLOT, weigh } from './weigh.ts';

/** The tag of a row that stands for a barred key. Any other's is its place in the input. */
const BARRED = -1;

export class Sieve {
  readonly #storage: Storage;
  readonly #keepsRepeats: boolean;
  readonly #barred = new Set<unknown>();
  readonly #undecided: RowSorter;
  #size = 0;

  /** It takes three quarters of the budget. Unless it `keepsRepeats`, an entry that passes bars its key. */
  constructor(storage: Storage, { keepsRepeats }: { keepsRepeats: boolean }) {
    this.#storage = storage;
    this.#keepsRepeats = keepsRepeats;
    this.#undecided = new RowSorter(storage, storage.memory / 4);
  }

  #remember(identity: unknown): boolean {
    this.#size += TABLE_SLOT + weigh(identity);
    if (this.#size > this.#storage.memory / 2 || this.#barred.size === MAX_TABLE) return false;
    this.#barred.add(identity);
    return true;
  }

  #defer(entry: Entry, tag: number): boolean {
    return this.#undecided.add({ entry, tag, order: keyOrder(entry.key, 0) });
  }

  /** All calls must come before the first to `sift`. */
  async bar(keys: Key[]): Promise<void> {
    for (const key of keys) {
      const identity = identityOf(key);
      if (this.#barred.has(identity) || this.#remember(identity)) continue;
      if (this.#defer({ key, value: null }, BARRED)) await this.#undecided.spill();
    }
  }

  /** Those of the entries that are known to pass. The undecided ones come from `rest`. */
  async sift(entries: Entry[]): Promise<Entry[]> {
    const passed: Entry[] = [];
    for (const entry of entries) {
      const identity = identityOf(entry.key);
      if (this.#barred.has(identity)) continue;
      const copy = entryOf(entry.key, entry.value, entry);
      if (this.#undecided.count === 0 && (this.#keepsRepeats || this.#remember(identity))) passed.push(copy);
      else if (this.#defer(copy, this.#undecided.count)) await this.#undecided.spill();
    }
    return passed;
  }

  /** Ends the input, and yields the remaining entries that pass. */
  async *rest(): AsyncGenerator<Entry[]> {
    this.#barred.clear();
    const passed = new RowSorter(this.#storage, this.#storage.memory / 2);
    const groups = new Groups(this.#undecided.sorted());
    while (await groups.next()) {
      let isBarred = false;
      for (let rows: Row[] | undefined; (rows = await groups.take()); ) {
        for (const { entry, tag } of rows) {
          isBarred ||= tag === BARRED;
          if (isBarred) break;
          isBarred = !this.#keepsRepeats;
          if (passed.add({ entry, tag, order: sharedEncoder().start().key(tag).sortable() })) await passed.spill();
        }
      }
    }
    for await (const rows of passed.sorted()) yield rows.map(({ entry }) => entry);
  }
}
