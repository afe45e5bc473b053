// Entries in the order they came, which can be read any number of times.
import { Spool } from '../../shuffle/spill-file.ts';
import type { Entry } from '../entry.ts';
import { estimateHeldSize, HELD_BATCH, type HeldEntry } from './held-entry.ts';
import type { Storage } from './storage.ts';

/** The latest entries are objects, and those before them are in a spool. */
export class EntryBuffer {
  count = 0;
  readonly #storage: Storage;
  readonly #memory: number;
  #held: HeldEntry[] = [];
  #size = 0;
  #spool: Spool | undefined;

  constructor(storage: Storage, memory: number) {
    this.#storage = storage;
    this.#memory = memory;
  }

  add(entry: Entry): void {
    const held = { entry, tag: 0, order: '' };
    this.count++;
    this.#held.push(held);
    this.#size += estimateHeldSize(held);
    if (this.#size <= this.#memory) return;
    const { workspace, packer } = this.#storage.disk;
    this.#spool ??= new Spool(workspace);
    for (const block of packer.blocks(this.#held)) this.#spool.add(block);
    this.#held = [];
    this.#size = 0;
  }

  /** One reader at a time. */
  entries(): Iterable<HeldEntry> {
    return this.#spool?.count ? this.#withSpooled(this.#spool) : this.#held;
  }

  /** The same, a few at a time. */
  *batches(): Generator<Entry[]> {
    const batch: Entry[] = [];
    for (const { entry } of this.entries()) if (batch.push(entry) === HELD_BATCH) yield batch.splice(0);
    yield batch;
  }

  *#withSpooled(spool: Spool): Generator<HeldEntry> {
    for (const block of spool.blocks()) for (const batch of this.#storage.disk.unpacker.batches(block, () => true)) yield* batch;
    yield* this.#held;
  }

  clear(): void {
    if (this.#spool?.count) this.#spool.clear();
    this.#held = [];
    this.#size = 0;
    this.count = 0;
  }
}
