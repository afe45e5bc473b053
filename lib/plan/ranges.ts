// Placing rows by range.

import { KEY_ENCODING, type Partitioning, recorded } from '../dataset/manifest.ts';
import type { Step } from '../formats/scan/row-program.ts';
import { drain } from '../kernel/blocks.ts';
import { OP_ASIDE, OP_ORDER } from '../kernel/opcodes.ts';
import { type InferredColumn, type KeyRules, orderStep, PARTITION_GAP } from '../keys/steps.ts';
import { rangeAssigner, sortIntoRanges } from '../shuffle/sort/ranges.ts';
import { scanTable } from '../tables/read/reader.ts';
import { KEY_ONLY } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { NO_PREFIX, NUMBER_PREFIX, type RowPartitioner } from './partitioning.ts';

export function orderSteps(columns: readonly InferredColumn[], rules: KeyRules): Step[] {
  return columns.map((column) => orderStep(OP_ORDER, column, rules));
}

export function rangePartitioning(by: readonly InferredColumn[], { exact, nulls }: KeyRules, bounds: string[]): Partitioning {
  return { type: 'range', by: by.map(recorded), exactKeys: exact, nulls: [...nulls], keyEncoding: KEY_ENCODING, bounds };
}

/** Rows that are added to a dataset go by its bounds. Otherwise a first pass sorts the keys to find even ones. */
async function findBounds({ base }: Output, table: Table, steps: Step[], partitions: number): Promise<string[]> {
  const { workspace } = table.context;
  const old = base?.manifest.partitioner;
  if (old?.type === 'range' && old.bounds.length < partitions) return old.bounds;
  const bounds: string[] = [];
  const keys = scanTable({ table, program: { steps: () => [PARTITION_GAP, ...steps, ...KEY_ONLY] } }, true);
  if (partitions > 1) await drain(sortIntoRanges(workspace, workspace.memory, keys, partitions, bounds));
  return bounds;
}

export async function byRange(
  output: Output,
  table: Table,
  by: readonly InferredColumn[],
  rules: KeyRules,
  partitions = 1,
): Promise<RowPartitioner> {
  const steps = orderSteps(by, rules);
  const bounds = await table.context.findings.get('bounds', () => findBounds(output, table, steps, partitions));
  const partitioner = rangePartitioning(by, rules, bounds);
  if (bounds.length === 0) return { partitioner, steps: [], prefix: NO_PREFIX };
  return {
    partitioner,
    steps: [...steps, { op: OP_ASIDE }, PARTITION_GAP],
    finaliseKeys: rangeAssigner(table.context.workspace.heap, bounds),
    prefix: NUMBER_PREFIX,
  };
}
