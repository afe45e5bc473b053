import { usage } from '../../errors.ts';
import { streamChunks } from '../../formats/chunks.ts';
import { preambleOf, type Schema } from '../../formats/schema.ts';
import { tapped } from '../../kernel/blocks.ts';
import { describeLayout } from '../../plan/input-layout.ts';
import { runJob } from '../../plan/run.ts';
import { wholeNumber } from '../../runtime/checks.ts';
import type { Stats } from '../../runtime/counters.ts';
import { choiceOption, libraryOption, type OptionValues, switchOption, textOption } from '../../runtime/options.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, MB } from '../../sizes.ts';
import { coreCount, openFileLimit } from '../../system/machine.ts';
import type { ReadContext, Signature } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import { JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import { Reader } from '../../tables/read/reader.ts';
import type { Partition, Table } from '../../tables/read/table.ts';
import { asLines } from '../../tables/write/lines.ts';
import { fileOf, openDatasetOutput, openSink } from '../../tables/write/open.ts';
import { type DatasetOptions, FORMAT_OPTIONS, OUTPUT_OPTIONS } from '../../tables/write/options.ts';
import { rowProgram, targetSchema } from '../../tables/write/target.ts';
import { Child } from './child.ts';
import { type Collector, labelOf } from './collector.ts';
import { DatasetCollector } from './dataset-collector.ts';
import { OneHeaderSink } from './one-header.ts';
import { OrderedOutput } from './ordered-output.ts';

const EACH_OPTIONS = {
  /** A new dataset, in place of `out`. It keeps the input's key if every row still has the key of its partition. */
  into: textOption<string>('--into <dir>', 'make each output that partition of a new dataset'),
  /** With `into`: whether a dataset that is there is refused or replaced. */
  mode: choiceOption('--mode <mode>', ['error', 'overwrite'], 'with --into: error (default) or overwrite'),
  /** Each output must be empty or start with the same header. */
  oneHeader: switchOption('--one-header', 'print the outputs under one header'),
};

export interface EachOptions
  extends JobOptions,
    OptionValues<typeof EACH_OPTIONS>,
    Pick<DatasetOptions, 'out' | 'to' | 'compress' | 'gzip' | 'escapeFormulas' | 'sync' | 'allowEmpty'> {
  /** A dataset, or a directory of files that another tool wrote. */
  input: string;
  /** The program and its arguments. No shell is involved. */
  command: readonly string[];
  /** How many commands run at once. The default is the number of cores. */
  threads?: number;
}

/** The buffers that feeding one command takes. */
const LANE_MEMORY = 4 * MB;
/** What those buffers reserve in the heap, most of which is never touched. */
const LANE_ADDRESSES = 16 * MB;
/** For the garbage of reading outputs, and of compressing them. */
const GARBAGE = 32 * MB;
/** Its two pipes and the part that is being read. */
const LANE_FILES = 3;
/** What Node, the job and the start of a command keep open besides. */
const OTHER_FILES = 36;

function mostLanes({ memory, heap }: Workspace): number {
  return Math.min(
    (memory - GARBAGE) / LANE_MEMORY,
    (heap.capacity - memory) / LANE_ADDRESSES,
    (openFileLimit() - OTHER_FILES) / LANE_FILES,
  );
}

async function runLane(
  table: Table,
  options: EachOptions,
  schema: Schema,
  queue: Iterator<Partition>,
  outputs: Collector,
): Promise<void> {
  const { context } = table;
  const reader = new Reader({ table, program: rowProgram(options, schema, []) });
  for (let next = queue.next(); !next.done; next = queue.next()) {
    await context.workspace.yieldAndCheckAbort();
    const partition = next.value;
    const { index, values, parts } = partition;
    const env = { RPART_PARTITION: String(index), RPART_KEY: values.length > 1 ? JSON.stringify(values) : (values[0] ?? '') };
    const child = new Child(context.workspace, options.command, env, labelOf(partition));
    const rows = asLines(
      context.workspace.heap,
      tapped(reader.read(parts), ({ count }) => (context.counters.rowsOut += count)),
    );
    await Promise.all([
      outputs.take(partition, streamChunks(context.workspace, child.output())),
      child.feed(preambleOf(schema), rows),
    ]);
    await child.finish();
    await outputs.accept(partition);
  }
}

/** Opens the output before any input is read. What it returns makes the collector, once the commands' input is known. */
async function openCollector(
  context: ReadContext,
  options: EachOptions,
): Promise<(table: Table, given: Schema) => Promise<Collector>> {
  const { into, out, oneHeader, mode, compress, gzip, sync, allowEmpty } = options;
  if (into === undefined) {
    if (mode !== undefined) throw usage('--mode is for a dataset, so it needs --into DIR');
    const sink = await openSink(context.workspace, options);
    context.counters.filesWritten = Number(fileOf(options) !== undefined);
    return async (_, given) =>
      new OrderedOutput(context.workspace, oneHeader ? new OneHeaderSink(sink, preambleOf(given)) : sink);
  }
  if (oneHeader || out !== undefined)
    throw usage(`--into writes a dataset, so it does not go with ${oneHeader ? '--one-header' : '-o'}`);
  const output = await openDatasetOutput(context, { out: into, mode, compress, gzip, sync, allowEmpty });
  return async (table, given) => new DatasetCollector(context, output, given, (await describeLayout(table)).partitioner);
}

export const eachJob: Signature = {
  name: 'each',
  options: {
    command: libraryOption(),
    ...EACH_OPTIONS,
    out: { ...OUTPUT_OPTIONS.out, flag: '-o, --out <file>', help: 'one file for all the outputs (default: standard output)' },
    ...FORMAT_OPTIONS,
    allowEmpty: OUTPUT_OPTIONS.allowEmpty,
    ...JOB_OPTIONS,
  },
};

/**
 * Runs a command for each partition, with the header and the rows on its input, and writes the outputs in partition
 * order, or into a dataset. The commands' standard error is the process's. One that fails stops the rest.
 */
export function each(options: EachOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  // The cores are for the commands.
  return runJob(eachJob, { ...options, threads: 1, out: options?.into ?? options?.out }, inputs, async (context) => {
    if (!Array.isArray(options.command) || !options.command[0]) throw usage('each needs a command to run, after --');
    const lanes = clamp(mostLanes(context.workspace), 1, wholeNumber(options.threads, '--threads') ?? coreCount());
    const collectorFor = await openCollector(context, options);
    const table = await openTable(context, inputs);
    const schema = await targetSchema(options, table);
    const outputs = await collectorFor(table, schema);
    const queue = table.partitions();
    await Promise.all(
      Array.from({ length: lanes }, () =>
        runLane(table, options, schema, queue, outputs).catch((error) => context.workspace.stop(error)),
      ),
    );
    await context.workspace.yieldAndCheckAbort();
    await outputs.finish();
  });
}
