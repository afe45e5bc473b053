// The ways of giving each row its partition.
import type { Block } from '../blocks.ts';
import type { Description, Partitioning } from '../dataset/manifest.ts';
import { keyFields } from '../dataset/manifest.ts';
import type { Step } from '../formats/plan.ts';
import { isJson } from '../formats/shape.ts';
import type { Heap } from '../kernel/heap.ts';
import * as L from '../kernel/layout.ts';
import { hashSteps, PARTITION_GAP } from '../keys/steps.ts';
import type { Prefix } from '../shuffle/buckets.ts';
import type { Table } from './input/table.ts';
import type { Output } from './output/output.ts';

export interface Placing {
  partitioner: Partitioning;
  /** The steps that start a key with its partition, and the stamp that finishes it, if it takes one. */
  steps: Step[];
  stamp?(block: Block, ordinal: number): void;
  prefix: Prefix;
}

export const NO_PREFIX: Prefix = { bytes: 0, columns: 0 };
export const NUMBER_PREFIX: Prefix = { bytes: L.PARTITION_BYTES, columns: 0 };

export function isSingle({ prefix }: Pick<Placing, 'prefix'>): boolean {
  return prefix.bytes + prefix.columns === 0;
}

/** Round the partitions, the first row to the first. With no number, the rows stay in one sequence. */
export function dealt(heap: Heap, partitions: number | undefined): Placing {
  if (partitions === undefined) return { partitioner: { type: 'none' }, steps: [], prefix: NO_PREFIX };
  const stamp: Placing['stamp'] = ({ rows, count }, ordinal) =>
    heap.kernel.dealRows(rows, count, ordinal % partitions, partitions);
  return { partitioner: { type: 'numbered', partitions }, steps: [PARTITION_GAP], stamp, prefix: NUMBER_PREFIX };
}

/** By the hash of the key that `keys` read. `by` names its columns in the output, if it has any. */
export function hashed({ options }: Output, keys: readonly Step[], by: string[] | undefined, exactKeys: boolean): Placing {
  const { partitions = 1, hash = 'murmur3' } = options;
  const partitioner: Partitioning = by?.length
    ? { type: 'hash', by, exactKeys, hash, partitions }
    : { type: 'numbered', partitions };
  if (partitions === 1 || keys.length === 0) return { partitioner, steps: [], prefix: NO_PREFIX };
  return { partitioner, steps: hashSteps(keys, partitions, hash), prefix: NUMBER_PREFIX };
}

/** Whether keys are taken as written: if asked, or if a dataset that is read or added to has them so. */
export function areKeysExact({ options, base }: Output, ...tables: Table[]): boolean {
  const asked = (tables[0] as Table).job.options.exactKeys;
  return options.dropKeys === true || (asked ?? (base?.hasExactKeys === true || tables.some(({ hasExactKeys }) => hasExactKeys)));
}

/** Value directories are named for their keys as they were before escaping. */
export function markEscaped(partitioner: Partitioning): Partitioning {
  return partitioner.type === 'value' && !partitioner.dropKeys ? { ...partitioner, escaped: true } : partitioner;
}

/** Takes back what the written rows would not bear out: a key that conversion buried in a cell, or that escaping may change. */
export function truthful<T extends Description>({ options }: Output, description: T): T {
  const { shape, partitioner, sort } = description;
  if (isJson(shape.dialect)) return { ...description, shape: { ...shape, columns: [], fields: [] } };
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  const holds = (fields: string[]): boolean =>
    shape.fields.length === 0 ||
    (!options.escapeFormulas && fields.every((field) => shape.fields.includes(field) || dropped.includes(field)));
  const isKeyed = partitioner.type === 'hash' || partitioner.type === 'range';
  const numbered: Partitioning =
    partitioner.type === 'hash' ? { type: 'numbered', partitions: partitioner.partitions } : { type: 'none' };
  const claimed = isKeyed && !holds(keyFields(partitioner)) ? numbered : partitioner;
  return {
    ...description,
    partitioner: options.escapeFormulas ? markEscaped(claimed) : claimed,
    sort: sort && holds(sort.by.map(({ column }) => column)) ? sort : null,
  };
}
