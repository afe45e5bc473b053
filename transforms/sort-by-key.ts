import type { Key } from '../lib/keys/key.ts';
import { RangeCutter } from '../lib/keys/partitioners.ts';
import { partitionCount } from '../lib/runtime/checks.ts';
import { type Entry, partitionsOf } from '../lib/streams/entry.ts';
import { Offer } from '../lib/streams/node/inbox.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { appendingKeys } from '../lib/streams/rows/row-batch.ts';
import { EntrySorter } from '../lib/streams/spill/entry-sorter.ts';
import { checkSpillOptions, type SpillOptions, spillingOperator } from '../lib/streams/spill/operator.ts';

export interface SortByKeyOptions<V = unknown> extends SpillOptions<V> {
  /** How many ranges to cut. The default is the number of partitions that the input has. */
  partitions?: number;
  descending?: boolean;
}

/** Returns how many partitions the entries had. */
async function addEntries(sorter: EntrySorter, entries: Entry[], descending: boolean): Promise<number> {
  let partitions = 1;
  for (const entry of entries) {
    partitions = Math.max(partitions, partitionsOf(entry));
    sorter.startKey().key(entry.key, descending);
    if (sorter.add(entry, 0)) await sorter.flush();
  }
  return partitions;
}

async function addOffer(sorter: EntrySorter, offer: Offer, descending: boolean): Promise<number> {
  const { lines, labels: { keyFields, keyColumns, numPartitions = 1 } = {} } = offer.rows;
  const unplaced = { lines, labels: { keyFields, keyColumns } };
  const append = sorter.accepts(unplaced) && appendingKeys(unplaced, descending);
  if (!append) return 1;
  offer.accept();
  await sorter.addRows(unplaced, append);
  return numPartitions;
}

/**
 * Sorts all entries by key, and cuts them into range partitions of even size. Ties keep their input order and never
 * part, so with few distinct keys the last partitions stay empty.
 *
 * Nothing comes out until the input ends. What outgrows `memory` is spilled, and removed when the stream ends or
 * is destroyed.
 */
export function sortByKey<K extends Key = Key, V = unknown>(
  options: SortByKeyOptions<V> = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  checkSpillOptions(options, 'sortByKey', 'partitions', 'descending');
  const { partitions, descending = false } = options;
  partitionCount(partitions, 'partitions');
  return spillingOperator({ name: 'sortByKey', options, passesValues: true, takesRows: true }, async function* (storage, input) {
    const sorter = new EntrySorter(storage, storage.memory);
    let incoming = 1;
    for await (const item of input.items()) {
      const seen = await (item instanceof Offer ? addOffer(sorter, item, descending) : addEntries(sorter, item, descending));
      incoming = Math.max(incoming, seen);
      input.demand.keepsText = sorter.keepsObjects;
    }
    yield* sorter.ranges(new RangeCutter(sorter.count, partitions ?? incoming));
  });
}
