import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions } from '../lib/streams/keyed/by-key.ts';
import { combining } from '../lib/streams/keyed/combiner.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/**
 * Gives one entry per key, in key order, once the input has ended. In each incoming partition a key's values are
 * folded in input order, by `create` and then `mergeValue`; `mergeCombiners` joins the partitions' accumulators in
 * ascending order. The functions may change and return their first argument.
 *
 * Keys and accumulators that outgrow `memory` are spilled, which never changes a result, and removed when the
 * stream ends or is destroyed. One accumulator must fit in the heap.
 */
export function combineByKey<K extends Key, V, C>(
  create: (value: V) => C,
  mergeValue: (accumulator: C, value: V) => C,
  mergeCombiners: (a: C, b: C) => C,
  options: ByKeyOptions<K, NoInfer<V | C>> = {},
): Operator<Entry<K, C>, Entry<K, V>> {
  checkByKeyOptions(options, 'combineByKey');
  return combining({ name: 'combineByKey', isMixed: true }, { create, mergeValue, mergeCombiners }, options);
}
