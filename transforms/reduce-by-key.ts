import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions } from '../lib/streams/keyed/by-key.ts';
import { combining } from '../lib/streams/keyed/combiner.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/** Merges each key's values with one function. Order, memory and clean-up are those of `combineByKey`. */
export function reduceByKey<K extends Key, V>(
  merge: (a: V, b: V) => V,
  options: ByKeyOptions<K, V> = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  checkByKeyOptions(options, 'reduceByKey');
  const create = (value: V): V => value;
  return combining({ name: 'reduceByKey', isMixed: false }, { create, mergeValue: merge, mergeCombiners: merge }, options);
}
