// Partitioners: which partition a key belongs in.
import { usage } from '../errors.ts';
import { oneOf, partitionCount } from '../runtime/checks.ts';
import { checkOptionNames } from '../runtime/options.ts';
import { sharedEncoder } from './encoder.ts';
import { HASH_NAMES, type HashName, hashPartition } from './hash.ts';
import type { Key } from './key.ts';

export interface Partitioner<K = Key> {
  readonly numPartitions: number;
  /** A whole number from 0 up to, not including, `numPartitions`. The same for equal keys. */
  getPartition(key: K): number;
}

/** The partitioners made here, each with its kind. They have no effects and fail on no key, unlike a user's own. */
const kinds = new WeakMap<object, HashName | 'range'>();

function builtIn(kind: HashName | 'range', partitioner: Partitioner): Partitioner {
  kinds.set(partitioner.getPartition, kind);
  return partitioner;
}

export function kindOfPartitioner({ getPartition }: Partitioner<never>): HashName | 'range' | undefined {
  return kinds.get(getPartition);
}

/** Puts each key where Spark does. */
export function hashPartitioner(numPartitions: number, options: { hash?: HashName } = {}): Partitioner {
  checkOptionNames(options, ['hash'], 'hashPartitioner');
  const hash = oneOf(options.hash, HASH_NAMES, 'hash') ?? 'murmur3';
  partitionCount(numPartitions ?? 0, 'hashPartitioner');
  return builtIn(hash, { numPartitions, getPartition: (key) => hashPartition(sharedEncoder(), key, numPartitions, hash) });
}

function sortable(key: Key): string {
  return sharedEncoder().start().key(key).sortable();
}

/** Partition i holds the keys above `bounds[i - 1]`, up to and including `bounds[i]`. */
export function rangePartitioner(bounds: readonly Key[]): Partitioner {
  if (!Array.isArray(bounds)) throw usage('rangePartitioner takes an array of bounds');
  const limits = bounds.map(sortable);
  if (limits.some((limit, index) => index > 0 && limit < (limits[index - 1] as string)))
    throw usage('the bounds of rangePartitioner must ascend');
  return builtIn('range', {
    numPartitions: limits.length + 1,
    getPartition(key) {
      const wanted = sortable(key);
      let low = 0;
      for (let high = limits.length; low < high; ) {
        const middle = (low + high) >> 1;
        if (wanted > (limits[middle] as string)) low = middle + 1;
        else high = middle;
      }
      return low;
    },
  });
}

/** Cuts sorted rows into up to `partitions` ranges of even size. Equal keys never part, so few keys give fewer. */
export class RangeCutter {
  partition = 0;
  readonly partitions: number;
  #rowsLeft: number;
  #wanted: number;

  constructor(rows: number, partitions: number) {
    this.partitions = partitions;
    this.#rowsLeft = rows;
    this.#wanted = Math.ceil(rows / partitions);
  }

  /** Whether the range in hand ends at the next change of key. */
  get isFull(): boolean {
    return this.#wanted <= 0;
  }

  /** Starts the next range. What a common key took beyond its share comes off the later ones evenly. */
  cut(): void {
    this.#wanted = Math.ceil(this.#rowsLeft / (this.partitions - ++this.partition));
  }

  /** Counts a row into the range in hand. */
  take(): void {
    this.#wanted--;
    this.#rowsLeft--;
  }

  /** All of the above for one row. Returns its range. */
  next(isNewKey: boolean): number {
    if (this.isFull && isNewKey) this.cut();
    this.take();
    return this.partition;
  }
}

/** Keeps a sample that even ranges can be cut from, chosen by position alone so that it never varies. */
class Reservoir<K extends Key> {
  readonly #keys: K[] = [];
  readonly #size: number;
  #seen = 0;
  #random = 2463534242;

  constructor(readonly partitions: number) {
    // A thousand keys per range keep each within a few percent of its share.
    this.#size = Math.min(Math.max(1000 * partitions, 20_000), 1_000_000);
  }

  add(key: K): void {
    this.#random ^= this.#random << 13;
    this.#random ^= this.#random >>> 17;
    this.#random ^= this.#random << 5;
    const place = this.#seen++ < this.#size ? this.#keys.length : Math.floor(((this.#random >>> 0) / 2 ** 32) * this.#seen);
    if (place < this.#size) this.#keys[place] = key;
  }

  bounds(): K[] {
    const sorted = this.#keys
      .map((key) => ({ key, bytes: sortable(key) }))
      .sort((a, b) => Number(a.bytes > b.bytes) - Number(a.bytes < b.bytes));
    const cutter = new RangeCutter(sorted.length, this.partitions);
    const bounds: K[] = [];
    sorted.forEach(({ bytes }, index) => {
      const previous = sorted[index - 1];
      if (previous && cutter.isFull && bytes !== previous.bytes) {
        bounds.push(previous.key);
        cutter.cut();
      }
      cutter.take();
    });
    return bounds;
  }
}

/**
 * Up to `numPartitions - 1` bounds for `rangePartitioner` that share the keys out evenly. It holds a bounded
 * sample, and the same keys in the same order give the same bounds. An async source gives a promise.
 */
export function sampleBounds<K extends Key>(keys: Iterable<K>, numPartitions: number): K[];
export function sampleBounds<K extends Key>(keys: AsyncIterable<K>, numPartitions: number): Promise<K[]>;
export function sampleBounds<K extends Key>(keys: Iterable<K> | AsyncIterable<K>, numPartitions: number): K[] | Promise<K[]> {
  const sample = new Reservoir<K>(partitionCount(numPartitions ?? 0, 'sampleBounds'));
  if (Symbol.asyncIterator in Object(keys)) {
    return (async () => {
      for await (const key of keys) sample.add(key);
      return sample.bounds();
    })();
  }
  for (const key of keys as Iterable<K>) sample.add(key);
  return sample.bounds();
}
