import { type Description, keyFields } from '../../dataset/manifest.ts';
import { MANIFEST } from '../../dataset/names.ts';
import type { PartFiles, StagedFile } from '../../dataset/part-files.ts';
import { RpartError, usage } from '../../errors.ts';
import type { Compression } from '../../formats/compression/compression.ts';
import { askedCompression, compressionOfName } from '../../formats/compression/index.ts';
import { isSameSyntax, isTyped } from '../../formats/schema.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import { PARTITION_GAP } from '../../keys/steps.ts';
import { dropInvalidProperties, NO_PREFIX, NUMBER_PREFIX, roundRobin } from '../../plan/partitioning.ts';
import { orderSteps } from '../../plan/ranges.ts';
import { runJob } from '../../plan/run.ts';
import type { Stats } from '../../runtime/counters.ts';
import { type OptionValues, sizeOption, switchOption } from '../../runtime/options.ts';
import { sortBlocks } from '../../shuffle/sort/sorter.ts';
import { parseSize } from '../../sizes.ts';
import { isSameFile, statOf } from '../../system/files.ts';
import type { Signature } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import { JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import { Reader } from '../../tables/read/reader.ts';
import type { Part } from '../../tables/read/source.ts';
import type { Table } from '../../tables/read/table.ts';
import type { DatasetOutput } from '../../tables/write/dataset-output.ts';
import { openDatasetOutput } from '../../tables/write/open.ts';
import { type OutputOptions, outputOptionsWith } from '../../tables/write/options.ts';
import { rowProgram, targetDialect, targetSchema } from '../../tables/write/target.ts';
import { type FileGroup, type Goal, planGroups, shuffledCount } from './file-groups.ts';
import { keptTemplate, type TrustedProperties, trustedProperties, withKeysDropped } from './properties.ts';

const COALESCE_OPTIONS = {
  /** Joins files up to this size, as stored. Give this or `partitions`, which counts within each value directory. */
  size: sizeOption('--size <size>', 'join files up to this size, in place of -n'),
  /** Shares the rows out evenly, which can also make more parts. */
  shuffle: switchOption('--shuffle', 'even out the rows, which can also make more parts'),
};

export interface CoalesceOptions extends JobOptions, OutputOptions, OptionValues<typeof COALESCE_OPTIONS> {
  /** A dataset, or a directory of files that another tool wrote. */
  input: string;
  /** The default is to replace the input. */
  out?: string;
}

interface CoalescePlan {
  old: TrustedProperties;
  result: Description;
  goal: Goal;
  shuffle: boolean;
  /** The key columns that are in the paths alone. */
  dropped: string[];
  /** Whether files that need no merge can be joined byte for byte. */
  copies: boolean;
  /** Whether the rows are converted, filtered or given other columns. */
  converts: boolean;
  groups(): Iterable<FileGroup>;
}

function goalOf({ partitions, size }: CoalesceOptions): Goal {
  if (partitions !== undefined && size === undefined) return { count: partitions };
  if (partitions === undefined && size !== undefined) return { size: parseSize(size, '--size') };
  throw usage('coalesce needs either -n N or --size S');
}

/** Joins files whose manifest can be relied on, without looking at their rows. */
async function copy(table: Table, files: PartFiles, { parts, key }: FileGroup): Promise<StagedFile> {
  const { context } = table;
  const file = files.open();
  let rows = 0;
  for (const part of parts) {
    const { chunks, byteCounter } = await part.open(false);
    for await (const chunk of chunks) {
      await files.write(file, [chunk]);
      context.counters.bytesRead += byteCounter.collect();
      await context.workspace.yieldAndCheckAbort();
    }
    rows += part.entry?.rows ?? 0;
    context.counters.rowsCopied += part.entry?.rows ?? 0;
    context.counters.filesRead++;
  }
  return files.finish(file, [], key, rows);
}

/** Neighbouring ranges of the sort's own columns are in order as they are. */
function needsMerge({ partitioner: old, sort }: TrustedProperties, { parts }: FileGroup): boolean {
  if (!sort) return false;
  const followsRanges = old.type === 'range' && JSON.stringify(old.by) === JSON.stringify(sort.by.slice(0, old.by.length));
  return !followsRanges && parts[0]?.entry?.partition !== parts.at(-1)?.entry?.partition;
}

async function planCoalesce(table: Table, output: DatasetOutput, options: CoalesceOptions): Promise<CoalescePlan> {
  const { shuffle = false, escapeFormulas, maxRows, maxSize } = options;
  const goal = goalOf(options);
  const old = await trustedProperties(table);
  const isParquet = isTyped(targetDialect(output, [table]));
  const { partitioner, groups } = planGroups(
    table,
    isParquet ? await withKeysDropped(table, old.partitioner) : old.partitioner,
    goal,
    shuffle,
  );
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  const schema = { ...(await targetSchema(output, table, dropped)), pageCompression: table.schema.pageCompression };
  const isSameFormat = isSameSyntax(table.schema.dialect, schema.dialect) && isTyped(table.schema.dialect) === isParquet;
  const keepsBytes = isSameFormat && !escapeFormulas && (maxRows ?? maxSize) === undefined;
  // The order of a value directory runs through its files, which dealing breaks.
  const sort = shuffle && partitioner.type === 'value' ? null : old.sort;
  const changesRows = Object.values(table.context.rowOptions).some((value) => value !== undefined && value !== false);
  const converts = !keepsBytes || changesRows;
  const copies = old.isIntact && !converts && !shuffle && !output.base;
  return {
    old,
    result: { schema, partitioner, sort, template: keptTemplate(table, partitioner, schema) },
    goal,
    shuffle,
    dropped,
    copies,
    converts,
    groups,
  };
}

/** Rows that lack some of the dataset's columns must be written anew. */
function hasNarrowFiles(parts: Iterable<Part>): boolean {
  for (const { entry } of parts) if (entry?.width !== undefined) return true;
  return false;
}

function joinsAny({ groups }: CoalescePlan): boolean {
  for (const { parts } of groups()) if (parts.length > 1) return true;
  return false;
}

/** Writes the files of one group after another. */
async function* stageGroups(
  table: Table,
  output: DatasetOutput,
  coalescing: CoalescePlan,
  files: PartFiles,
): AsyncGenerator<StagedFile> {
  const { context } = table;
  const { old, result, shuffle } = coalescing;
  const sortKey = old.sort ? orderSteps(old.sort.by, { exact: old.sort.exactKeys, nulls: old.sort.nulls }) : [];
  const rewrite = rowProgram(output, result.schema, [PARTITION_GAP, ...sortKey], coalescing.dropped);
  const reader = new Reader({ table, program: { ...rewrite, nulls: old.sort?.nulls } });
  for (const group of coalescing.groups()) {
    const merges = needsMerge(old, group);
    if (coalescing.copies && !merges && !hasNarrowFiles(group.parts)) {
      yield await copy(table, files, group);
      continue;
    }
    const partitions = shuffle ? shuffledCount(group.parts, coalescing.goal) : 1;
    const rows = (memory: number): Blocks => {
      const blocks = reader.read(group.parts, roundRobin(context.workspace.heap, partitions).finaliseKeys);
      return merges ? sortBlocks(context.workspace, memory, blocks) : blocks;
    };
    const rules = { prefix: partitions > 1 ? NUMBER_PREFIX : NO_PREFIX, grouped: merges || partitions === 1, holdsRows: merges };
    for await (const file of output.stage(files, rules, rows))
      yield shuffle && result.partitioner.type !== 'value' ? file : { ...file, key: group.key };
  }
  context.counters.hasEmptyInput = context.counters.rowsRead === 0 && !table.isPruned;
  await reader.checkFields();
  reader.noteUneven();
}

/** Whether the files are to be written otherwise than they are, which is work even where none are joined. */
function rewritesFiles(table: Table, output: DatasetOutput, options: CoalesceOptions, { converts }: CoalescePlan): boolean {
  const { pageCompression } = table.schema;
  const isSameCompression = pageCompression
    ? (askedCompression(options) ?? pageCompression) === pageCompression
    : output.compression === compressionOfParts(table);
  return converts || !isSameCompression || (options.name ?? options.type) !== undefined || hasNarrowFiles(table.parts());
}

async function coalesce(table: Table, output: DatasetOutput, options: CoalesceOptions, inPlace: boolean): Promise<void> {
  const coalescing = await planCoalesce(table, output, options);
  if (!coalescing.shuffle && !joinsAny(coalescing) && !rewritesFiles(table, output, options, coalescing)) {
    const isIdle = inPlace && coalescing.copies;
    const more = (coalescing.goal.count ?? 1) > 1 ? '; to make more, use --shuffle' : '';
    table.context.notices.notice(
      `${table.name} has no files to join, so ${isIdle ? 'nothing changes' : 'they stay apart'}${more}`,
    );
    if (isIdle) return;
  }
  table.context.counters.shuffles = Number(coalescing.shuffle);
  await output.commit(dropInvalidProperties(output, coalescing.result), async function* (files) {
    yield* stageGroups(table, output, coalescing, files);
    if (inPlace && table.expressions?.hasFilter && table.context.counters.rowsOut === 0 && !options.allowEmpty)
      throw new RpartError(
        'EMPTY_INPUT',
        `--where keeps no row, so ${table.name} would be emptied; if that is meant, use --allow-empty`,
      );
  });
}

function compressionOfParts({ sources }: Table): Compression | undefined {
  const [part] = sources[0]?.parts() ?? [];
  return compressionOfName(part?.entry?.path ?? part?.source.name ?? '');
}

export const coalesceJob: Signature = {
  name: 'coalesce',
  options: {
    ...COALESCE_OPTIONS,
    ...outputOptionsWith({ out: 'a directory (default: in place)', partitions: 'how many parts' }),
    ...JOB_OPTIONS,
  },
};

/**
 * Fewer, larger files: neighbours are joined as Spark joins them, within each value directory, and sorted parts stay
 * sorted. A dataset's bytes are copied unparsed where that is all it takes. Publishes all or nothing.
 */
export function coalesceParts(options: CoalesceOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(coalesceJob, options, inputs, async (context) => {
    const [input] = inputs;
    goalOf(options);
    if (inputs.length > 1 || typeof input !== 'string' || !statOf(input)?.isDirectory())
      throw usage('coalesce takes one directory');
    const { out = input } = options;
    const inPlace = isSameFile(input, out);
    const table = await openTable(context, inputs);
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
    const output = await openDatasetOutput(context, { ...options, out, mode }, compressionOfParts(table));
    table.sources[0]?.dataset?.assertCurrent();
    await coalesce(table, output, options, inPlace);
  });
}
