import type { Key } from '../lib/keys/key.ts';
import { type Entry, entryOf } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions, Labeller, sortInputs } from '../lib/streams/keyed/by-key.ts';
import { Groups } from '../lib/streams/keyed/groups.ts';
import { checkFunction } from '../lib/streams/node/checks.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { spillingOperator } from '../lib/streams/spill/operator.ts';

/**
 * Calls `map` for one key at a time, in key order, and gives an entry with each result. The values come in input
 * order, as they are asked for, so one key may exceed memory. They can be read once, until `map` is done; what it
 * leaves unread is skipped.
 *
 * What outgrows `memory` is spilled, and removed when the stream ends or is destroyed.
 */
export function mapGroups<K extends Key, V, R>(
  map: (values: AsyncIterable<V>, key: K) => R | PromiseLike<R>,
  options: ByKeyOptions<K, V> = {},
): Operator<Entry<K, R>, Entry<K, V>> {
  checkFunction(map, 'mapGroups');
  checkByKeyOptions(options, 'mapGroups');
  const labeller = new Labeller(options);
  return spillingOperator({ name: 'mapGroups', options, takesRows: true }, async function* (storage, own) {
    const sorter = await sortInputs(storage, { own, others: [] }, labeller);
    const groups = new Groups(sorter.sorted());
    for (let first: Entry | undefined; (first = await groups.next()); ) {
      const { items, release } = groups.lend((entry) => entry.value as V);
      const value = await map(items, first.key as K);
      await release();
      yield [entryOf(first.key, value, labeller.labelsFor(first, groups.isSplit))];
    }
  });
}
