import type { Key } from '../lib/keys/key.ts';
import { oneOf } from '../lib/runtime/checks.ts';
import { type Entry, entryOf, type Labels } from '../lib/streams/entry.ts';
import { type ByKeyOptions, checkByKeyOptions, Labeller, sortInputs } from '../lib/streams/keyed/by-key.ts';
import { reduceGroups } from '../lib/streams/keyed/groups.ts';
import type { Entries } from '../lib/streams/node/inputs.ts';
import type { Operator } from '../lib/streams/node/types.ts';
import { EntryBuffer } from '../lib/streams/spill/entry-buffer.ts';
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

/** Each side of one key has this share of the budget. The sorter has the rest. */
const SIDE_SHARE = 1 / 8;

/** Every pair of one key's entries. A side with none stands in each pair as undefined. */
function* pairs(left: EntryBuffer, right: EntryBuffer, labels: Labels): Generator<Entry> {
  if (left.count === 0) for (const { entry } of right.entries()) yield entryOf(entry.key, [undefined, entry.value], labels);
  for (const { entry } of left.entries()) {
    if (right.count === 0) yield entryOf(entry.key, [entry.value, undefined], labels);
    for (const match of right.entries()) yield entryOf(entry.key, [entry.value, match.entry.value], labels);
  }
}

/**
 * Pairs this stream's values, the left, with those of `other` that have an equal key, null included. Pairs come in
 * key order, then in left order, then in right order, once both inputs have ended.
 *
 * What outgrows `memory` is spilled, even within one key, and removed when the stream ends or is destroyed. An
 * error in either input destroys this stream, and that destroys `other`.
 */
export function joinByKey<K extends Key = Key, V = unknown, W = unknown, How extends JoinKind = 'inner', LeftKey extends Key = K>(
  other: Entries<K, W>,
  options: JoinByKeyOptions<K, How> = {},
): Operator<Entry<K | LeftKey, Joined<V, W, How>>, Entry<LeftKey, V>> {
  checkByKeyOptions(options, 'joinByKey', 'how');
  const how: JoinKind = oneOf(options.how, KINDS, 'how') ?? 'inner';
  const keepsLeft = how === 'left' || how === 'full';
  const keepsRight = how === 'right' || how === 'full';
  const labeller = new Labeller(options);
  return spillingOperator(
    { name: 'joinByKey', options, others: [other], takesRows: true },
    async function* (storage, own, ...others) {
      const sorter = await sortInputs(storage, { own, others, needsMatch: !keepsLeft }, labeller);
      // If everything fitted, so does any one key.
      const memory = sorter.hasSpilled ? storage.memory * SIDE_SHARE : Number.POSITIVE_INFINITY;
      const [left, right] = [new EntryBuffer(storage, memory), new EntryBuffer(storage, memory)];
      yield* reduceGroups(sorter.sorted(storage.nextKeepsText), {
        add: ({ entry, tag }) => (tag === 0 ? left : right).add(entry),
        *finish(first, isSplit) {
          const hasPairs = (left.count > 0 || keepsRight) && (right.count > 0 || keepsLeft);
          if (hasPairs) yield* pairs(left, right, labeller.labelsFor(first, isSplit));
          left.clear();
          right.clear();
        },
      });
    },
  );
}
