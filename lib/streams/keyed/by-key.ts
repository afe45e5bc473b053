// What the operators that bring each key's values together share: the sort, and the labels of their results.
import { sharedEncoder } from '../../keys/encoder.ts';
import { hashPartition } from '../../keys/hash.ts';
import type { Key } from '../../keys/key.ts';
import type { Partitioner } from '../../keys/partitioners.ts';
import { type Entry, entryOf, type Labels, partitionsOf } from '../entry.ts';
import { interleave } from '../node/inputs.ts';
import type { Operator } from '../node/operator.ts';
import { EntrySorter, keyOrder } from '../spill/entry-sorter.ts';
import type { HeldEntry } from '../spill/held-entry.ts';
import { type EntryBatches, type OperatorSpec, type SpillOptions, type Storage, spillingOperator } from '../spill/operator.ts';
import { Groups } from './groups.ts';
import { checkedPartitioner } from './partitioning.ts';

export interface ByKeyOptions<K = Key, V = unknown> extends SpillOptions<V> {
  /**
   * Where results go. Without it, a result keeps its partition if all its values shared one, and else goes where
   * murmur3 puts it among the same number of partitions.
   */
  partitioner?: number | Partitioner<K>;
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

/** Reads all inputs at once. The rows sort by key, then by input, whose index is their tag, then as they came. */
export async function sortInputs(storage: Storage, inputs: readonly EntryBatches[], labeller: Labeller): Promise<EntrySorter> {
  const sorter = new EntrySorter(storage, storage.memory);
  for await (const [tag, entries = []] of interleave(inputs)) {
    for (const entry of entries) {
      labeller.see(entry);
      if (sorter.add({ entry, tag, order: keyOrder(entry.key, tag) })) await sorter.spill();
    }
  }
  return sorter;
}

/** Makes a key's value by taking all of its rows. The value is boxed so that a promise stays one. */
type Reduce = (groups: Groups, key: Key) => Promise<{ value: unknown }>;

/** One entry per key. */
export async function* reduceGroups(sorter: EntrySorter, labeller: Labeller, reduce: Reduce): AsyncGenerator<Entry[]> {
  const groups = new Groups(sorter.sorted());
  for (let first: Entry | undefined; (first = await groups.next()); ) {
    const { value } = await reduce(groups, first.key);
    yield [entryOf(first.key, value, labeller.labelsFor(first, groups.isSplit))];
  }
}

/** An operator that sorts its inputs by key, and reduces each key's rows to one entry. */
export function grouping<Out>(spec: OperatorSpec & { options: ByKeyOptions<never> }, reduce: Reduce): Operator<Out> {
  const labeller = new Labeller(spec.options);
  return spillingOperator(spec, async function* (storage, ...inputs) {
    yield* reduceGroups(await sortInputs(storage, inputs, labeller), labeller, reduce);
  });
}

/** The values of the group in hand, in an array for each input. */
export async function collect(groups: Groups, inputs: number): Promise<unknown[][]> {
  const lists: unknown[][] = [];
  while (lists.length < inputs) lists.push([]);
  for (let rows: HeldEntry[] | undefined; (rows = await groups.take()); )
    for (const { entry, tag } of rows) lists[tag]?.push(entry.value);
  return lists;
}
