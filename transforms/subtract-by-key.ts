import type { Key } from '../lib/keys/key.ts';
import { Backlog } from '../lib/objects/backlog.ts';
import type { Entry } from '../lib/objects/entry.ts';
import { holding, type SpillOptions } from '../lib/objects/holding.ts';
import { type Entries, interleave } from '../lib/objects/inputs.ts';
import type { Operator } from '../lib/objects/operator.ts';
import { Sieve } from '../lib/objects/sieve.ts';

/**
 * Keeps the entries whose key `other` does not have, repeats included, in input order and in their partitions.
 * They wait until `other` has ended, and then stream through if its keys fit in `memory`.
 *
 * What outgrows `memory` is spilled, and removed when the stream ends or is destroyed. An error in either input
 * destroys this stream, and that destroys `other`.
 */
export function subtractByKey<K extends Key = Key, V = unknown>(
  other: Entries,
  options: SpillOptions<V> = {},
): Operator<Entry<K, V>> {
  return holding({ name: 'subtractByKey', options, others: [other] }, async function* (storage, ...inputs) {
    const sieve = new Sieve(storage, { keepsRepeats: true });
    const waiting = new Backlog(storage, storage.memory / 4);
    let isOtherOver = false;
    for await (const [index, entries] of interleave(inputs)) {
      if (index === 0 && isOtherOver) yield await sieve.sift(entries ?? []);
      else if (index === 0) for (const entry of entries ?? []) waiting.add(entry);
      else if (entries) await sieve.bar(entries.map(({ key }) => key));
      else {
        isOtherOver = true;
        for (const rows of waiting.batches()) yield await sieve.sift(rows.map(({ entry }) => entry));
        waiting.clear();
      }
    }
    yield* sieve.rest();
  });
}
