import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions } from '../lib/streams/keyed/by-key.ts';
import { combining } from '../lib/streams/keyed/combiner.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { copierOf } from '../lib/streams/spill/serializer.ts';

/**
 * Adds each key's values to a zero value of another type, which is copied for each key in each incoming partition,
 * as in Spark. Order, memory and clean-up are those of `combineByKey`.
 */
export function aggregateByKey<K extends Key, V, C>(
  zero: C,
  add: (accumulator: C, value: V) => C,
  merge: (a: C, b: C) => C,
  options: ByKeyOptions<K, NoInfer<V | C>> = {},
): Operator<Entry<K, C>, Entry<K, V>> {
  checkByKeyOptions(options, 'aggregateByKey');
  const newZero = copierOf(zero, options.codec);
  const create = (value: V): C => add(newZero(), value);
  return combining({ name: 'aggregateByKey', isMixed: true }, { create, mergeValue: add, mergeCombiners: merge }, options);
}
