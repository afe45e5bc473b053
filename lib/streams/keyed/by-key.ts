// What the operators that bring each key's values together share: the sort, and the labels of their results.
import { keyAt, keySize } from '../../kernel/blocks.ts';
import { PARTITION_BYTES } from '../../kernel/opcodes.ts';
import { type KeyEncoder, sharedEncoder } from '../../keys/encoder.ts';
import { hashPartition } from '../../keys/hash.ts';
import type { Key } from '../../keys/key.ts';
import type { Partitioner } from '../../keys/partitioners.ts';
import { type Entry, entryOf, type Labels, partitionsOf } from '../entry.ts';
import { Offer } from '../node/inbox.ts';
import { interleave } from '../node/inputs.ts';
import type { Operator } from '../node/types.ts';
import { appendingKeys } from '../rows/row-batch.ts';
import { EntrySorter } from '../spill/entry-sorter.ts';
import type { OperatorSpec } from '../spill/operator.ts';
import { checkSpillOptions, type EntryBatches, type EntryInput, type SpillOptions, spillingOperator } from '../spill/operator.ts';
import type { Storage } from '../spill/storage.ts';
import { reduceGroups } from './groups.ts';
import { KeySketch } from './key-sketch.ts';
import { checkedPartitioner } from './partitioning.ts';

export interface ByKeyOptions<K = Key, V = unknown> extends SpillOptions<V> {
  /**
   * Where results go. Without it, a result keeps its partition if all its values shared one, and else goes where
   * murmur3 puts it among the same number of partitions.
   */
  partitioner?: number | Partitioner<K>;
}

/** Call before the options are read. `own` are the names that the operator has besides those of `ByKeyOptions`. */
export function checkByKeyOptions(options: unknown, name: string, ...own: string[]): void {
  checkSpillOptions(options, name, ...own, 'partitioner');
}

const DEFAULT_COLUMNS: readonly string[] = Object.freeze(['key']);

/** Labels results. It must `see` all the input before it labels any. */
export class Labeller {
  readonly #partitioner: Partitioner | undefined;
  /** The most that any input has, or 0 if no entry had a partition. */
  #numPartitions = 0;

  constructor({ partitioner }: ByKeyOptions<never>) {
    this.#partitioner = partitioner === undefined ? undefined : checkedPartitioner(partitioner as Partitioner, 'partitioner');
  }

  see(entry: Entry): void {
    if (entry.partition !== undefined) this.#numPartitions = Math.max(this.#numPartitions, partitionsOf(entry));
  }

  /** `isSplit` is whether the key's other entries were in other partitions than its first. */
  labelsFor(first: Entry, isSplit: boolean): Labels {
    const { key, partition, keyColumns = DEFAULT_COLUMNS } = first;
    const partitioner = this.#partitioner;
    if (partitioner) return { partition: partitioner.getPartition(key), numPartitions: partitioner.numPartitions, keyColumns };
    const numPartitions = this.#numPartitions;
    if (numPartitions === 0) return { keyColumns };
    const stays = !isSplit && partition !== undefined && (first.numPartitions ?? numPartitions) === numPartitions;
    return {
      partition: stays ? partition : hashPartition(sharedEncoder(), key, numPartitions, 'murmur3'),
      numPartitions,
      keyColumns,
    };
  }
}

/** The sorter leaves the rest of the budget for what is done with each key's values. */
const SORTER_SHARE = 3 / 4;
/** The share of the budget for the sketch of the other inputs' keys. */
const SKETCH_SHARE = 1 / 128;

export interface Inputs {
  own: EntryInput;
  others: readonly EntryBatches[];
  /** Whether entries of the stream's own input that match no other input's have no effect. */
  needsMatch?: boolean;
}

/** Takes rows of the stream's own input as text, if they are in no partition. A sketch leaves out those that match nothing. */
async function addOffer(sorter: EntrySorter, offer: Offer, sketch: KeySketch | undefined): Promise<void> {
  const { rows } = offer;
  const { heap } = rows.lines;
  const append = !rows.labels?.partitions && sorter.accepts(rows) && appendingKeys(rows, false);
  if (!append) return;
  offer.accept();
  const appendWithTag = (encoder: KeyEncoder, index: number): void => {
    append(encoder, index);
    encoder.partition(0);
  };
  const mayMatch =
    sketch && ((row: number) => sketch.mayHave({ heap, at: keyAt(heap, row), size: keySize(heap, row) - PARTITION_BYTES }));
  await sorter.addRows(rows, appendWithTag, mayMatch);
}

/** Reads all inputs at once. The entries sort by key, then by input, whose index is their tag, then as they came. */
export async function sortInputs(
  storage: Storage,
  { own, others, needsMatch }: Inputs,
  labeller: Labeller,
): Promise<EntrySorter> {
  const sorter = new EntrySorter(storage, storage.memory * SORTER_SHARE);
  const sketch = needsMatch ? new KeySketch(storage.memory * SKETCH_SHARE) : undefined;
  let openOthers = others.length;
  for await (const [tag, entries] of interleave<Entry[] | Offer>([own.items(), ...others])) {
    if (entries instanceof Offer) {
      await addOffer(sorter, entries, openOthers === 0 ? sketch : undefined);
      continue;
    }
    if (!entries && tag > 0) openOthers--;
    for (const entry of entries ?? []) {
      labeller.see(entry);
      const key = sorter.startKey().key(entry.key);
      if (tag > 0) sketch?.add(key);
      else if (openOthers === 0 && sketch?.mayHave(key) === false) continue;
      key.partition(tag);
      if (sorter.add(entry, tag)) await sorter.flush();
    }
    own.demand.keepsText = sorter.keepsObjects;
  }
  return sorter;
}

/** An operator that gives one entry per key, whose value is made of an array of the key's values for each input. */
export function collecting<Out>(
  spec: OperatorSpec & { options: ByKeyOptions<never> },
  resultOf: (lists: unknown[][]) => unknown,
): Operator<Out> {
  const labeller = new Labeller(spec.options);
  return spillingOperator({ ...spec, takesRows: true }, async function* (storage, own, ...others) {
    const sorter = await sortInputs(storage, { own, others }, labeller);
    const newLists = (): unknown[][] => [[], ...others.map(() => [])];
    let lists = newLists();
    yield* reduceGroups(sorter.sorted(storage.nextKeepsText), {
      add: ({ entry, tag }) => lists[tag]?.push(entry.value),
      finish(first, isSplit) {
        const value = resultOf(lists);
        lists = newLists();
        return [entryOf(first.key, value, labeller.labelsFor(first, isSplit))];
      },
    });
  });
}
