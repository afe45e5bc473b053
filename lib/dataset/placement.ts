// Gives a commit's staged files their paths, among the files that the old version keeps.
import { isSameList } from '../formats/schema.ts';
import { FLAG_IDENTITY } from '../kernel/opcodes.ts';
import type { KeyEncoder } from '../keys/encoder.ts';
import { orderFlags } from '../keys/steps.ts';
import { fixedPartitions, type PartEntry, type Partitioning } from './manifest.ts';
import type { PartNamer } from './naming/part-namer.ts';
import type { StagedFile } from './part-files.ts';

export type Mode = 'error' | 'overwrite' | 'append' | 'replace-partitions';
export const MODES = ['error', 'overwrite', 'append', 'replace-partitions'] as const;

type PartitionKey = StagedFile['key'];

/** The bytes by which partitions are put in reading order. */
export function partitionOrder(encoder: KeyEncoder, partitioner: Partitioning, key: PartitionKey): Buffer {
  if (typeof key === 'number') return encoder.start().partition(key).bytes();
  encoder.start();
  if (partitioner.type === 'value')
    partitioner.by.forEach((column, index) => void encoder.order(key[index] ?? '', orderFlags(column) | FLAG_IDENTITY));
  return encoder.bytes();
}

export interface PlacementRules {
  partitioner: Partitioning;
  mode: Mode;
  namer: PartNamer;
  encoder: KeyEncoder;
  /** Stages a file with no rows. */
  emptyFile(partition: number): Promise<StagedFile>;
  /** Hears of each old file that goes. */
  remove(entry: PartEntry): void;
}

/** Merges two lists of files that are both in the order of their partitions. */
export class Placement {
  /** Whether some partition has both old and new files. */
  mixed = false;
  readonly #rules: PlacementRules;
  readonly #old: Iterator<PartEntry>;
  #nextOld: PartEntry | undefined;
  #key: PartitionKey | undefined;
  #partition = -1;
  /** The number in the names of the partition in hand. Where each file is a partition, it runs on past dropped files. */
  #number = -1;
  /** The sequence of its next file, and the path of its last. */
  #sequence = 0;
  #sibling: string | undefined;

  /** `old` is empty unless the mode keeps files. */
  constructor(rules: PlacementRules, old: Iterable<PartEntry>) {
    this.#rules = rules;
    this.#old = old[Symbol.iterator]();
    this.#nextOld = this.#old.next().value;
  }

  #compare(old: PartEntry, key: PartitionKey): number {
    const { encoder, partitioner } = this.#rules;
    const oldOrder = Buffer.from(partitionOrder(encoder, partitioner, old.values ?? old.partition));
    return oldOrder.compare(partitionOrder(encoder, partitioner, key));
  }

  /** Moves on to a partition, unless it is the one in hand. */
  #enter(key: PartitionKey): boolean {
    const last = this.#key;
    if (
      this.#rules.partitioner.type !== 'none' &&
      (key === last || (Array.isArray(key) && Array.isArray(last) && isSameList(key, last)))
    )
      return false;
    this.#key = key;
    this.#partition++;
    this.#number++;
    this.#sequence = 0;
    this.#sibling = undefined;
    return true;
  }

  /** The old files up to and including a partition, or all that are left. */
  *#keepOld(upTo?: PartitionKey): Generator<PartEntry> {
    for (let old = this.#nextOld; old; old = this.#nextOld) {
      const order = upTo === undefined || this.#rules.partitioner.type === 'none' ? -1 : this.#compare(old, upTo);
      if (order > 0) return;
      this.#nextOld = this.#old.next().value;
      if (order === 0 && this.#rules.mode === 'replace-partitions') {
        this.#rules.remove(old);
        continue;
      }
      this.mixed ||= order === 0 && old.rows > 0;
      this.#enter(old.values ?? old.partition);
      const { number, sequence } = this.#rules.namer.numbersOf(old);
      if (this.#rules.partitioner.type === 'none') this.#number = Math.max(this.#number, number);
      this.#sequence = Math.max(this.#sequence, sequence) + 1;
      this.#sibling = old.path;
      yield { ...old, partition: this.#partition };
    }
  }

  #place({ key, staged, rows, bytes, head, crc32 }: StagedFile): PartEntry {
    const values = typeof key === 'number' ? undefined : key;
    this.#enter(key);
    const path = this.#rules.namer.pathOf({ values, number: this.#number, sequence: this.#sequence++, sibling: this.#sibling });
    this.#sibling = path;
    return { path, partition: this.#partition, values, rows, bytes, head, crc32, staged };
  }

  async *#fillUpTo(partition: number): AsyncGenerator<PartEntry> {
    while (this.#partition + 1 < partition) yield this.#place(await this.#rules.emptyFile(this.#partition + 1));
  }

  /** The new version's files. */
  async *entries(staged: AsyncIterable<StagedFile>): AsyncGenerator<PartEntry> {
    for await (const file of staged) {
      if (this.#nextOld) yield* this.#keepOld(file.key);
      if (typeof file.key === 'number' && this.#rules.partitioner.type !== 'none') yield* this.#fillUpTo(file.key);
      yield this.#place(file);
    }
    yield* this.#keepOld();
    const { partitioner } = this.#rules;
    yield* this.#fillUpTo(fixedPartitions(partitioner) ?? (partitioner.type === 'none' ? 1 : 0));
  }
}
