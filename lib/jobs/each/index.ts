import { listed, usage } from '../../errors.ts';
import { streamChunks } from '../../formats/chunks.ts';
import { preambleOf, type Schema } from '../../formats/schema.ts';
import { tapped } from '../../kernel/blocks.ts';
import { runJob } from '../../plan/run.ts';
import { wholeNumber } from '../../runtime/checks.ts';
import type { Stats } from '../../runtime/counters.ts';
import { libraryOption } from '../../runtime/options.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import { clamp, MB } from '../../sizes.ts';
import { coreCount, openFileLimit } from '../../system/machine.ts';
import type { Signature } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import { JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import { Reader } from '../../tables/read/reader.ts';
import type { Partition, Table } from '../../tables/read/table.ts';
import { asLines } from '../../tables/write/lines.ts';
import { fileOf, openSink } from '../../tables/write/open.ts';
import { type DatasetOptions, FORMAT_OPTIONS, OUTPUT_OPTIONS } from '../../tables/write/options.ts';
import { rowProgram, targetSchema } from '../../tables/write/target.ts';
import { Child } from './child.ts';
import { OrderedOutput } from './ordered-output.ts';

export interface EachOptions
  extends JobOptions,
    Pick<DatasetOptions, 'out' | 'to' | 'compress' | 'gzip' | 'escapeFormulas' | 'sync'> {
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
  outputs: OrderedOutput,
): Promise<void> {
  const { context } = table;
  const reader = new Reader({ table, program: rowProgram(options, schema, []) });
  for (let next = queue.next(); !next.done; next = queue.next()) {
    await context.workspace.yieldAndCheckAbort();
    const { index, values, parts } = next.value;
    const env = { RPART_PARTITION: String(index), RPART_KEY: values.length > 1 ? JSON.stringify(values) : (values[0] ?? '') };
    const label = `partition ${index}${values.length > 0 ? ` (${listed(values)})` : ''}`;
    const child = new Child(context.workspace, options.command, env, label);
    const rows = asLines(
      context.workspace.heap,
      tapped(reader.read(parts), ({ count }) => (context.counters.rowsOut += count)),
    );
    const [buffered] = await Promise.all([
      outputs.take(index, streamChunks(context.workspace, child.output())),
      child.feed(preambleOf(schema), rows),
    ]);
    await child.finish();
    await outputs.pass(index, buffered);
  }
}

export const eachJob: Signature = {
  name: 'each',
  options: {
    command: libraryOption(),
    out: { ...OUTPUT_OPTIONS.out, flag: '-o, --out <file>', help: 'one file for all the outputs (default: standard output)' },
    ...FORMAT_OPTIONS,
    ...JOB_OPTIONS,
  },
};

/**
 * Runs a command for each partition, with the header and the rows on its input, and writes the outputs in partition
 * order. The commands' standard error is the process's. One that fails stops the rest.
 */
export function each(options: EachOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  // The cores are for the commands.
  return runJob(eachJob, { ...options, threads: 1 }, inputs, async (context) => {
    if (!Array.isArray(options.command) || !options.command[0]) throw usage('each needs a command to run, after --');
    const lanes = clamp(mostLanes(context.workspace), 1, wholeNumber(options.threads, '--threads') ?? coreCount());
    const sink = await openSink(context.workspace, options);
    const table = await openTable(context, inputs);
    const schema = await targetSchema(options, table);
    const [queue, outputs] = [table.partitions(), new OrderedOutput(context.workspace, sink)];
    await Promise.all(
      Array.from({ length: lanes }, () =>
        runLane(table, options, schema, queue, outputs).catch((error) => context.workspace.stop(error)),
      ),
    );
    await context.workspace.yieldAndCheckAbort();
    await sink.finish();
    context.counters.filesWritten = Number(fileOf(options) !== undefined);
  });
}
