// Reads sorted entries one group at a time, without holding a group.
import { identityOf } from '../../keys/key.ts';
import type { Entry } from '../entry.ts';
import type { HeldEntry } from '../spill/held-entry.ts';

const NO_GROUP = Symbol('no group');

function keyIdentity({ key }: Entry): unknown {
  const identity = identityOf(key);
  // NaN is one key, though it differs from itself.
  return Number.isNaN(identity) ? undefined : identity;
}

/** Makes the results of one key after another. */
export interface GroupReducer {
  add(held: HeldEntry): void;
  /** Ends a key. `isSplit` is whether its other entries were in other partitions than its first. */
  finish(first: Entry, isSplit: boolean): Iterable<Entry>;
}

/** Runs a reducer over entries that are sorted by key. Its results are made as they are read. */
export async function* reduceGroups(batches: AsyncIterable<HeldEntry[]>, reducer: GroupReducer): AsyncGenerator<Iterable<Entry>> {
  let first: Entry | undefined;
  let identity: unknown = NO_GROUP;
  let isSplit = false;

  function* reduce(batch: HeldEntry[]): Generator<Entry> {
    for (const held of batch) {
      const next = keyIdentity(held.entry);
      if (next !== identity) {
        if (first) yield* reducer.finish(first, isSplit);
        first = held.entry;
        identity = next;
        isSplit = false;
      }
      isSplit ||= (held.entry.partition ?? 0) !== (first?.partition ?? 0);
      reducer.add(held);
    }
  }

  for await (const batch of batches) yield reduce(batch);
  if (first) yield reducer.finish(first, isSplit);
}

/** Call `next`, then `take` until that gives undefined, and so on. One call at a time. */
export class Groups {
  /** Whether the rows taken so far from this group came from more than one partition. */
  isSplit = false;
  readonly #batches: AsyncIterator<HeldEntry[]>;
  readonly #identify: (entry: Entry) => unknown;
  #rows: HeldEntry[] = [];
  #at = 0;
  #identity: unknown = NO_GROUP;
  #partition = 0;
  /** A failure stays here, so that a user's function cannot turn it into an early end by catching it. */
  #reading: Promise<IteratorResult<HeldEntry[]>> | undefined;

  /** Neighbouring rows are in one group if `identify` gives the same for them. */
  constructor(batches: AsyncIterable<HeldEntry[]>, identify = keyIdentity) {
    this.#batches = batches[Symbol.asyncIterator]();
    this.#identify = identify;
  }

  async #refill(): Promise<void> {
    while (this.#at === this.#rows.length) {
      this.#reading ??= this.#batches.next();
      const { done, value } = await this.#reading;
      if (done) return;
      this.#reading = undefined;
      this.#rows = value;
      this.#at = 0;
    }
  }

  /** Moves on to the next group, once this one is used up. Returns its first entry, which is still to be taken. */
  async next(): Promise<Entry | undefined> {
    if (this.#at === this.#rows.length) await this.#refill();
    const first = this.#rows[this.#at]?.entry;
    this.#identity = first ? this.#identify(first) : NO_GROUP;
    this.#partition = first?.partition ?? 0;
    this.isSplit = false;
    return first;
  }

  /** Some more rows of the group. */
  async take(): Promise<HeldEntry[] | undefined> {
    if (this.#at === this.#rows.length) await this.#refill();
    const start = this.#at;
    for (
      let row: HeldEntry | undefined;
      (row = this.#rows[this.#at]) && this.#identify(row.entry) === this.#identity;
      this.#at++
    ) {
      this.isSplit ||= (row.entry.partition ?? 0) !== this.#partition;
    }
    return this.#at > start ? this.#rows.slice(start, this.#at) : undefined;
  }

  async skip(): Promise<void> {
    while (await this.take());
  }

  /** The rest of the group, for a user's function. It yields nothing more once `release` has been called. */
  lend<T>(pick: (entry: Entry) => T): Loan<T> {
    const items = picked(this, pick);
    return {
      items,
      release: async () => {
        // This waits its turn behind any read that the function left under way.
        await items.return();
        await this.skip();
      },
    };
  }
}

export interface Loan<T> {
  items: AsyncIterable<T>;
  /** Ends `items`, and skips what it left unread. */
  release(): Promise<void>;
}

async function* picked<T>(groups: Groups, pick: (entry: Entry) => T): AsyncGenerator<T, void> {
  for (let rows: HeldEntry[] | undefined; (rows = await groups.take()); ) for (const { entry } of rows) yield pick(entry);
}
