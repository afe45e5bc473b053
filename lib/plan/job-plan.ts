// A job plan is a job reduced to its stages. The same one runs here over whole inputs, here part by part, or on Spark.

import { keyFields, type Partitioning } from '../dataset/manifest.ts';
import { sharedDecimal } from '../formats/schema.ts';
import type { Block, Blocks } from '../kernel/blocks.ts';
import type { Runtime } from '../runtime/runtime.ts';
import { Reader, scanTable, type TableScan } from '../tables/read/reader.ts';
import type { Part } from '../tables/read/source.ts';
import type { Output, Result } from '../tables/write/output.ts';
import { coPartitioned, isSamePartitioning } from './co-partitioning.ts';
import { dropInvalidProperties, isSingle } from './partitioning.ts';

export interface JobPlan {
  scans: TableScan[];
  /** Makes fewer rows of some neighbouring ones, for which `reduce` gives the same result. */
  combine?(rows: Blocks, memory: number): Blocks;
  /**
   * Turns the keyed rows of each side into the result's rows, reading the last side first. Within a partition
   * their keys ascend. Without it, the rows of the one side are the result. With `areWhole`, they are all the
   * rows of each table, which may then be scanned again.
   */
  reduce?(scans: Blocks[], memory: number, areWhole?: boolean): Blocks;
  result: Omit<Result, 'holdsRows'>;
  /** Whether rows must be brought together by key. */
  shuffles: boolean;
  /** Which rows `reduce` must see together: those with the same key but for its ordinal, or with the same first columns. */
  groups?: 'keyWithoutOrdinal' | { columns: number };
  /** Whether datasets partitioned in these ways, one for each side, already have them together. */
  isCoPartitioned?(partitioners: Partitioning[]): boolean;
  /** Puts the results of one partition after another into the order of the whole. */
  gather?(blocks: Blocks, memory: number): Blocks;
}

/** Whether rows with equal keys share a partition. Keys that are equal as written are equal when normalised too. */
export function keepsKeysTogether(partitioner: Partitioning, fields: readonly string[], exact: boolean): boolean {
  return (
    'by' in partitioner && (exact || !partitioner.exactKeys) && keyFields(partitioner).every((field) => fields.includes(field))
  );
}

export function resultOf(output: Output, { result, reduce, scans }: JobPlan): Result {
  const schema = { ...result.schema, decimal: sharedDecimal(scans.map(({ table }) => table.schema)) };
  return dropInvalidProperties(output, { ...result, schema, holdsRows: reduce !== undefined });
}

export function reduced({ reduce }: JobPlan, scans: Blocks[], memory: number, areWhole = false): Blocks {
  return reduce ? reduce(scans, memory, areWhole) : (scans[0] as Blocks);
}

async function* partByPart(plan: JobPlan, partitions: Iterable<Part[][]>, memory: number): AsyncGenerator<Block> {
  const readers = plan.scans.map((side) => new Reader(side));
  try {
    for (const parts of partitions)
      yield* reduced(
        plan,
        readers.map((reader, index) => reader.read(parts[index] ?? [])),
        memory,
      );
    for (const reader of readers) await reader.finish();
  } finally {
    for (const reader of readers) reader.free();
  }
}

export async function runPlan({ counters }: Runtime, output: Output, plan: JobPlan): Promise<void> {
  const { scans, gather } = plan;
  const result = resultOf(output, plan);
  const aligned = await coPartitioned(plan);
  if (!aligned) {
    counters.shuffles = Number(plan.shuffles);
    return output.write(result, (memory) =>
      reduced(
        plan,
        scans.map((side) => scanTable(side)),
        memory,
        true,
      ),
    );
  }
  const staysPut = isSamePartitioning(aligned.partitioner, plan.result.partitioner);
  counters.shuffles = Number(!staysPut && !isSingle(result));
  return output.write({ ...result, grouped: result.grouped || (staysPut && !gather) }, (memory) =>
    gather ? gather(partByPart(plan, aligned.partitions, memory / 2), memory / 2) : partByPart(plan, aligned.partitions, memory),
  );
}
