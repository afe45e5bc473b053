import { usage } from '../lib/errors.ts';
import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { type ByKeyOptions, collect, grouping } from '../lib/streams/keyed/by-key.ts';
import type { Entries } from '../lib/streams/node/inputs.ts';
import type { Operator } from '../lib/streams/node/operator.ts';

/**
 * Gives one entry per key of any input, in key order. Its value has an array for this stream and one for each of
 * `others`, with that input's values in their order. One key's arrays must fit in the heap.
 *
 * What outgrows `memory` is spilled, and removed when the stream ends or is destroyed. An error in any input
 * destroys this stream, and that destroys the others.
 */
export function cogroup<K extends Key = Key, V = unknown, W extends unknown[] = unknown[]>(
  others: readonly [...{ [I in keyof W]: Entries<K, W[I]> }],
  options: ByKeyOptions<K> = {},
): Operator<Entry<K, [V[], ...{ [I in keyof W]: W[I][] }]>> {
  if (!Array.isArray(others)) throw usage('cogroup takes an array of streams of entries');
  const inputs = others.length + 1;
  return grouping({ name: 'cogroup', options, others }, async (groups) => ({ value: await collect(groups, inputs) }));
}
