import type { Key } from '../lib/keys/key.ts';
import { handled } from '../lib/runtime/promises.ts';
import { checkEntry, type Entry, entryOf } from '../lib/streams/entry.ts';
import { checkFunction } from '../lib/streams/node/checks.ts';
import { mapping } from '../lib/streams/node/mapping.ts';
import type { Operator } from '../lib/streams/node/types.ts';

/** Gives each entry a new value, and keeps its key, partition and order. It holds nothing, and awaits no promise. */
export function mapValues<K extends Key, V, R>(map: (value: V, key: K) => R): Operator<Entry<K, R>, Entry<K, V>> {
  checkFunction(map, 'mapValues');
  return mapping({
    chunk(entry: Entry<K, V>) {
      const { key, value } = checkEntry(entry, 'mapValues');
      return entryOf(key, handled(map(value, key)), entry);
    },
  });
}
