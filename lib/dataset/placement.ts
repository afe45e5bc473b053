// Gives a commit's staged files their paths, among the files that the old version keeps.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { isSameList } from '../formats/schema.ts';
import { FLAG_IDENTITY } from '../kernel/opcodes.ts';
import type { KeyEncoder } from '../keys/encoder.ts';
import { orderFlags } from '../keys/steps.ts';
import { ignoring } from '../system/files.ts';
import { fixedPartitions, type PartEntry, type Partitioning } from './manifest.ts';
import { directoryName, partName } from './names.ts';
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

/** Names value directories. Where the file system folds case, it lets that say which names are the same. */
export class DirectoryNamer {
  readonly #columns: string[];
  readonly #trial: string | undefined;

  /** `trial` is an empty folder on that file system, if it folds. */
  constructor(columns: string[], trial: string | undefined) {
    this.#columns = columns;
    this.#trial = trial;
  }

  /** Claims a name for a value, or says that another value has it. */
  #claim(path: string, value: string): boolean {
    if (this.#trial === undefined) return true;
    const owner = join(this.#trial, path, 'value');
    fs.mkdirSync(dirname(owner), { recursive: true });
    ignoring(['EEXIST'], () => fs.writeFileSync(owner, value, { flag: 'wx' }));
    return fs.readFileSync(owner, 'utf8') === value;
  }

  /** Notes the directories of a file that stays. */
  keep({ path, values = [] }: PartEntry): void {
    values.forEach((value, index) => void this.#claim(path.split('/', index + 1).join('/'), value));
  }

  name(values: readonly string[]): string {
    return values.reduce((path, value, index) => {
      const column = this.#columns[index] ?? '';
      const usual = path + directoryName(column, value);
      return `${this.#claim(usual, value) ? usual : path + directoryName(column, value, true)}/`;
    }, '');
  }
}

export interface PlacementRules {
  partitioner: Partitioning;
  mode: Mode;
  extension: string;
  namer: DirectoryNamer;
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
  /** Of the partition in hand: how many files it has, and its directory. */
  #files = 0;
  #directory = '';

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
    this.#files = 0;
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
      this.#files++;
      this.#directory = `${dirname(old.path)}/`;
      yield { ...old, partition: this.#partition };
    }
  }

  #place({ key, staged, rows, bytes, head, crc32 }: StagedFile): PartEntry {
    const { namer, extension } = this.#rules;
    const values = typeof key === 'number' ? undefined : key;
    if (this.#enter(key) && values) this.#directory = namer.name(values);
    const name = values ? this.#directory + partName(this.#files++) : partName(this.#partition, this.#files++);
    return { path: `${name}.${extension}`, partition: this.#partition, values, rows, bytes, head, crc32, staged };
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
