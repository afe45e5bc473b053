// Merges any number of sorted runs, and sorted arenas after them, in a fixed amount of memory.
//
// Neighbouring sources are shared out among the threads, each of which reads and merges its own. The main thread then merges
// their few results. If the memory has no buffer for each run, some runs are first merged into longer ones.
import type { Block } from '../../kernel/blocks.ts';
import * as L from '../../kernel/layout/index.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, KB, MB } from '../../sizes.ts';
import { RowArena } from '../row-arena.ts';
import { largestOf, type Run } from '../run.ts';
import { SPILL_BUFFER, takeRun, writeRun } from '../spill-file.ts';
import { mergeBlocks, type RowOrder } from './merge.ts';
import { MergeTask, type SortedSource, TASK_BLOCK_BYTES, TASK_MEMORY } from './merge-task.ts';

const MAX_FAN_IN = 2048;
/** With less than this per run, a merge spends its time opening files. */
const LEAST_BUFFER = 16 * KB;
/** What a run takes besides its buffer: a handle, and a list of rows. */
const RUN_OVERHEAD = KB;
/** Fewer bytes are merged before a task has paid for itself. */
const WORTH_TASKS = 4 * MB;

/** The least memory in which these runs are merged in one pass. */
export function leastMergeMemory(runs: readonly Run[]): number {
  return runs.length > MAX_FAN_IN ? Infinity : runs.length * (largestOf(runs) + LEAST_BUFFER);
}

function taskCount({ threads }: Workspace, spareMemory: number, sources: readonly SortedSource[]): number {
  const largest = (source: SortedSource): number | undefined =>
    source instanceof RowArena ? source.get(L.ARENA_LARGEST) : source.largest;
  const bytes = sources.reduce((sum, source) => sum + (source instanceof RowArena ? source.usedBytes : source.size), 0);
  if (!threads.started || bytes < WORTH_TASKS) return 0;
  if (sources.some((source) => (largest(source) ?? Infinity) > TASK_BLOCK_BYTES)) return 0;
  return clamp(spareMemory / 2 / TASK_MEMORY, 0, Math.min(threads.count, sources.length));
}

function* mergeOnce(workspace: Workspace, memory: number, runs: Run[], arenas: RowArena[], order?: RowOrder): Generator<Block> {
  const sources = [...runs, ...arenas];
  const count = order ? 0 : taskCount(workspace, memory - leastMergeMemory(runs), sources);
  const bufferSize = clamp((memory - count * TASK_MEMORY) / runs.length - RUN_OVERHEAD, KB, SPILL_BUFFER);
  const startOf = (index: number): number => Math.round((index * sources.length) / count);
  const tasks: MergeTask[] = [];
  try {
    for (let index = 0; index < count; index++)
      tasks.push(new MergeTask(workspace, sources.slice(startOf(index), startOf(index + 1)), bufferSize));
    const inputs =
      count > 0
        ? tasks.map((task) => task.blocks())
        : [...runs.map((run) => takeRun(workspace, run, bufferSize)), ...arenas.map((arena) => arena.sortedRows())];
    yield* inputs.length > 1 ? mergeBlocks(workspace.heap, inputs, order) : (inputs[0] ?? []);
  } finally {
    for (const task of tasks) task.free();
  }
}

/** Merges neighbours, which keeps the order of ties, until one more pass will do. */
async function reduceRuns(workspace: Workspace, memory: number, runs: Run[], order?: RowOrder): Promise<void> {
  const fanIn = clamp(memory / (largestOf(runs) + LEAST_BUFFER), 2, MAX_FAN_IN);
  for (let first = 0; runs.length > fanIn; first++) {
    if (first + 1 >= runs.length) first = 0;
    const group = runs.slice(first, first + Math.min(fanIn, runs.length - fanIn + 1));
    runs.splice(first, group.length, await writeRun(workspace, mergeOnce(workspace, memory, group, [], order)));
  }
}

/**
 * Yields the rows in order, with ties going to the earlier source. The runs are removed as they are read. `runs` is kept up
 * to date meanwhile, so that its owner can remove what is left after a failure.
 */
export async function* mergeRuns(
  workspace: Workspace,
  memory: number,
  runs: Run[],
  arenas: RowArena[] = [],
  order?: RowOrder,
): AsyncGenerator<Block> {
  await reduceRuns(workspace, memory, runs, order);
  for (const block of mergeOnce(workspace, memory, runs, arenas, order)) {
    yield block;
    await workspace.yieldAndCheckAbort();
  }
}
