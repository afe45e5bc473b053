import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions, collecting } from '../lib/streams/keyed/by-key.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/**
 * Gives one entry per key, in key order, with an array of its values in input order.
 *
 * What outgrows `memory` is spilled, and removed when the stream ends or is destroyed. Each array must fit in the
 * heap: for larger groups there is `mapGroups`, and for sums and their like `reduceByKey`, which holds far less.
 */
export function groupByKey<K extends Key = Key, V = unknown>(
  options: ByKeyOptions<K, V> = {},
): Operator<Entry<K, V[]>, Entry<K, V>> {
  checkByKeyOptions(options, 'groupByKey');
  return collecting({ name: 'groupByKey', options }, ([values]) => values);
}
