// The sort within partitions, with or without a partitioner before it.
import { usage } from '../../errors.ts';
import type { Columns } from '../../keys/columns.ts';
import { sharedEncoder } from '../../keys/encoder.ts';
import type { Key } from '../../keys/key.ts';
import type { Entry } from '../entry.ts';
import { checkFunction, type Operator } from '../node/operator.ts';
import { type CompareEntries, EntrySorter } from '../spill/entry-sorter.ts';
import { type SpillOptions, spillingOperator } from '../spill/operator.ts';
import { ColumnOrder } from './column-order.ts';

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
  return ({ entry: a }, { entry: b }) => (a.partition ?? 0) - (b.partition ?? 0) || sign * compare(a, b) || 0;
}

/** Sorts what `place` makes of each entry: by partition, then as the options say, then as they came. */
export function sortingPartitions<K, V>(
  name: string,
  options: SortWithinOptions<K, V>,
  place: (entry: Entry<K, V>) => Entry<K, V>,
): Operator<Entry<K, V>> {
  const { by = (_, key) => key, descending = false, compare } = options as SortWithinOptions;
  if (compare && options.by !== undefined) throw usage(`${name} takes either by or compare, not both`);
  const compareRows = compare === undefined ? undefined : comparing(compare, descending);
  const columns = typeof by === 'function' ? undefined : new ColumnOrder(by, descending);

  function orderOf(entry: Entry): string {
    // The user's function runs first, since it may use a partitioner, and so the encoder.
    const key = typeof by === 'function' ? by(entry.value, entry.key) : undefined;
    const encoder = sharedEncoder().start();
    encoder.partition(entry.partition ?? 0);
    if (columns) columns.append(encoder, entry);
    else encoder.key(key, descending);
    return encoder.sortable();
  }

  return spillingOperator({ name, options }, async function* (storage, input) {
    const sorter = new EntrySorter(storage, storage.memory, compareRows);
    for await (const entries of columns?.inferring(input) ?? input) {
      for (const given of entries) {
        const entry = place(given as Entry<K, V>) as Entry;
        if (sorter.add({ entry, tag: 0, order: compareRows ? '' : orderOf(entry) })) await sorter.spill();
      }
    }
    for await (const rows of sorter.sorted()) yield rows.map(({ entry }) => entry);
  });
}
