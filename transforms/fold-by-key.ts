import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions } from '../lib/streams/keyed/by-key.ts';
import { combining } from '../lib/streams/keyed/combiner.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { copierOf } from '../lib/streams/spill/serializer.ts';

/**
 * `reduceByKey` from a zero value, which is copied for each key in each incoming partition, as in Spark. Order,
 * memory and clean-up are those of `combineByKey`.
 */
export function foldByKey<K extends Key, V>(
  zero: V,
  merge: (a: V, b: V) => V,
  options: ByKeyOptions<K, V> = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  checkByKeyOptions(options, 'foldByKey');
  const newZero = copierOf(zero, options.codec);
  const create = (value: V): V => merge(newZero(), value);
  return combining({ name: 'foldByKey', isMixed: false }, { create, mergeValue: merge, mergeCombiners: merge }, options);
}
