import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/objects/entry.ts';
import { holding, type SpillOptions } from '../lib/objects/holding.ts';
import type { Operator } from '../lib/objects/operator.ts';
import { Sieve } from '../lib/objects/sieve.ts';

/**
 * Keeps the first entry of each key, in input order and in its partition.
 *
 * Entries stream through while the keys so far fit in `memory`. Later ones are spilled until the input ends, and
 * removed when the stream ends or is destroyed.
 */
export function distinctByKey<K extends Key = Key, V = unknown>(options: SpillOptions<V> = {}): Operator<Entry<K, V>> {
  return holding({ name: 'distinctByKey', options }, async function* (storage, input) {
    const sieve = new Sieve(storage, { keepsRepeats: false });
    for await (const entries of input) yield await sieve.sift(entries);
    yield* sieve.rest();
  });
}
