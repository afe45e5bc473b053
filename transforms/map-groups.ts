import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, grouping } from '../lib/streams/keyed/by-key.ts';
import { checkFunction, type Operator } from '../lib/streams/node/operator.ts';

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
): Operator<Entry<K, R>> {
  checkFunction(map, 'mapGroups');
  return grouping({ name: 'mapGroups', options }, async (groups, key) => {
    const { items, release } = groups.lend((entry) => entry.value as V);
    const value = await map(items, key as K);
    await release();
    return { value };
  });
}
