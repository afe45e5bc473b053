// The ways of giving each row its partition.

import { type Description, fixedPartitions, keyFields, type Partitioning } from '../dataset/manifest.ts';
import type { Step } from '../formats/scan/row-program.ts';
import { isKept, isSelfDescribing } from '../formats/schema.ts';
import type { Block } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import { PARTITION_BYTES } from '../kernel/opcodes.ts';
import { hashSteps, PARTITION_GAP } from '../keys/steps.ts';
import type { Prefix } from '../shuffle/buckets.ts';
import type { Table } from '../tables/read/table.ts';
import type { OutputOptions } from '../tables/write/options.ts';
import type { Target } from '../tables/write/output.ts';

export interface RowPartitioner {
  partitioner: Partitioning;
  /** The steps that start a key with its partition, and the key finaliser that finishes it, if it takes one. */
  steps: Step[];
  finaliseKeys?(block: Block, ordinal: number): void;
  prefix: Prefix;
}

export const NO_PREFIX: Prefix = { bytes: 0, columns: 0 };
export const NUMBER_PREFIX: Prefix = { bytes: PARTITION_BYTES, columns: 0 };

export function isSingle({ prefix }: Pick<RowPartitioner, 'prefix'>): boolean {
  return prefix.bytes + prefix.columns === 0;
}

/** Gives the first row to the first partition, the second to the second, and so on. With no number, there is one sequence of rows. */
export function roundRobin(heap: Heap, partitions: number | undefined): RowPartitioner {
  if (partitions === undefined) return { partitioner: { type: 'none' }, steps: [], prefix: NO_PREFIX };
  const finaliseKeys: RowPartitioner['finaliseKeys'] = ({ rows, count }, ordinal) =>
    heap.kernel.assignRoundRobin(rows, count, ordinal % partitions, partitions);
  return { partitioner: { type: 'numbered', partitions }, steps: [PARTITION_GAP], finaliseKeys, prefix: NUMBER_PREFIX };
}

/** By the hash of the key that `keys` read. `by` names its columns in the output, if it has any. */
export function byHash(
  options: Pick<OutputOptions, 'partitions' | 'hash'>,
  keys: readonly Step[],
  by: string[] | undefined,
  exactKeys: boolean,
): RowPartitioner {
  const { partitions = 1, hash = 'murmur3' } = options;
  const partitioner: Partitioning = by?.length
    ? { type: 'hash', by, exactKeys, hash, partitions }
    : { type: 'numbered', partitions };
  if (partitions === 1 || keys.length === 0) return { partitioner, steps: [], prefix: NO_PREFIX };
  return { partitioner, steps: hashSteps(keys, partitions, hash), prefix: NUMBER_PREFIX };
}

/** Whether keys are taken as written: if asked, or if a dataset that is read or added to has them so. */
export function areKeysExact({ base }: Target, ...tables: Table[]): boolean {
  const asked = (tables[0] as Table).context.exactKeys;
  return asked ?? (base?.hasExactKeys === true || tables.some(({ hasExactKeys }) => hasExactKeys));
}

/** Value directories are named for their keys as they were before escaping. */
export function markEscaped(partitioner: Partitioning): Partitioning {
  return partitioner.type === 'value' && !partitioner.dropKeys ? { ...partitioner, escaped: true } : partitioner;
}

/** Removes the partitioning and the sort order from a description if conversion, escaping or a projection changed their columns. */
export function dropInvalidProperties<T extends Description>({ escapeFormulas }: Target, description: T): T {
  const { schema, partitioner, sort } = description;
  const isJson = isSelfDescribing(schema.dialect);
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  // A key such as `a.b` may have come from inside the member `a`, even if some records have a member of that very name.
  const mayBeNested = (field: string): boolean =>
    schema.isFlattened === true && schema.fields.some((top) => field.startsWith(`${top}.`));
  const isColumn = (field: string): boolean => schema.fields.includes(field) && !mayBeNested(field);
  const isIntact = (field: string): boolean =>
    isJson ? isKept(schema.projection, field) : schema.fields.length === 0 || (!escapeFormulas && isColumn(field));
  const holds = (fields: string[]): boolean =>
    fields.every((field) => isIntact(field) || (dropped.includes(field) && !escapeFormulas));
  const isKeyed = 'hash' in partitioner || partitioner.type === 'range';
  const numbered: Partitioning =
    'hash' in partitioner ? { type: 'numbered', partitions: fixedPartitions(partitioner) as number } : { type: 'none' };
  const claimed = isKeyed && !holds(keyFields(partitioner)) ? numbered : partitioner;
  return {
    ...description,
    schema: isJson ? { ...schema, columns: [], fields: [] } : schema,
    partitioner: escapeFormulas && !isJson ? markEscaped(claimed) : claimed,
    sort: sort && holds(sort.by.map(({ column }) => column)) ? sort : null,
  };
}
