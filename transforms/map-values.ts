import type { Key } from '../lib/keys/key.ts';
import { checkEntry, type Entry, entryOf } from '../lib/streams/entry.ts';
import { checkFunction, mapping, type Operator } from '../lib/streams/node/operator.ts';

/** Gives each entry a new value, and keeps its key, partition and order. It holds nothing, and awaits no promise. */
export function mapValues<K extends Key, V, R>(map: (value: V, key: K) => R): Operator<Entry<K, R>> {
  checkFunction(map, 'mapValues');
  return mapping((entry: Entry<K, V>) => {
    const { key, value } = checkEntry(entry, 'mapValues');
    return entryOf(key, map(value, key), entry);
  });
}
