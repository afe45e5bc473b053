// Entries in the order they came, which can be read any number of times.
import { Spool } from '../../shuffle/spill-file.ts';
import type { Entry } from '../entry.ts';
import { estimateEntrySize, type HeldEntry, ROW_BATCH } from './held-entry.ts';
import type { Storage } from './operator.ts';

/** The latest entries are objects, and those before them are in a spool. */
export class EntryBuffer {
  count = 0;
  readonly #storage: Storage;
  readonly #memory: number;
  #rows: HeldEntry[] = [];
  #size = 0;
  #spool: Spool | undefined;

  constructor(storage: Storage, memory: number) {
    this.#storage = storage;
    this.#memory = memory;
  }

  add(entry: Entry): void {
    const row = { entry, tag: 0, order: '' };
    this.count++;
    this.#rows.push(row);
    this.#size += estimateEntrySize(row);
    if (this.#size <= this.#memory) return;
    const { workspace, packer } = this.#storage.disk;
    this.#spool ??= new Spool(workspace);
    for (const block of packer.blocks(this.#rows)) this.#spool.add(block);
    this.#rows = [];
    this.#size = 0;
  }

  /** One reader at a time. */
  *batches(): Generator<HeldEntry[]> {
    if (this.#spool?.count) for (const block of this.#spool.blocks()) yield* this.#storage.disk.packer.batches(block);
    for (let first = 0; first < this.#rows.length; first += ROW_BATCH) yield this.#rows.slice(first, first + ROW_BATCH);
  }

  clear(): void {
    this.#spool?.clear();
    this.#rows = [];
    this.#size = 0;
    this.count = 0;
  }
}
