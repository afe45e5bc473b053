// Spark's hashes of library keys. Text goes through the kernel, like the cells of a file.
import type { KeyEncoder } from './encoder.ts';
import { type Key, timeOf } from './key.ts';

/** `murmur3` is the hash of `df.repartition(n, cols)`, and `java` that of an RDD's `HashPartitioner`. */
export type HashName = 'murmur3' | 'java';
export const HASH_NAMES = ['murmur3', 'java'] as const;

export const MURMUR_SEED = 42;

const bits = new DataView(new ArrayBuffer(8));

/** The 64 bits of a Java long, or of a double if the number is not one. Equal keys have equal bits. */
function bitsOf(key: number | bigint): bigint {
  const whole = typeof key === 'bigint' || Number.isInteger(key) ? BigInt(key) : undefined;
  if (whole !== undefined && BigInt.asIntN(64, whole) === whole) return whole;
  bits.setFloat64(0, Number(key));
  return Number.isNaN(key) ? 0x7ff8000000000000n : bits.getBigInt64(0);
}

/** Continues a hash with a key. */
export function murmur3(encoder: KeyEncoder, key: Key, seed: number): number {
  if (key === null || key === undefined) return seed;
  const { heap } = encoder;
  if (typeof key === 'string') {
    const size = encoder.load(key);
    return heap.kernel.murmur3(encoder.loaded, size, seed);
  }
  if (Array.isArray(key)) return key.reduce((hash: number, item) => murmur3(encoder, item, hash), seed);
  heap.view.setBigInt64(encoder.loaded, longOf(key), true);
  return heap.kernel.murmur3(encoder.loaded, typeof key === 'boolean' ? 4 : 8, seed);
}

/** Spark has a timestamp as microseconds. */
function longOf(key: unknown): bigint {
  if (typeof key === 'boolean') return BigInt(key);
  return typeof key === 'object' ? BigInt(timeOf(key)) * 1000n : bitsOf(asNumber(key));
}

function asNumber(key: unknown): number | bigint {
  return typeof key === 'number' || typeof key === 'bigint' ? key : timeOf(key);
}

function foldLong(long: bigint): number {
  return Number(BigInt.asIntN(32, long ^ (long >> 32n)));
}

function javaHash(encoder: KeyEncoder, key: Key): number {
  if (key === null || key === undefined) return 0;
  if (typeof key === 'boolean') return key ? 1231 : 1237;
  if (typeof key === 'string') {
    const size = encoder.load(key);
    return encoder.heap.kernel.javaHash(encoder.loaded, size);
  }
  if (Array.isArray(key))
    return Array.from(key).reduce((hash: number, item) => (Math.imul(hash, 31) + javaHash(encoder, item)) | 0, 1);
  if (typeof key === 'object') return foldLong(BigInt(timeOf(key)));
  const number = Number(asNumber(key));
  return number === (number | 0) ? number | 0 : foldLong(bitsOf(key));
}

/** Java's `floorMod`. */
export function partitionOfHash(hash: number, count: number): number {
  const remainder = (hash % count) | 0;
  // Half of all hashes are negative, so a branch here would be mispredicted as often.
  return remainder + (count & (remainder >> 31));
}

/** The partition, of `count`, in which Spark puts a key. */
export function hashPartition(encoder: KeyEncoder, key: Key, count: number, name: HashName): number {
  return partitionOfHash(name === 'java' ? javaHash(encoder, key) : murmur3(encoder, key, MURMUR_SEED), count);
}

/** The library's key for some normalised cells: null for an empty one, and an array for several. */
export function keyOfCells(cells: readonly string[]): string | null | (string | null)[] {
  return cells.length === 1 ? cells[0] || null : cells.map((cell) => cell || null);
}
