// Whether rows have a given key.

import type { Dataset } from '../../dataset/dataset.ts';
import { keyFields, type PartEntry } from '../../dataset/manifest.ts';
import { filterBlock, HeldKey, keyAt, keySize } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { encoderOf } from '../../keys/encoder.ts';
import { textSteps } from '../../keys/steps.ts';
import { scanTable } from './reader.ts';
import { KEY_ONLY } from './sample.ts';
import type { Table } from './table.ts';

/** A test for rows that are keyed by `textSteps`. */
export function keyTest(heap: Heap, key: readonly string[]): { matches(row: number): boolean; free(): void } {
  const encoder = encoderOf(heap).start();
  for (const text of key) encoder.text(text);
  const held = new HeldKey(heap);
  held.hold(encoder.bytes().byteOffset, encoder.bytes().length);
  return { matches: (row) => held.matches(keyAt(heap, row), keySize(heap, row)), free: () => held.free() };
}

/** Whether a dataset has value directories, and the rows of its changed files still have the keys of theirs. */
export async function keepsToDirectories(table: Table, dataset: Dataset): Promise<boolean> {
  const { heap } = table.context.workspace;
  const { partitioner } = dataset.manifest;
  if (partitioner.type !== 'value') return false;
  if (partitioner.dropKeys) return true;
  const program = { steps: () => [...textSteps(keyFields(partitioner), partitioner.exactKeys), ...KEY_ONLY] };
  for (const part of table.parts()) {
    if (await dataset.isIntact(part.entry as PartEntry)) continue;
    const test = keyTest(heap, part.values);
    try {
      for await (const block of scanTable({ table, program }, true, [part]))
        if (filterBlock(heap, block, test.matches).count < block.count) return false;
    } finally {
      test.free();
    }
  }
  return true;
}
