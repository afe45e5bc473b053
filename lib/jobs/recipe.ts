// A recipe is a job reduced to its stages. The same one runs here over whole inputs, here part by part, or on Spark.
import type { Block, Blocks } from '../blocks.ts';
import { keyFields, type Partitioning } from '../dataset/manifest.ts';
import { alignedPartitions, isSamePartitioning } from './aligned.ts';
import { Reader, readSide, type Side } from './input/reader.ts';
import type { Part } from './input/source.ts';
import type { Job } from './job.ts';
import type { Output, Result } from './output/output.ts';
import { isSingle, truthful } from './placing.ts';

export interface Recipe {
  sides: Side[];
  /** Makes fewer rows of some neighbouring ones, for which `reduce` gives the same result. */
  combine?(rows: Blocks, memory: number): Blocks;
  /**
   * Turns the keyed rows of each side into the result's rows, reading the last side first. Within a partition
   * their keys ascend. Without it, the rows of the one side are the result.
   */
  reduce?(sides: Blocks[], memory: number): Blocks;
  result: Omit<Result, 'holdsRows'>;
  /** Whether rows must be brought together by key. */
  shuffles: boolean;
  /** Which rows `reduce` must see together: those with the same key but for its tail, or with the same first columns. */
  groups?: 'tailed' | { columns: number };
  /** Whether datasets partitioned in these ways, one for each side, already have them together. */
  isTogether?(partitioners: Partitioning[]): boolean;
  /** Puts the results of one partition after another into the order of the whole. */
  gather?(blocks: Blocks, memory: number): Blocks;
}

/** Whether rows with equal keys share a partition. Keys that are equal as written are equal when tidied too. */
export function keepsTogether(partitioner: Partitioning, fields: readonly string[], exact: boolean): boolean {
  return (
    'by' in partitioner && (exact || !partitioner.exactKeys) && keyFields(partitioner).every((field) => fields.includes(field))
  );
}

export function resultOf(output: Output, { result, reduce }: Recipe): Result {
  return truthful(output, { ...result, holdsRows: reduce !== undefined });
}

export function reduced({ reduce }: Recipe, sides: Blocks[], memory: number): Blocks {
  return reduce ? reduce(sides, memory) : (sides[0] as Blocks);
}

async function* partByPart(recipe: Recipe, partitions: Iterable<Part[][]>, memory: number): AsyncGenerator<Block> {
  const readers = recipe.sides.map((side) => new Reader(side));
  try {
    for (const parts of partitions)
      yield* reduced(
        recipe,
        readers.map((reader, index) => reader.read(parts[index] ?? [])),
        memory,
      );
    for (const reader of readers) await reader.finish();
  } finally {
    for (const reader of readers) reader.free();
  }
}

export async function runRecipe(job: Job, output: Output, recipe: Recipe): Promise<void> {
  const { sides, gather } = recipe;
  const result = resultOf(output, recipe);
  const aligned = await alignedPartitions(recipe);
  if (!aligned) {
    job.tally.shuffles = Number(recipe.shuffles);
    return output.write(result, (memory) =>
      reduced(
        recipe,
        sides.map((side) => readSide(side)),
        memory,
      ),
    );
  }
  const staysPut = isSamePartitioning(aligned.partitioner, recipe.result.partitioner);
  job.tally.shuffles = Number(!staysPut && !isSingle(result));
  return output.write({ ...result, grouped: result.grouped || (staysPut && !gather) }, (memory) =>
    gather
      ? gather(partByPart(recipe, aligned.partitions, memory / 2), memory / 2)
      : partByPart(recipe, aligned.partitions, memory),
  );
}
