import { RpartError, usage } from '../lib/errors.ts';
import type { Key } from '../lib/keys/key.ts';
import { handled } from '../lib/runtime/promises.ts';
import { type Entry, entryOf, partitionsOf } from '../lib/streams/entry.ts';
import { Groups } from '../lib/streams/keyed/groups.ts';
import { checkFunction, isIterable } from '../lib/streams/node/checks.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { EntrySorter } from '../lib/streams/spill/entry-sorter.ts';
import type { HeldEntry } from '../lib/streams/spill/held-entry.ts';
import { checkSpillOptions, type EntryBatches, type SpillOptions, spillingOperator } from '../lib/streams/spill/operator.ts';
import type { Storage } from '../lib/streams/spill/storage.ts';

/** The entries in order of partition. `count.partitions` is final before the first of them. */
async function* byPartition(storage: Storage, input: EntryBatches, count: { partitions: number }): AsyncGenerator<HeldEntry[]> {
  const sorter = new EntrySorter(storage, storage.memory);
  let isSingle: boolean | undefined;
  for await (const entries of input) {
    const first = entries[0] as Entry;
    isSingle ??= first.numPartitions === 1 || (first.numPartitions ?? first.partition) === undefined;
    if (isSingle) {
      if (entries.some((entry) => partitionsOf(entry) > 1)) {
        throw new RpartError(
          'BAD_INPUT',
          'mapPartitions got entries of one partition, then of several; put partitionBy before it',
        );
      }
      yield entries.map((entry) => ({ entry, tag: 0, order: '' }));
      continue;
    }
    for (const entry of entries) {
      count.partitions = Math.max(count.partitions, partitionsOf(entry));
      sorter.startKey().partition(entry.partition ?? 0);
      if (sorter.add(entry, 0)) await sorter.flush();
    }
  }
  yield* sorter.sorted();
}

async function* nothing(): AsyncGenerator<never> {}

/**
 * Calls `map` for each partition in ascending order, empty ones too, and passes on what it yields, as it is. The
 * entries come in input order. They can be read once, until `map` is done; what it leaves unread is skipped.
 *
 * A single partition streams through. Several are first grouped: what outgrows `memory` is spilled, and removed
 * when the stream ends or is destroyed.
 */
export function mapPartitions<K = Key, V = unknown, R = unknown>(
  map: (entries: AsyncIterable<Entry<K, V>>, partition: number) => AsyncIterable<R> | Iterable<R>,
  options: SpillOptions<V> = {},
): Operator<R, Entry<K, V>> {
  checkSpillOptions(options, 'mapPartitions');
  checkFunction(map, 'mapPartitions');
  const copy = (entry: Entry): Entry<K, V> => entryOf(entry.key as K, entry.value as V, entry);
  return spillingOperator({ name: 'mapPartitions', options }, async function* (storage, input) {
    const count = { partitions: 1 };
    const groups = new Groups(byPartition(storage, input, count), ({ partition = 0 }) => partition);
    let first = await groups.next();
    for (let partition = 0; partition < count.partitions; partition++) {
      const loan = first && (first.partition ?? 0) === partition ? groups.lend(copy) : undefined;
      const results = handled(map(loan?.items ?? nothing(), partition));
      if (!isIterable(results))
        throw usage('mapPartitions takes a function that returns an iterable, such as an async function*');
      for await (const result of results) yield [result];
      // Lets the stream stop, or the event loop turn, between partitions that give nothing.
      yield [];
      if (!loan) continue;
      await loan.release();
      first = await groups.next();
    }
  });
}
