// Many chunks at once, as text. Stages with no user function change only a batch's labels, and so make no object.
import { encoderOf, type KeyEncoder } from '../../keys/encoder.ts';
import { keyOfCells, MURMUR_SEED, murmur3, partitionOfHash } from '../../keys/hash.ts';
import type { Key } from '../../keys/key.ts';
import type { CellIndex } from './heap-cells.ts';
import type { Lines } from './lines.ts';

/** What makes entries of some lines, which are their values. */
export interface RowLabels {
  /** The fields whose normalised text is the key. Without them, the keys are not known. */
  keyFields?: readonly string[];
  keyColumns?: readonly string[];
  /** Each entry's partition, if they have one. */
  partitions?: Int32Array;
  numPartitions?: number;
  /** Whether those are the murmur3 partitions of the keys. */
  isHashed?: boolean;
}

export interface RowBatch {
  lines: Lines;
  /** Without them, the chunks are the records themselves. */
  labels?: RowLabels;
}

/** Returns what gives each row's key, if the keys are known. */
export function keysOf({ lines, labels }: RowBatch): ((index: number) => Key) | undefined {
  const columns = labels?.keyFields && lines.columns(labels.keyFields);
  return columns && ((index) => keyOfCells(columns.map((cells) => cells.key(index))));
}

/** Returns what appends each row's key as `KeyEncoder.key` does, if the keys are known. */
export function appendingKeys(rows: RowBatch, descending: boolean): ((encoder: KeyEncoder, index: number) => void) | undefined {
  const keyAt = keysOf(rows);
  if (!keyAt) return undefined;
  const [field, ...more] = rows.labels?.keyFields ?? [];
  const cells = more.length === 0 && !descending ? rows.lines.cells(field as string) : undefined;
  return (encoder, index) => {
    if (cells?.isPlain(index) && cells.size(index) > 0) encoder.stringKey(cells.at(index), cells.size(index));
    else encoder.key(keyAt(index), descending);
  };
}

/** The murmur3 partition of each row, by the normalised text of some columns. */
export function hashPartitions({ heap, block }: Lines, columns: readonly CellIndex[], numPartitions: number): Int32Array {
  const { kernel } = heap;
  const encoder = encoderOf(heap);
  const hashes = new Int32Array(block.count).fill(MURMUR_SEED);
  for (const cells of columns) {
    for (let index = 0; index < hashes.length; index++) {
      const seed = hashes[index] as number;
      if (!cells.isPlain(index)) hashes[index] = murmur3(encoder, cells.key(index) || null, seed);
      else if (cells.size(index) > 0) hashes[index] = kernel.murmur3(cells.at(index), cells.size(index), seed);
    }
  }
  for (let index = 0; index < hashes.length; index++) hashes[index] = partitionOfHash(hashes[index] as number, numPartitions);
  return hashes;
}

/** The same entries, each in the partition that a function gives its index. */
export function placeRows(rows: RowBatch, numPartitions: number, partitionOf: (index: number) => number): RowBatch {
  const partitions = new Int32Array(rows.lines.block.count);
  for (let index = 0; index < partitions.length; index++) partitions[index] = partitionOf(index);
  return movedRows(rows, partitions, numPartitions);
}

/** The same entries in other partitions. */
export function movedRows(
  { lines, labels }: RowBatch,
  partitions: Int32Array,
  numPartitions: number,
  isHashed = false,
): RowBatch {
  return { lines, labels: { ...labels, partitions, numPartitions, isHashed } };
}
