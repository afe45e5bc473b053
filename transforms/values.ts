import { checkEntry, type Entry } from '../lib/streams/entry.ts';
import { mapping } from '../lib/streams/node/mapping.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/** Gives each entry's value, in order, and holds nothing. Null would end a stream, so it is a `BAD_VALUE` error. */
export function values<V = unknown>(): Operator<V, Entry<unknown, V>> {
  return mapping({
    chunk: (entry: Entry<unknown, V>) => checkEntry(entry, 'values').value,
    rows: ({ lines, labels }) => labels && { lines },
  });
}
