// The map and the reduce task. Each builds the driver's job plan again, and runs its share of the stages.

import { join } from 'node:path';
import { RpartError } from '../errors.ts';
import { type Chunks, fileChunks } from '../formats/chunks.ts';
import { aggregateJob } from '../jobs/aggregate/index.ts';
import { distinctJob } from '../jobs/distinct.ts';
import { headJob } from '../jobs/head.ts';
import { joinJob } from '../jobs/join.ts';
import { partitionJob } from '../jobs/partition.ts';
import { sortJob } from '../jobs/sort.ts';
import { subtractJob } from '../jobs/subtract.ts';
import { type Block, type Blocks, endOf, nextRow, tapped } from '../kernel/blocks.ts';
import type { PlannedJob } from '../plan/engine.ts';
import { type JobPlan, reduced, resultOf } from '../plan/job-plan.ts';
import type { Workspace } from '../runtime/workspace.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { Reader, type TableScan } from '../tables/read/reader.ts';
import { ByteCounter, type Part } from '../tables/read/source.ts';
import type { Table } from '../tables/read/table.ts';
import type { Output } from '../tables/write/output.ts';
import { AttemptOutput } from './attempts.ts';
import { ParcelReader, parcelWriters } from './parcels.ts';
import { router } from './routing.ts';
import type { Split, SplitPiece, TaskSpec } from './task-spec.ts';

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;
const JOBS: readonly PlannedJob[] = [partitionJob, sortJob, aggregateJob, distinctJob, headJob, joinJob, subtractJob];

function planOf(context: ReadContext, output: Output, { command, inputs, options }: TaskSpec): Promise<JobPlan> {
  return (JOBS.find(({ name }) => name === command) as PlannedJob).plan(context, inputs, output, options);
}

async function* rangeChunks(workspace: Workspace, { path, start, end }: NonNullable<SplitPiece['range']>): Chunks {
  let left = end - start;
  for await (const chunk of fileChunks(workspace, path, start)) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}

function* partsOf(table: Table, { pieces }: Split): Generator<Part> {
  let [index, taken] = [0, 0];
  for (const part of table.parts()) {
    for (; pieces[taken]?.part === index; taken++) {
      const { range, share } = pieces[taken] as SplitPiece;
      const shared: Part = { ...part, open: (again, needs) => part.open(again, { ...needs, share }) };
      // Lines are counted from the start of the range. The driver has reported all that needs their real numbers.
      const body = range && {
        chunks: rangeChunks(table.context.workspace, range),
        origin: { name: range.path, line: 1, isExcerpt: true },
        blanks: 0,
      };
      yield body ? { ...part, open: async () => ({ ...body, byteCounter: new ByteCounter() }) } : shared;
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
export async function mapTask(context: ReadContext, spec: TaskSpec, index: number): Promise<void> {
  const { workspace } = context;
  const plan = await planOf(context, new AttemptOutput(workspace, spec.exchange, spec), spec);
  const split = spec.splits[index] as Split;
  const rows = readSplit(plan.scans[split.side] as TableScan, split);
  const reducerOf = router(workspace.heap, plan, spec, index);
  const writers = parcelWriters(workspace.heap, STANDARD_OUTPUT, spec.reducers, workspace.memory / 4);
  for await (const block of plan.combine?.(rows, (workspace.memory * 3) / 4) ?? rows) {
    for (let row = block.rows; row < endOf(block); row = nextRow(row)) writers[reducerOf(row)]?.add({ rows: row, count: 1 });
  }
  for (const writer of writers) writer.flush();
}

/** Reduces the parcels on standard input into a folder of the attempt's name. */
export async function reduceTask(context: ReadContext, spec: TaskSpec, attempt: string): Promise<void> {
  const { workspace } = context;
  const output = new AttemptOutput(workspace, join(spec.exchange, attempt), spec);
  const plan = await planOf(context, output, spec);
  const parcels = new ParcelReader(workspace.heap, STANDARD_INPUT);
  async function* rowsOf(side: number): AsyncGenerator<Block> {
    for (const block of parcels.blocks((split) => spec.splits[split]?.side === side)) {
      yield block;
      await workspace.yieldAndCheckAbort();
    }
  }
  const scans = plan.scans.map((_, side): Blocks => rowsOf(side));
  await output.write(resultOf(output, plan), (memory) => reduced(plan, scans, memory));
  if (parcels.split !== undefined) throw new Error('the recipe did not read its last side first');
}
