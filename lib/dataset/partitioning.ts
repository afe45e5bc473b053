// Which partition of a dataset holds a key that is placed by its hash.

import type { KeyEncoder } from '../keys/encoder.ts';
import { hashPartition, keyOfCells } from '../keys/hash.ts';
import type { Partitioning } from './manifest.ts';

export type Hashed = Extract<Partitioning, { type: 'hash' }>;
export type Coalesced = Extract<Partitioning, { type: 'coalesced' }>;

/** The partitioning that coalesced parts had at first, and by which rows are still added to them. */
export function uncoalesced({ by, exactKeys, hash, buckets }: Coalesced): Hashed {
  return { type: 'hash', by, exactKeys, hash, partitions: buckets };
}

/** The partition that a bucket was coalesced into: the last whose start is not past it. */
export function partitionOfBucket({ starts }: Coalesced, bucket: number): number {
  let low = 0;
  for (let high = starts.length - 1; low < high; ) {
    const middle = (low + high + 1) >> 1;
    if ((starts[middle] as number) <= bucket) low = middle;
    else high = middle - 1;
  }
  return low;
}

/** The key must be normalised, unless the partitioning has exact keys. */
export function partitionOfHash(encoder: KeyEncoder, partitioner: Hashed | Coalesced, key: readonly string[]): number {
  if (partitioner.type === 'hash') return hashPartition(encoder, keyOfCells(key), partitioner.partitions, partitioner.hash);
  return partitionOfBucket(partitioner, partitionOfHash(encoder, uncoalesced(partitioner), key));
}
