import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { EntryKeyFilter } from '../lib/streams/keyed/key-filter.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { checkSpillOptions, type SpillOptions, spillingOperator } from '../lib/streams/spill/operator.ts';

/**
 * Keeps the first entry of each key, in input order and in its partition.
 *
 * Entries stream through while the keys so far fit in `memory`. Later ones are spilled until the input ends, and
 * removed when the stream ends or is destroyed.
 */
export function distinctByKey<K extends Key = Key, V = unknown>(
  options: SpillOptions<V> = {},
): Operator<Entry<K, V>, Entry<K, V>> {
  checkSpillOptions(options, 'distinctByKey');
  return spillingOperator({ name: 'distinctByKey', options, passesValues: true }, async function* (storage, input) {
    const keyFilter = new EntryKeyFilter(storage, { keepsRepeats: false });
    for await (const entries of input) yield await keyFilter.filter(entries);
    yield* keyFilter.rest();
  });
}
