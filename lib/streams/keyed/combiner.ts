// Folds each key's values in a table while that fits, and through the sorter when it does not.
//
// An accumulator belongs to one key in one incoming partition. Once the table has overflowed it admits no more of
// them, so the sorter gets at most one for each key and partition, and then only values that came after it. Folding
// those in order makes the very calls that unlimited memory would have made.
import { identityOf, type Key } from '../../keys/key.ts';
import { handled } from '../../runtime/promises.ts';
import { MB } from '../../sizes.ts';
import { type Entry, entryOf } from '../entry.ts';
import { checkFunction } from '../node/checks.ts';
import type { Operator } from '../node/types.ts';
import { ownCopy } from '../records/text.ts';
import { suggestCollection } from '../spill/collector.ts';
import { EntrySorter } from '../spill/entry-sorter.ts';
import { estimateSize, MAX_TABLE, mayHoldView, TABLE_SLOT } from '../spill/estimate-size.ts';
import type { HeldEntry } from '../spill/held-entry.ts';
import { spillingOperator } from '../spill/operator.ts';
import type { Storage } from '../spill/storage.ts';
import { type ByKeyOptions, Labeller } from './by-key.ts';
import { type GroupReducer, reduceGroups } from './groups.ts';

export interface Aggregator<V = unknown, C = unknown> {
  create(value: V): C;
  mergeValue(accumulator: C, value: V): C;
  mergeCombiners(a: C, b: C): C;
}

const RAW = 0;
const ACCUMULATOR = 1;
/** This tag and those above it stand for accumulators that have stayed in memory. */
const FIRST_RESIDENT = 2;

// Shares of the budget. The gap between the first two lets accumulators vary a little without being evicted.
const ADMITTING_SHARE = 5 / 8;
const TABLE_SHARE = 3 / 4;
const SORTER_SHARE = 1 / 4;

/** A `TableEntry` and its place in the table. */
const ENTRY_OVERHEAD = 88 + TABLE_SLOT;
const TABLE_OVERHEAD = 8 * TABLE_SLOT;
/** Estimating one that is smaller costs less than estimating what was added to it. */
const SMALL_ACCUMULATOR = 256;
/** A guess at the garbage that one fold leaves. */
const REPLACED_ACCUMULATOR = 96;
/** The garbage beside a smaller table is not worth a collection. */
const LEAST_FOR_COLLECTION = 32 * MB;
/** V8 makes `a + b` a node of this size that points to both strings. */
const ROPE_NODE = 32;

/** A key's first entry, with the accumulator as its value. */
interface TableEntry extends Entry {
  /** The accumulator's size when it was last estimated. */
  size: number;
  /** A guess at what it has gained since. */
  gain: number;
  count: number;
}

type AccumulatorTable = Map<unknown, TableEntry>;

/** An estimate takes time in proportion to size, so a large object is looked at only when it may have grown by a quarter. */
function isDueForEstimate(held: TableEntry, added: unknown): boolean {
  if (typeof held.value !== 'object' || held.size < SMALL_ACCUMULATOR) return true;
  held.gain += Math.max(estimateSize(added), held.size / held.count) | 0;
  return held.gain >= held.size / 4;
}

function accumulatorSize({ value, count }: TableEntry): number {
  return estimateSize(value) + (typeof value === 'string' ? ROPE_NODE * Math.min(count - 1, value.length) : 0);
}

/** The identity of a string or a number is the key itself. */
function overheadOf(key: Key): number {
  const identity = identityOf(key);
  return ENTRY_OVERHEAD + estimateSize(key) + (identity === key ? 0 : estimateSize(identity));
}

class Combiner {
  readonly sorter: EntrySorter;
  readonly #aggregator: Aggregator;
  readonly #memory: number;
  /** By partition, then by key. */
  readonly #tables = new Map<number, AccumulatorTable>();
  #lastPartition = -1;
  #lastTable: AccumulatorTable | undefined;
  #size = 0;
  #isAdmitting = true;
  #holdsViews = false;
  #foldsSinceCollection = 0;

  constructor(storage: Storage, aggregator: Aggregator) {
    this.sorter = new EntrySorter(storage, storage.memory * SORTER_SHARE);
    this.#aggregator = aggregator;
    this.#memory = storage.memory;
  }

  /** See `Demand`. */
  get keepsText(): boolean {
    return this.#holdsViews || (!this.#isAdmitting && this.sorter.keepsObjects);
  }

  /** Adds entries from an index on. Returns where to go on once the sorter has flushed, or -1 if all are in. */
  addUntilFull(entries: Entry[], first: number): number {
    for (let index = first; index < entries.length; ) if (this.#add(entries[index++] as Entry)) return index;
    return -1;
  }

  /** Says whether it is time for the sorter to flush. */
  #add(entry: Entry): boolean {
    const table = this.#tableOf(entry.partition ?? 0);
    const held = table?.get(identityOf(entry.key));
    if (!table || !held) return table && this.#isAdmitting ? this.#admit(table, entry) : this.#sort(entry, RAW);
    const before = held.value;
    const after = this.#aggregator.mergeValue(before, entry.value);
    held.value = after;
    held.count++;
    if (typeof after === 'number' && typeof before === 'number') return false;
    handled(after);
    return isDueForEstimate(held, entry.value) && this.#estimate(table, held);
  }

