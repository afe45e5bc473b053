import { usage } from '../lib/errors.ts';
import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions, collecting } from '../lib/streams/keyed/by-key.ts';
import type { Entries } from '../lib/streams/node/inputs.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/**
 * Gives one entry per key of any input, in key order. Its value has an array for this stream and one for each of
 * `others`, with that input's values in their order. One key's arrays must fit in the heap.
 *
 * What outgrows `memory` is spilled, and removed when the stream ends or is destroyed. An error in any input
 * destroys this stream, and that destroys the others.
 */
export function cogroup<K extends Key = Key, V = unknown, W extends unknown[] = unknown[], OwnKey extends Key = K>(
  others: readonly [...{ [I in keyof W]: Entries<K, W[I]> }],
  options: ByKeyOptions<K> = {},
): Operator<Entry<K | OwnKey, [V[], ...{ [I in keyof W]: W[I][] }]>, Entry<OwnKey, V>> {
  checkByKeyOptions(options, 'cogroup');
  if (!Array.isArray(others)) throw usage('cogroup takes an array of streams of entries');
  return collecting({ name: 'cogroup', options, others }, (lists) => lists);
}
