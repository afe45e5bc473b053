import { checkEntry, type Entry } from '../lib/streams/entry.ts';
import { mapping, type Operator } from '../lib/streams/node/operator.ts';

/** Gives each entry's value, in order, and holds nothing. Null would end a stream, so it is a `BAD_VALUE` error. */
export function values<V = unknown>(): Operator<V> {
  return mapping((entry: Entry<unknown, V>) => checkEntry(entry, 'values').value);
}
