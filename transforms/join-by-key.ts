import type { Key } from '../lib/keys/key.ts';
import { oneOf } from '../lib/runtime/checks.ts';
import { type Entry, entryOf, type Labels } from '../lib/streams/entry.ts';
import { type ByKeyOptions, Labeller, sortInputs } from '../lib/streams/keyed/by-key.ts';
import { Groups } from '../lib/streams/keyed/groups.ts';
import type { Entries } from '../lib/streams/node/inputs.ts';
import type { Operator } from '../lib/streams/node/operator.ts';
import { EntryBuffer } from '../lib/streams/spill/entry-buffer.ts';
import type { HeldEntry } from '../lib/streams/spill/held-entry.ts';
import { spillingOperator } from '../lib/streams/spill/operator.ts';

const KINDS = ['inner', 'left', 'right', 'full'] as const;
export type JoinKind = (typeof KINDS)[number];

export interface JoinByKeyOptions<K = Key, How extends JoinKind = JoinKind> extends ByKeyOptions<K> {
  /** The side whose entries are kept when they match nothing. The default is `'inner'`: neither. */
  how?: How;
}

/** A left and a right value, either of which an outer join may lack. */
export type Joined<V, W, How extends JoinKind = 'inner'> = [
  left: How extends 'right' | 'full' ? V | undefined : V,
  right: How extends 'left' | 'full' ? W | undefined : W,
];

/** Every pair of one key's entries. A side with none stands in each pair as undefined. */
function* pairs(left: EntryBuffer, right: EntryBuffer, labels: Labels): Generator<Entry[]> {
  if (left.count === 0 || right.count === 0) {
    for (const rows of left.batches()) yield rows.map(({ entry }) => entryOf(entry.key, [entry.value, undefined], labels));
    for (const rows of right.batches()) yield rows.map(({ entry }) => entryOf(entry.key, [undefined, entry.value], labels));
    return;
  }
  for (const lefts of left.batches()) {
    for (const {
      entry: { key, value },
    } of lefts) {
      for (const rows of right.batches()) yield rows.map(({ entry }) => entryOf(key, [value, entry.value], labels));
    }
  }
}

/**
 * Pairs this stream's values, the left, with those of `other` that have an equal key, null included. Pairs come in
 * key order, then in left order, then in right order, once both inputs have ended.
 *
 * What outgrows `memory` is spilled, even within one key, and removed when the stream ends or is destroyed. An
 * error in either input destroys this stream, and that destroys `other`.
 */
export function joinByKey<K extends Key = Key, V = unknown, W = unknown, How extends JoinKind = 'inner'>(
  other: Entries<K, W>,
  options: JoinByKeyOptions<K, How> = {},
): Operator<Entry<K, Joined<V, W, How>>> {
  const how: JoinKind = oneOf(options.how, KINDS, 'how') ?? 'inner';
  const keepsLeft = how === 'left' || how === 'full';
  const keepsRight = how === 'right' || how === 'full';
  const labeller = new Labeller(options);
  return spillingOperator({ name: 'joinByKey', options, others: [other] }, async function* (storage, ...inputs) {
    const sorter = await sortInputs(storage, inputs, labeller);
    // If everything fitted, so does any one key.
    const memory = sorter.hasSpilled ? storage.memory / 4 : Number.POSITIVE_INFINITY;
    const [left, right] = [new EntryBuffer(storage, memory), new EntryBuffer(storage, memory)];
    const groups = new Groups(sorter.sorted());
    for (let first: Entry | undefined; (first = await groups.next()); ) {
      for (let rows: HeldEntry[] | undefined; (rows = await groups.take()); ) {
        for (const { entry, tag } of rows) (tag === 0 ? left : right).add(entry);
      }
      if ((left.count > 0 || keepsRight) && (right.count > 0 || keepsLeft)) {
        yield* pairs(left, right, labeller.labelsFor(first, groups.isSplit));
      }
      left.clear();
      right.clear();
    }
  });
}
