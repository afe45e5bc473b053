// The map and the reduce task. Each builds the driver's job plan again, and runs its share of the stages.

import { join } from 'node:path';
import { Dataset } from '../dataset/dataset.ts';
import { RpartError } from '../errors.ts';
import { type Chunks, fileChunks } from '../formats/chunks.ts';
import { planAggregate } from '../jobs/aggregate/index.ts';
import { planDistinct } from '../jobs/distinct.ts';
import type { Job } from '../jobs/job.ts';
import { type JoinOptions, planJoin } from '../jobs/join.ts';
import { type PartitionOptions, planPartition } from '../jobs/partition.ts';
import { planSort, type SortOptions } from '../jobs/sort.ts';
import { planSubtract } from '../jobs/subtract.ts';
import { type Block, type Blocks, endOf, nextRow, tapped } from '../kernel/blocks.ts';
import { type JobPlan, reduced, resultOf } from '../plan/job-plan.ts';
import { openTable } from '../tables/read/open.ts';
import { Reader, type TableScan } from '../tables/read/reader.ts';
import { ByteCounter, type Part } from '../tables/read/source.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { AttemptOutput } from './attempts.ts';
import { ParcelReader, parcelPackers } from './parcels.ts';
import { router } from './routing.ts';
import type { Piece, Split, TaskSpec } from './task-spec.ts';

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;
const ONE_SIDED = { partition: planPartition, sort: planSort, aggregate: planAggregate, distinct: planDistinct };
const TWO_SIDED = { join: planJoin, subtract: planSubtract };

function outputOf(job: Job, { options, output, exchange }: TaskSpec, attempt = ''): Output {
  const base = output.base === undefined ? undefined : Dataset.open(job, output.base);
  return new AttemptOutput(job, join(exchange, attempt), { ...output, options, base });
}

async function planOf(job: Job, output: Output, { command, inputs, options }: TaskSpec): Promise<JobPlan> {
  if (command !== 'join' && command !== 'subtract')
    return ONE_SIDED[command](output, await openTable(job, inputs), options as PartitionOptions & SortOptions);
  const [left, right] = [await openTable(job, inputs.slice(0, 1)), await openTable(job, inputs.slice(1))];
  return TWO_SIDED[command](output, left, right, options as JoinOptions);
}

async function* rangeChunks(job: Job, { path, start, end }: NonNullable<Piece['range']>): Chunks {
  let left = end - start;
  for await (const chunk of fileChunks(job, path, start)) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}

function* partsOf(table: Table, { pieces }: Split): Generator<Part> {
  let [index, taken] = [0, 0];
  for (const part of table.parts()) {
    for (; pieces[taken]?.part === index; taken++) {
      const { range } = pieces[taken] as Piece;
      // Lines are counted from the start of the range. The driver has reported all that needs their real numbers.
      const body = range && { chunks: rangeChunks(table.job, range), origin: { name: range.path, line: 1 }, blanks: 0 };
      yield body ? { ...part, open: async () => ({ ...body, byteCounter: new ByteCounter() }) } : part;
    }
    if (taken === pieces.length) return;
    index++;
  }
}

/** Reads as a pre-pass does, passing silently over the rows that the driver has rejected. */
async function* readSplit(side: TableScan, split: Split): AsyncGenerator<Block> {
  const reader = new Reader(side, true);
  const finaliseKeys: TableScan['finaliseKeys'] = (block, ordinal) => side.finaliseKeys?.(block, split.ordinal + ordinal);
  let rows = 0;
  try {
    yield* tapped(reader.read(partsOf(side.table, split), finaliseKeys), ({ count }) => (rows += count));
  } finally {
    reader.free();
  }
  if (rows !== split.rows)
    throw new RpartError('DATASET_CHANGED', `${side.table.name} has other rows than the driver found in it`);
}

/** Prints the parcels of one split. */
export async function mapTask(job: Job, spec: TaskSpec, index: number): Promise<void> {
  const plan = await planOf(job, outputOf(job, spec), spec);
  const split = spec.splits[index] as Split;
  const rows = readSplit(plan.scans[split.side] as TableScan, split);
  const reducerOf = router(job.heap, plan, spec, index);
  const packers = parcelPackers(job.heap, STANDARD_OUTPUT, spec.reducers, job.memory / 4);
  for await (const block of plan.combine?.(rows, (job.memory * 3) / 4) ?? rows) {
    for (let row = block.rows; row < endOf(block); row = nextRow(row)) packers[reducerOf(row)]?.add({ rows: row, count: 1 });
  }
  for (const packer of packers) packer.end();
}

/** Reduces the parcels on standard input into a folder of the attempt's name. */
export async function reduceTask(job: Job, spec: TaskSpec, attempt: string): Promise<void> {
  const output = outputOf(job, spec, attempt);
  const plan = await planOf(job, output, spec);
  const parcels = new ParcelReader(job.heap, STANDARD_INPUT);
  async function* rowsOf(side: number): AsyncGenerator<Block> {
    for (const block of parcels.blocks((split) => spec.splits[split]?.side === side)) {
      yield block;
      await job.yieldAndCheckAbort();
    }
  }
  const scans = plan.scans.map((_, side): Blocks => rowsOf(side));
  await output.write(resultOf(output, plan), (memory) => reduced(plan, scans, memory));
  if (parcels.split !== undefined) throw new Error('the recipe did not read its last side first');
}
