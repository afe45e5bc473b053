import type { Key } from '../lib/keys/key.ts';
import type { Entry } from '../lib/streams/entry.ts';
import { EntryKeyFilter } from '../lib/streams/keyed/key-filter.ts';
import { type Entries, interleave } from '../lib/streams/node/inputs.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { EntryBuffer } from '../lib/streams/spill/entry-buffer.ts';
import { checkSpillOptions, type SpillOptions, spillingOperator } from '../lib/streams/spill/operator.ts';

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
): Operator<Entry<K, V>, Entry<K, V>> {
  checkSpillOptions(options, 'subtractByKey');
  return spillingOperator({ name: 'subtractByKey', options, others: [other] }, async function* (storage, ...inputs) {
    const keyFilter = new EntryKeyFilter(storage, { keepsRepeats: true });
    const waiting = new EntryBuffer(storage, storage.memory / 4);
    let isOtherOver = false;
    for await (const [index, entries] of interleave(inputs)) {
      if (index === 0 && isOtherOver) yield await keyFilter.filter(entries ?? []);
      else if (index === 0) for (const entry of entries ?? []) waiting.add(entry);
      else if (entries) await keyFilter.exclude(entries.map(({ key }) => key));
      else {
        isOtherOver = true;
        for (const batch of waiting.batches()) yield await keyFilter.filter(batch);
        waiting.clear();
      }
    }
    yield* keyFilter.rest();
  });
}