  /**
   * Ends the input, and yields the accumulators among the values that were not folded. Those in the table are within the
   * budget, so they start no spill, and only their places are sorted if there has been one.
   */
  async *sorted(keepsText: () => boolean): AsyncGenerator<HeldEntry[]> {
    const { sorter } = this;
    const resident: (Entry | undefined)[] = [];
    for (const table of this.#tables.values()) {
      for (const held of table.values()) {
        this.#startKey(held);
        if (sorter.keepsObjects) sorter.add(held, ACCUMULATOR);
        else if (sorter.addTag(FIRST_RESIDENT + resident.push(held) - 1)) await sorter.flush();
      }
      table.clear();
    }
    for await (const batch of sorter.sorted(keepsText)) {
      for (const held of batch) {
        const index = held.tag - FIRST_RESIDENT;
        if (index < 0) continue;
        held.entry = resident[index] as Entry;
        resident[index] = undefined;
      }
      this.countFolds(batch.length);
      yield batch;
    }
  }

  /** Beside a full table, the accumulators that folds have replaced would pile up to several times its size. */
  countFolds(count: number): void {
    if (this.#isAdmitting || this.#memory < LEAST_FOR_COLLECTION) return;
    this.#foldsSinceCollection += count;
    if (this.#foldsSinceCollection * REPLACED_ACCUMULATOR < this.#memory) return;
    this.#foldsSinceCollection = 0;
    suggestCollection();
  }

  #tableOf(partition: number): AccumulatorTable | undefined {
    if (partition === this.#lastPartition) return this.#lastTable;
    if (this.#isAdmitting && !this.#tables.has(partition)) {
      this.#size += TABLE_OVERHEAD;
      this.#tables.set(partition, new Map());
    }
    this.#lastPartition = partition;
    this.#lastTable = this.#tables.get(partition);
    return this.#lastTable;
  }

  #admit(table: AccumulatorTable, { key: given, value: first, partition, numPartitions, keyColumns }: Entry): boolean {
    const key = typeof given === 'string' ? ownCopy(given) : given;
    const value = handled(this.#aggregator.create(first));
    const held = { key, value, partition, numPartitions, keyColumns, size: 0, gain: 0, count: 1 };
    table.set(identityOf(key), held);
    this.#size += overheadOf(key);
    this.#isAdmitting = this.#size <= this.#memory * ADMITTING_SHARE && table.size < MAX_TABLE;
    this.#holdsViews ||= Array.isArray(key) && mayHoldView(key);
    return this.#estimate(table, held);
  }

  /** Takes an accumulator's size anew, and evicts it if the table is then too large. */
  #estimate(table: AccumulatorTable, held: TableEntry): boolean {
    this.#size -= held.size;
    held.size = accumulatorSize(held);
    held.gain = 0;
    this.#size += held.size;
    this.#holdsViews ||= mayHoldView(held.value);
    if (this.#size <= this.#memory * TABLE_SHARE) return false;
    this.#isAdmitting = false;
    this.#size -= held.size + overheadOf(held.key);
    table.delete(identityOf(held.key));
    return this.#sort(held, ACCUMULATOR);
  }

  #startKey({ key, partition = 0 }: Entry): void {
    this.sorter.startKey().key(key).partition(partition);
  }

  #sort(entry: Entry, tag: number): boolean {
    this.#startKey(entry);
    return this.sorter.add(entry, tag);
  }
}

/** Folds the entries of each partition, and merges the partitions' accumulators in ascending order. */
function folding({ create, mergeValue, mergeCombiners }: Aggregator, labeller: Labeller): GroupReducer {
  let hasEarlier = false;
  let earlier: unknown;
  let partition = -1;
  let accumulator: unknown;
  const merged = (): unknown => (hasEarlier ? handled(mergeCombiners(earlier, accumulator)) : accumulator);
  return {
    add({ entry, tag }) {
      if ((entry.partition ?? 0) === partition) {
        accumulator = handled(mergeValue(accumulator, entry.value));
        return;
      }
      if (partition >= 0) earlier = merged();
      hasEarlier = partition >= 0;
      partition = entry.partition ?? 0;
      accumulator = tag === RAW ? handled(create(entry.value)) : entry.value;
    },
    finish(first, isSplit) {
      partition = -1;
      return [entryOf(first.key, merged(), labeller.labelsFor(first, isSplit))];
    },
  };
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
      for (const entry of entries) labeller.see(entry);
      for (let next = 0; (next = combiner.addUntilFull(entries, next)) >= 0; ) await combiner.sorter.flush();
      combiner.countFolds(entries.length);
      input.demand.keepsText = combiner.keepsText;
    }
    yield* reduceGroups(combiner.sorted(storage.nextKeepsText), folding(aggregator, labeller));
  });
}
