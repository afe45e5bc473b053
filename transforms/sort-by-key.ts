import { sharedEncoder } from '../lib/keys/encoder.ts';
import type { Key } from '../lib/keys/key.ts';
import { RangeCutter } from '../lib/keys/partitioners.ts';
import { partitionCount } from '../lib/runtime/checks.ts';
import { type Entry, movedTo, partitionsOf } from '../lib/streams/entry.ts';
import { keyIdentity } from '../lib/streams/keyed/groups.ts';
import type { Operator } from '../lib/streams/node/operator.ts';
import { EntrySorter } from '../lib/streams/spill/entry-sorter.ts';
import { type SpillOptions, spillingOperator } from '../lib/streams/spill/operator.ts';

export interface SortByKeyOptions<V = unknown> extends SpillOptions<V> {
  /** How many ranges to cut. The default is the number of partitions that the input has. */
  partitions?: number;
  descending?: boolean;
}

/**
 * Sorts all entries by key, and cuts them into range partitions of even size. Ties keep their input order and never
 * part, so with few distinct keys the last partitions stay empty.
 *
 * Nothing comes out until the input ends. What outgrows `memory` is spilled, and removed when the stream ends or
 * is destroyed.
 */
export function sortByKey<K extends Key = Key, V = unknown>(options: SortByKeyOptions<V> = {}): Operator<Entry<K, V>> {
  const { partitions, descending } = options;
  partitionCount(partitions, 'partitions');
  return spillingOperator({ name: 'sortByKey', options }, async function* (storage, input) {
    const sorter = new EntrySorter(storage, storage.memory);
    let incoming = 1;
    for await (const entries of input) {
      for (const entry of entries) {
        incoming = Math.max(incoming, partitionsOf(entry));
        const order = sharedEncoder().start().key(entry.key, descending).sortable();
        if (sorter.add({ entry, tag: 0, order })) await sorter.spill();
      }
    }
    const numPartitions = partitions ?? incoming;
    const cutter = new RangeCutter(sorter.count, numPartitions);
    let lastKey: unknown;
    for await (const rows of sorter.sorted()) {
      yield rows.map(({ entry }) => {
        if (cutter.isFull && keyIdentity(entry) !== lastKey) cutter.cut();
        cutter.take();
        if (cutter.isFull) lastKey = keyIdentity(entry);
        return movedTo(entry, cutter.partition, numPartitions);
      });
    }
  });
}
