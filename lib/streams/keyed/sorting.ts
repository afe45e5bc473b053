// The sort within partitions, with or without a partitioner before it.
import { quoted, usage } from '../../errors.ts';
import type { Columns } from '../../keys/columns.ts';
import type { Key } from '../../keys/key.ts';
import { handled, refusePromise } from '../../runtime/promises.ts';
import type { Entry } from '../entry.ts';
import { checkFunction } from '../node/checks.ts';
import { Offer } from '../node/inbox.ts';
import type { Operator } from '../node/types.ts';
import { appendingKeys } from '../rows/row-batch.ts';
import { type CompareEntries, EntrySorter } from '../spill/entry-sorter.ts';
import { checkSpillOptions, type SpillOptions, spillingOperator } from '../spill/operator.ts';
import { ColumnOrder } from './column-order.ts';
import type { EntryPartitioner } from './partitioning.ts';

export interface SortWithinOptions<K = Key, V = unknown> extends SpillOptions<V> {
  /** An ORDER over the value's columns, such as `'class,score:desc'`, or the key to sort by. The default is the entry's key. */
  by?: Columns | ((value: V, key: K) => Key);
  /** Turns the order round. Ties still keep their input order, and under an ORDER empty cells still come last. */
  descending?: boolean;
  /** In place of `by`: as for `Array.prototype.sort`. */
  compare?: (a: Entry<K, V>, b: Entry<K, V>) => number;
}

function comparing(compare: (a: Entry, b: Entry) => number, descending: boolean): CompareEntries {
  checkFunction(compare, 'compare');
  const sign = descending ? -1 : 1;
  function checked(a: Entry, b: Entry): number {
    const order: unknown = compare(a, b);
    if (typeof order === 'number' && !Number.isNaN(order)) return sign * order;
    const answer =
      handled(order) instanceof Promise ? 'a promise' : `${typeof order === 'string' ? quoted(order) : String(order)}`;
    throw usage(`compare must return a negative number, zero or a positive number, not ${answer}`);
  }
  return ({ entry: a }, { entry: b }) => (a.partition ?? 0) - (b.partition ?? 0) || checked(a, b) || 0;
}

/** Feeds a sorter: by partition, then as the options say. */
class PartitionSort {
  readonly columns: ColumnOrder | undefined;
  readonly compare: CompareEntries | undefined;
  readonly takesRows: boolean;
  readonly #by: ((value: unknown, key: Key) => Key) | undefined;
  readonly #descending: boolean;
  readonly #placement: EntryPartitioner;

  constructor({ by, descending = false, compare }: SortWithinOptions, placement: EntryPartitioner) {
    this.compare = compare === undefined ? undefined : comparing(compare, descending);
    this.columns = by === undefined || typeof by === 'function' ? undefined : new ColumnOrder(by, descending);
    this.#by = typeof by === 'function' ? by : undefined;
    this.takesRows = !this.compare && !this.#by;
    this.#descending = descending;
    this.#placement = placement;
  }

  async addEntries(sorter: EntrySorter, entries: Entry[]): Promise<void> {
    for (const entry of entries) if (this.#add(sorter, this.#placement.entry(entry))) await sorter.flush();
  }

  async addOffer(sorter: EntrySorter, offer: Offer): Promise<void> {
    const rows = this.#placement.rows(offer.rows);
    if (!rows || !sorter.accepts(rows)) return;
    const append = this.columns ? this.columns.admitLines(rows.lines) : appendingKeys(rows, this.#descending);
    if (!append) return;
    offer.accept();
    const partitions = rows.labels?.partitions;
    await sorter.addRows(rows, (encoder, index) => append(encoder.partition(partitions?.[index] ?? 0), index));
  }

  #add(sorter: EntrySorter, entry: Entry): boolean {
    if (this.compare) refusePromise(entry.key, 'compared');
    if (this.compare || this.columns || this.#by) refusePromise(entry.value, 'compared');
    if (this.compare) return sorter.add(entry, 0);
    // The user's function runs first, since it may use a partitioner, and so the encoder.
    const key = this.#by ? this.#by(entry.value, entry.key) : entry.key;
    const encoder = sorter.startKey().partition(entry.partition ?? 0);
    if (this.columns) this.columns.append(encoder, entry);
    else encoder.key(key, this.#descending);
    return sorter.add(entry, 0);
  }
}

/** Sorts the entries as they are placed: by partition, then as the options say, then as they came. */
export function sortingPartitions<K, V>(
  name: string,
  options: SortWithinOptions<K, V>,
  placement: EntryPartitioner<K>,
): Operator<Entry<K, V>> {
  checkSpillOptions(options, name, 'by', 'descending', 'compare');
  if (options.compare && options.by !== undefined) throw usage(`${name} takes either by or compare, not both`);
  const sort = new PartitionSort(options as SortWithinOptions, placement as EntryPartitioner);
  const { columns, compare, takesRows } = sort;

  return spillingOperator({ name, options, passesValues: true, takesRows }, async function* (storage, input) {
    const sorter = new EntrySorter(storage, storage.memory, compare);
    for await (const item of input.items()) {
      await (item instanceof Offer ? sort.addOffer(sorter, item) : sort.addEntries(sorter, columns?.admit(item) ?? item));
      input.demand.keepsText = sorter.keepsObjects;
    }
    await sort.addEntries(sorter, columns?.rest() ?? []);
    columns?.checkFound();
    yield* sorter.chunks();
  });
}
