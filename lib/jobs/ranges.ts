// Placing rows by range.
import { drain } from '../blocks.ts';
import { KEY_ENCODING, type Partitioning, recorded } from '../dataset/manifest.ts';
import type { Step } from '../formats/plan.ts';
import * as L from '../kernel/layout.ts';
import { type KeyRules, orderStep, PARTITION_GAP, type SettledColumn } from '../keys/steps.ts';
import { rangePlacer, sortIntoRanges } from '../shuffle/ranges.ts';
import { readSide } from './input/reader.ts';
import type { Table } from './input/table.ts';
import { KEY_ONLY } from './input/top.ts';
import type { Output } from './output/output.ts';
import { NO_PREFIX, NUMBER_PREFIX, type Placing } from './placing.ts';

export function orderSteps(columns: readonly SettledColumn[], rules: KeyRules): Step[] {
  return columns.map((column) => orderStep(L.OP_ORDER, column, rules));
}

export function rangePartitioning(by: readonly SettledColumn[], { exact, nulls }: KeyRules, bounds: string[]): Partitioning {
  return { type: 'range', by: by.map(recorded), exactKeys: exact, nulls: [...nulls], keyEncoding: KEY_ENCODING, bounds };
}

/** Rows that are added to a dataset go by its bounds. Otherwise a first pass sorts the keys to find even ones. */
async function findBounds({ options, base }: Output, table: Table, steps: Step[]): Promise<string[]> {
  const { job } = table;
  const { partitions = 1 } = options;
  const old = base?.manifest.partitioner;
  if (old?.type === 'range' && old.bounds.length < partitions) return old.bounds;
  const bounds: string[] = [];
  const keys = readSide({ table, plan: { steps: () => [PARTITION_GAP, ...steps, ...KEY_ONLY] } }, true);
  if (partitions > 1) await drain(sortIntoRanges(job, job.memory, keys, partitions, bounds));
  return bounds;
}

export async function ranged(output: Output, table: Table, by: readonly SettledColumn[], rules: KeyRules): Promise<Placing> {
  const steps = orderSteps(by, rules);
  const bounds = await table.job.finding('bounds', () => findBounds(output, table, steps));
  const partitioner = rangePartitioning(by, rules, bounds);
  if (bounds.length === 0) return { partitioner, steps: [], prefix: NO_PREFIX };
  return {
    partitioner,
    steps: [...steps, { op: L.OP_ASIDE }, PARTITION_GAP],
    stamp: rangePlacer(table.job.heap, bounds),
    prefix: NUMBER_PREFIX,
  };
}
