// Folds each key's values in a table while that fits, and through the sorter when it does not.
//
// An accumulator belongs to one key in one incoming partition. Once the table has overflowed it admits no more of
// them, so the sorter gets at most one for each key and partition, and then only values that came after it. Folding
// those rows in order makes the very calls that unlimited memory would have made.
import { identityOf } from '../../keys/key.ts';
import { type Entry, entryOf } from '../entry.ts';
import { checkFunction, type Operator } from '../node/operator.ts';
import { EntrySorter, keyOrder } from '../spill/entry-sorter.ts';
import { estimateSize, MAX_TABLE, TABLE_SLOT } from '../spill/estimate-size.ts';
import type { HeldEntry } from '../spill/held-entry.ts';
import { type Storage, spillingOperator } from '../spill/operator.ts';
import { type ByKeyOptions, Labeller, reduceGroups } from './by-key.ts';
import type { Groups } from './groups.ts';

export interface Aggregator<V = unknown, C = unknown> {
  create(value: V): C;
  mergeValue(accumulator: C, value: V): C;
  mergeCombiners(a: C, b: C): C;
}

const RAW = 0;
const ACCUMULATOR = 1;

// Shares of the budget. The gap between the first two lets accumulators vary a little without being evicted.
const ADMITTING_SHARE = 5 / 8;
const TABLE_SHARE = 3 / 4;
const SORTER_SHARE = 1 / 4;

/** A slot, its entry, and its place in the table. */
const ENTRY_OVERHEAD = 120 + TABLE_SLOT;
const TABLE_OVERHEAD = 8 * TABLE_SLOT;
/** V8 makes `a + b` a node of this size that points to both strings. */
const ROPE_NODE = 32;

interface TableEntry {
  /** The key's first entry, with the accumulator as its value. */
  entry: Entry;
  /** The accumulator's weight when it was last weighed. */
  size: number;
  /** A guess at what it has gained since. */
  gain: number;
  count: number;
}

/** Weighing takes time in proportion to size, so an accumulator is weighed when it may have grown by a quarter. */
function updateSize(held: TableEntry, added: unknown): void {
  const { value } = held.entry;
  if (typeof value === 'object') {
    held.gain += Math.max(estimateSize(added), held.size / held.count);
    if (held.gain < held.size / 4) return;
  }
  held.gain = 0;
  held.size = estimateSize(value) + (typeof value === 'string' ? ROPE_NODE * Math.min(held.count - 1, value.length) : 0);
}

class Combiner {
  readonly sorter: EntrySorter;
  readonly #aggregator: Aggregator;
  readonly #memory: number;
  /** By partition, then by key. */
  readonly #tables = new Map<number, Map<unknown, TableEntry>>();
  #size = 0;
  #isAdmitting = true;

  constructor(storage: Storage, aggregator: Aggregator) {
    this.sorter = new EntrySorter(storage, storage.memory * SORTER_SHARE);
    this.#aggregator = aggregator;
    this.#memory = storage.memory;
  }

  /** Says whether it is time for the sorter to spill. */
  add(entry: Entry): boolean {
    const identity = identityOf(entry.key);
    const table = this.#tables.get(entry.partition ?? 0) ?? this.#newTable(entry.partition ?? 0);
    let held = table?.get(identity);
    if (held) {
      held.entry.value = this.#aggregator.mergeValue(held.entry.value, entry.value);
      held.count++;
    } else if (table && this.#isAdmitting) {
      held = { entry: entryOf(entry.key, this.#aggregator.create(entry.value), entry), size: 0, gain: 0, count: 1 };
      table.set(identity, held);
      this.#size += overheadOf(entry, identity);
      this.#isAdmitting = this.#size <= this.#memory * ADMITTING_SHARE && table.size < MAX_TABLE;
    } else return this.#sort(entry, RAW);

    this.#size -= held.size;
    updateSize(held, entry.value);
    this.#size += held.size;
    if (this.#size <= this.#memory * TABLE_SHARE) return false;
    this.#isAdmitting = false;
    this.#size -= held.size + overheadOf(held.entry, identity);
    table?.delete(identity);
    return this.#sort(held.entry, ACCUMULATOR);
  }

  #newTable(partition: number): Map<unknown, TableEntry> | undefined {
    if (!this.#isAdmitting) return undefined;
    this.#size += TABLE_OVERHEAD;
    return this.#tables.set(partition, new Map()).get(partition);
  }

  #sort(entry: Entry, tag: number): boolean {
    return this.sorter.add({ entry, tag, order: keyOrder(entry.key, entry.partition ?? 0) });
  }

  /** Moves the accumulators to the sorter. They were within the budget already, so they force no spill. */
  finish(): void {
    for (const table of this.#tables.values()) for (const { entry } of table.values()) this.#sort(entry, ACCUMULATOR);
    this.#tables.clear();
  }
}

/** The identity of a string or a number is the key itself. */
function overheadOf({ key }: Entry, identity: unknown): number {
  return ENTRY_OVERHEAD + estimateSize(key) + (identity === key ? 0 : estimateSize(identity));
}

/** Folds the rows of each partition, and merges the partitions' accumulators in ascending order. */
async function fold(groups: Groups, { create, mergeValue, mergeCombiners }: Aggregator): Promise<{ value: unknown }> {
  let earlier: { value: unknown } | undefined;
  let partition = -1;
  let accumulator: unknown;
  const merged = (): { value: unknown } => ({ value: earlier ? mergeCombiners(earlier.value, accumulator) : accumulator });
  for (let rows: HeldEntry[] | undefined; (rows = await groups.take()); ) {
    for (const { entry, tag } of rows) {
      if ((entry.partition ?? 0) === partition) {
        accumulator = mergeValue(accumulator, entry.value);
        continue;
      }
      if (partition >= 0) earlier = merged();
      partition = entry.partition ?? 0;
      accumulator = tag === ACCUMULATOR ? entry.value : create(entry.value);
    }
  }
  return merged();
}

/** `isMixed` is whether accumulators may be of another kind than values. */
export function combining<K, V, C>(
  { name, isMixed }: { name: string; isMixed: boolean },
  aggregator: Aggregator<V, C>,
  options: ByKeyOptions<K>,
): Operator<Entry<K, C>> {
  for (const step of Object.values(aggregator)) checkFunction(step, name);
  const labeller = new Labeller(options);
  return spillingOperator({ name, options, isMixed }, async function* (storage, input) {
    const combiner = new Combiner(storage, aggregator);
    for await (const entries of input) {
      for (const entry of entries) {
        labeller.see(entry);
        if (combiner.add(entry)) await combiner.sorter.spill();
      }
    }
    combiner.finish();
    yield* reduceGroups(combiner.sorter, labeller, (groups) => fold(groups, aggregator));
  });
}
