// Whether rows are in the partitions that a partitioning would give them.

import type { Keyed } from '../dataset/locate.ts';
import { keyFields } from '../dataset/manifest.ts';
import { partitionOfBucket, uncoalesced } from '../dataset/partitioning.ts';
import { filterBlock, keyAt } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import { OP_ASIDE } from '../kernel/opcodes.ts';
import { hashSteps, PARTITION_GAP, textSteps } from '../keys/steps.ts';
import { rangeAssigner } from '../shuffle/sort/ranges.ts';
import { keyTest } from '../tables/read/key-filter.ts';
import { Reader } from '../tables/read/reader.ts';
import { KEY_ONLY } from '../tables/read/sample.ts';
import type { Part } from '../tables/read/source.ts';
import type { Table } from '../tables/read/table.ts';
import type { RowPartitioner } from './partitioning.ts';
import { orderSteps } from './ranges.ts';

/** Keys each row by its values in a value partitioning, and in any other by the number of its partition or bucket. */
function keying(heap: Heap, partitioner: Keyed): Pick<RowPartitioner, 'steps' | 'finaliseKeys'> {
  const { exactKeys: exact } = partitioner;
  if (partitioner.type === 'range') {
    const by = partitioner.by.map((column) => ({ ...column, isMarkKnown: true }));
    const steps = [...orderSteps(by, { exact, nulls: partitioner.nulls }), { op: OP_ASIDE }, PARTITION_GAP];
    return { steps, finaliseKeys: rangeAssigner(heap, partitioner.bounds) };
  }
  const texts = textSteps(keyFields(partitioner), exact);
  if (partitioner.type === 'value') return { steps: texts };
  const { partitions, hash } = partitioner.type === 'hash' ? partitioner : uncoalesced(partitioner);
  return { steps: hashSteps(texts, partitions, hash) };
}

function placeTest(heap: Heap, partitioner: Keyed, part: Part, partition: number): ReturnType<typeof keyTest> {
  if (partitioner.type === 'value') return keyTest(heap, part.values);
  const partitionOf = (number: number): number =>
    partitioner.type === 'coalesced' ? partitionOfBucket(partitioner, number) : number;
  return { matches: (row) => partitionOf(heap.view.getInt32(keyAt(heap, row))) === partition, free() {} };
}

/** Reads some parts in a pre-pass. Each comes with the number of the partition that its rows are said to be in. */
export async function keepsToPartitions(table: Table, partitioner: Keyed, parts: Iterable<[Part, number]>): Promise<boolean> {
  const { heap } = table.context.workspace;
  const { steps, finaliseKeys } = keying(heap, partitioner);
  const program = { steps: () => [...steps, ...KEY_ONLY], nulls: 'nulls' in partitioner ? partitioner.nulls : undefined };
  const reader = new Reader({ table, program, finaliseKeys }, true);
  try {
    for (const [part, partition] of parts) {
      const test = placeTest(heap, partitioner, part, partition);
      try {
        for await (const block of reader.read([part]))
          if (filterBlock(heap, block, test.matches).count < block.count) return false;
      } finally {
        test.free();
      }
    }
    return true;
  } finally {
    reader.free();
  }
}
