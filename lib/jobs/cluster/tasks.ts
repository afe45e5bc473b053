// The map and the reduce task. Each builds the driver's recipe again, and runs its share of the stages.
import { join } from 'node:path';
import { type Block, type Blocks, endOf, tapped } from '../../blocks.ts';
import { Dataset } from '../../dataset/dataset.ts';
import { RpartError } from '../../errors.ts';
import { type Chunks, fileChunks } from '../../formats/chunks.ts';
import { ROW_BYTES } from '../../kernel/layout.ts';
import { ParcelReader, parcelPackers } from '../../spark/parcels.ts';
import { aggregateRecipe } from '../aggregate.ts';
import { distinctRecipe } from '../distinct.ts';
import { openTable } from '../input/open.ts';
import { Reader, type Side } from '../input/reader.ts';
import { Meter, type Part } from '../input/source.ts';
import type { Table } from '../input/table.ts';
import type { Job } from '../job.ts';
import { type JoinOptions, joinRecipe } from '../join.ts';
import type { Output } from '../output/output.ts';
import { type PartitionOptions, partitionRecipe } from '../partition.ts';
import { type Recipe, reduced, resultOf } from '../recipe.ts';
import { type SortOptions, sortRecipe } from '../sort.ts';
import { subtractRecipe } from '../subtract.ts';
import { AttemptOutput } from './attempts.ts';
import { router } from './routing.ts';
import type { Piece, Split, Work } from './work.ts';

const STANDARD_INPUT = 0;
const STANDARD_OUTPUT = 1;
const ONE_SIDED = { partition: partitionRecipe, sort: sortRecipe, aggregate: aggregateRecipe, distinct: distinctRecipe };
const TWO_SIDED = { join: joinRecipe, subtract: subtractRecipe };

function outputOf(job: Job, { options, output, exchange }: Work, attempt = ''): Output {
  const base = output.base === undefined ? undefined : Dataset.open(job, output.base);
  return new AttemptOutput(job, join(exchange, attempt), { ...output, options, base });
}

async function recipeOf(job: Job, output: Output, { command, inputs, options }: Work): Promise<Recipe> {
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
      yield body ? { ...part, open: async () => ({ ...body, meter: new Meter() }) } : part;
    }
    if (taken === pieces.length) return;
    index++;
  }
}

/** Reads as a survey does, passing silently over the rows that the driver has rejected. */
async function* readSplit(side: Side, split: Split): AsyncGenerator<Block> {
  const reader = new Reader(side, true);
  const stamp: Side['stamp'] = (block, ordinal) => side.stamp?.(block, split.ordinal + ordinal);
  let rows = 0;
  try {
    yield* tapped(reader.read(partsOf(side.table, split), stamp), ({ count }) => (rows += count));
  } finally {
    reader.free();
  }
  if (rows !== split.rows)
    throw new RpartError('DATASET_CHANGED', `${side.table.name} has other rows than the driver found in it`);
}

/** Prints the parcels of one split. */
export async function mapTask(job: Job, work: Work, index: number): Promise<void> {
  const recipe = await recipeOf(job, outputOf(job, work), work);
  const split = work.splits[index] as Split;
  const rows = readSplit(recipe.sides[split.side] as Side, split);
  const reducerOf = router(job.heap, recipe, work, index);
  const packers = parcelPackers(job.heap, STANDARD_OUTPUT, work.reducers, job.memory / 4);
  for await (const block of recipe.combine?.(rows, (job.memory * 3) / 4) ?? rows) {
    for (let row = block.rows; row < endOf(block); row += ROW_BYTES) packers[reducerOf(row)]?.add({ rows: row, count: 1 });
  }
  for (const packer of packers) packer.end();
}

/** Reduces the parcels on standard input into a folder of the attempt's name. */
export async function reduceTask(job: Job, work: Work, attempt: string): Promise<void> {
  const output = outputOf(job, work, attempt);
  const recipe = await recipeOf(job, output, work);
  const parcels = new ParcelReader(job.heap, STANDARD_INPUT);
  async function* rowsOf(side: number): AsyncGenerator<Block> {
    for (const block of parcels.blocks((split) => work.splits[split]?.side === side)) {
      yield block;
      await job.breathe();
    }
  }
  const sides = recipe.sides.map((_, side): Blocks => rowsOf(side));
  await output.write(resultOf(output, recipe), (memory) => reduced(recipe, sides, memory));
  if (parcels.split !== undefined) throw new Error('the recipe did not read its last side first');
}
