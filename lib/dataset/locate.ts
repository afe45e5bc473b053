// Which files of a dataset can hold a key.
import { ValueError } from '../formats/scan/row-program.ts';
import { isSameList } from '../formats/schema.ts';
import type { KeyEncoder } from '../keys/encoder.ts';
import { normaliseValue, orderFlags } from '../keys/steps.ts';
import type { Dataset } from './dataset.ts';
import type { PartEntry, Partitioning } from './manifest.ts';
import { partitionOfHash } from './partitioning.ts';

export type Keyed = Extract<Partitioning, { by: unknown }>;

/** Returns -1 if the values do not fit the columns' types, so that no row can have them. */
function rangeOf(
  encoder: KeyEncoder,
  { by, bounds, exactKeys, nulls }: Extract<Keyed, { type: 'range' }>,
  key: readonly string[],
): number {
  try {
    const texts = by.map((column, index) =>
      normaliseValue(key[index] ?? '', { ...column, isMarkKnown: true }, { exact: exactKeys, nulls }),
    );
    encoder.start();
    by.forEach((column, index) => void encoder.order(texts[index] ?? '', orderFlags(column)));
  } catch (error) {
    if (error instanceof ValueError) return -1;
    throw error;
  }
  const wanted = encoder.bytes().toString('hex');
  return bounds.filter((bound) => bound < wanted).length;
}

/** Returns a test for whether a file can hold a key, whose texts are normalised as the partitioner's were. */
export function holderTest(encoder: KeyEncoder, partitioner: Keyed, key: readonly string[]): (entry: PartEntry) => boolean {
  if (partitioner.type === 'value') return ({ values = [] }) => isSameList(values, key);
  const wanted = partitioner.type === 'range' ? rangeOf(encoder, partitioner, key) : partitionOfHash(encoder, partitioner, key);
  return ({ partition }) => partition === wanted;
}

/** A file that someone has changed could hold any key. Only one whose size or time hints at that is checked. */
export async function isChanged(dataset: Dataset, entry: PartEntry): Promise<boolean> {
  const stat = dataset.stat(entry);
  return stat !== undefined && (stat.size !== entry.bytes || (dataset.isTouched(stat) && !(await dataset.isIntact(entry))));
}
