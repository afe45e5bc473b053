import type { Blocks } from '../blocks.ts';
import { keyFields, type Partitioning, type SortOrder } from '../dataset/manifest.ts';
import { MANIFEST } from '../dataset/names.ts';
import type { PartFiles, StagedFile } from '../dataset/part-files.ts';
import { counted, RpartError, usage } from '../errors.ts';
import { isSameSyntax } from '../formats/shape.ts';
import { PARTITION_GAP } from '../keys/steps.ts';
import { sortBlocks } from '../shuffle/sorter.ts';
import { parseSize, type Size } from '../sizes.ts';
import { isSameFile, statOf } from '../system/files.ts';
import { isTrusted } from './input/dataset-source.ts';
import { openTable } from './input/open.ts';
import { Reader } from './input/reader.ts';
import type { Table } from './input/table.ts';
import { inputsOf, runJob } from './job.ts';
import { dealCount, describe, type Goal, type Group, planGroups } from './neighbours.ts';
import type { JobOptions, OutputOptions, Stats } from './options.ts';
import type { DatasetOutput } from './output/dataset-output.ts';
import { openDatasetOutput } from './output/open.ts';
import { rowPlan, targetShape } from './output/target.ts';
import { dealt, NO_PREFIX, NUMBER_PREFIX, truthful } from './placing.ts';
import { orderSteps } from './ranges.ts';

export interface CoalesceOptions extends JobOptions, OutputOptions {
  /** A dataset, or a directory of files that another tool wrote. */
  input: string;
  /** The default is to replace the input. */
  out?: string;
  /** Joins files up to this size, as stored. Give this or `partitions`, which counts within each value directory. */
  size?: Size;
  /** Deals the rows evenly, which can also make more parts. */
  shuffle?: boolean;
}

function goalOf({ partitions, size }: CoalesceOptions): Goal {
  if (partitions !== undefined && size === undefined) return { count: partitions };
  if (partitions === undefined && size !== undefined) return { size: parseSize(size, '--size') };
  throw usage('coalesce needs either -n N or --size S');
}

/** Joins files whose manifest can be relied on, without looking at their rows. */
async function copy(table: Table, files: PartFiles, { parts, key }: Group): Promise<StagedFile> {
  const { job } = table;
  const file = files.open();
  let rows = 0;
  for (const part of parts) {
    const { chunks, meter } = await part.open(false);
    for await (const chunk of chunks) {
      await files.write(file, [chunk]);
      job.tally.bytesRead += meter.collect();
      await job.breathe();
    }
    rows += part.entry?.rows ?? 0;
    job.tally.filesRead++;
  }
  job.tally.rowsCopied += rows;
  return files.finish(file, [], key, rows);
}

/** Neighbouring ranges of the sort's own columns are in order as they are. */
function needsMerge(old: Partitioning, sort: SortOrder, { parts }: Group): boolean {
  const followsRanges = old.type === 'range' && JSON.stringify(old.by) === JSON.stringify(sort.by.slice(0, old.by.length));
  return !followsRanges && parts[0]?.entry?.partition !== parts.at(-1)?.entry?.partition;
}

async function coalesce(table: Table, output: DatasetOutput, options: CoalesceOptions, inPlace: boolean): Promise<void> {
  const { job } = table;
  const { shuffle = false, escapeFormulas, maxRows, maxSize } = options;
  const goal = goalOf(options);
  const { dataset, shape: oldShape } = table.sources[0] ?? {};
  const trusted = dataset !== undefined && (await isTrusted(dataset));
  const old = await describe(table);
  // A new manifest must not vouch for rows that someone has changed.
  const { partitioner, groups } = planGroups(table, dataset && !trusted ? { type: 'none' } : old.partitioner, goal, shuffle);
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  const shape = await targetShape(output, table, dropped);
  const order = trusted ? old.sort : null;
  const isCopy =
    trusted &&
    oldShape !== undefined &&
    isSameSyntax(oldShape.dialect, shape.dialect) &&
    !output.base &&
    !escapeFormulas &&
    (maxRows ?? maxSize) === undefined;

  let count = 0;
  let joins = false;
  for (const { parts } of groups()) [count, joins] = [count + 1, joins || parts.length > 1];
  if (!shuffle && !joins) {
    const more = goal.count === undefined ? '' : '; to make more, use --shuffle';
    job.notice(`${table.name} has ${counted(count, 'file')} and none to join, so nothing changes${more}`);
    if (inPlace && isCopy && output.options.gzip === isGzipped(table)) return;
  }

  const sortKey = order ? orderSteps(order.by, { exact: order.exactKeys, nulls: order.nulls }) : [];
  const reader = new Reader({
    table,
    plan: { ...rowPlan(output, shape, [PARTITION_GAP, ...sortKey], dropped), nulls: order?.nulls },
  });
  async function* stage(files: PartFiles): AsyncGenerator<StagedFile> {
    for (const group of groups()) {
      const merges = order !== null && needsMerge(old.partitioner, order, group);
      if (isCopy && !shuffle && !merges) {
        yield await copy(table, files, group);
        continue;
      }
      const partitions = shuffle ? dealCount(group.parts, goal) : 1;
      const rows = (memory: number): Blocks => {
        const blocks = reader.read(group.parts, dealt(job.heap, partitions).stamp);
        return merges ? sortBlocks(job, memory, blocks) : blocks;
      };
      const rules = {
        prefix: partitions > 1 ? NUMBER_PREFIX : NO_PREFIX,
        grouped: merges || partitions === 1,
        holdsRows: merges,
      };
      for await (const file of output.stage(files, rules, rows))
        yield shuffle && partitioner.type !== 'value' ? file : { ...file, key: group.key };
    }
    job.hasEmptyInput = job.rowsRead === 0;
    reader.noteUneven();
  }
  job.tally.shuffles = Number(shuffle);
  // The order of a value directory runs through its files, which dealing breaks.
  const sort = shuffle && partitioner.type === 'value' ? null : order;
  await output.commit(truthful(output, { shape, partitioner, sort }), stage);
}

function isGzipped({ sources }: Table): boolean {
  const [part] = sources[0]?.parts() ?? [];
  return /\.gz$/i.test(part?.entry?.path ?? part?.source.name ?? '');
}

/**
 * Fewer, larger files: neighbours are joined as Spark joins them, within each value directory, and sorted parts stay
 * sorted. A dataset's bytes are copied unparsed where that is all it takes. Publishes all or nothing.
 */
export function coalesceParts(options: CoalesceOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    const [input] = inputs;
    goalOf(options);
    if (inputs.length > 1 || typeof input !== 'string' || !statOf(input)?.isDirectory())
      throw usage('coalesce takes one directory');
    const { out = input } = options;
    const inPlace = isSameFile(statOf(input), statOf(out));
    const table = await openTable(job, inputs);
    if (inPlace && !table.sources[0]?.dataset) {
      throw new RpartError(
        'OUTPUT_EXISTS',
        `${input} has no ${MANIFEST}, and rpart deletes only files that it wrote; name a new directory with -o`,
      );
    }
    if (options.dropKeys) throw usage('coalesce keeps the keys where they are; to drop them, use partition --drop-keys');
    if (inPlace && (options.mode ?? 'overwrite') !== 'overwrite')
      throw usage(`--mode ${options.mode} does not go with coalescing in place`);
    const mode = inPlace ? 'overwrite' : options.mode;
    const output = await openDatasetOutput(job, { ...options, out, mode, gzip: options.gzip ?? isGzipped(table) });
    table.sources[0]?.dataset?.assertCurrent();
    await coalesce(table, output, options, inPlace);
  });
}
