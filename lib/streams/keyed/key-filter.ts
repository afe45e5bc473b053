// Lets entries through by their keys, in the order they came.
//
// Excluded keys are kept in a set, and while that is all of them each entry is decided at once. After it has
// overflowed, the entries that the set does not stop are sorted by key, decided, and sorted back.
import { identityOf, type Key } from '../../keys/key.ts';
import { type Entry, entryOf } from '../entry.ts';
import type { ChunkBatch } from '../node/pump.ts';
import { EntrySorter } from '../spill/entry-sorter.ts';
import { estimateSize, MAX_TABLE, TABLE_SLOT } from '../spill/estimate-size.ts';
import type { HeldEntry } from '../spill/held-entry.ts';
import type { Storage } from '../spill/storage.ts';
import { Groups } from './groups.ts';

/** The tag of an entry that stands for an excluded key. Any other's is its place in the input. */
const EXCLUDED = -1;

export class EntryKeyFilter {
  readonly #storage: Storage;
  readonly #keepsRepeats: boolean;
  readonly #excluded = new Set<unknown>();
  readonly #undecided: EntrySorter;
  #size = 0;

  /** It takes three quarters of the budget. Unless it `keepsRepeats`, an entry that passes excludes its key. */
  constructor(storage: Storage, { keepsRepeats }: { keepsRepeats: boolean }) {
    this.#storage = storage;
    this.#keepsRepeats = keepsRepeats;
    this.#undecided = new EntrySorter(storage, storage.memory / 4);
  }

  #remember(identity: unknown): boolean {
    this.#size += TABLE_SLOT + estimateSize(identity);
    if (this.#size > this.#storage.memory / 2 || this.#excluded.size === MAX_TABLE) return false;
    this.#excluded.add(identity);
    return true;
  }

  #defer(entry: Entry, tag: number): boolean {
    this.#undecided.startKey().key(entry.key);
    return this.#undecided.add(entry, tag);
  }

  /** All calls must come before the first to `filter`. */
  async exclude(keys: Key[]): Promise<void> {
    for (const key of keys) {
      const identity = identityOf(key);
      if (this.#excluded.has(identity) || this.#remember(identity)) continue;
      if (this.#defer({ key, value: null }, EXCLUDED)) await this.#undecided.flush();
    }
  }

  /** Those of the entries that are known to pass. The undecided ones come from `rest`. */
  async filter(entries: Entry[]): Promise<Entry[]> {
    const passed: Entry[] = [];
    for (const entry of entries) {
      const identity = identityOf(entry.key);
      if (this.#excluded.has(identity)) continue;
      const copy = entryOf(entry.key, entry.value, entry);
      if (this.#undecided.count === 0 && (this.#keepsRepeats || this.#remember(identity))) passed.push(copy);
      else if (this.#defer(copy, this.#undecided.count)) await this.#undecided.flush();
    }
    return passed;
  }

  /** Ends the input, and yields the remaining entries that pass. */
  async *rest(): AsyncGenerator<ChunkBatch<Entry>> {
    this.#excluded.clear();
    const passed = new EntrySorter(this.#storage, this.#storage.memory / 2);
    const groups = new Groups(this.#undecided.sorted());
    while (await groups.next()) {
      let isExcluded = false;
      for (let rows: HeldEntry[] | undefined; (rows = await groups.take()); ) {
        for (const { entry, tag } of rows) {
          isExcluded ||= tag === EXCLUDED;
          if (isExcluded) break;
          isExcluded = !this.#keepsRepeats;
          passed.startKey().key(tag);
          if (passed.add(entry, 0)) await passed.flush();
        }
      }
    }
    yield* passed.chunks();
  }
}
