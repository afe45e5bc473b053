import { Dataset } from '../../dataset/dataset.ts';
import { printable, usage } from '../../errors.ts';
import { areKeysExact } from '../../plan/partitioning.ts';
import { runJob } from '../../plan/run.ts';
import type { Stats } from '../../runtime/counters.ts';
import { countOption, libraryOption, listOption, type OptionValues, switchOption } from '../../runtime/options.ts';
import { KB } from '../../sizes.ts';
import { statOf } from '../../system/files.ts';
import { findFields } from '../../tables/read/columns.ts';
import type { ReadContext, Signature } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import { type Input, type InputOptions, JOB_OPTIONS, type JobOptions } from '../../tables/read/options.ts';
import type { Table } from '../../tables/read/table.ts';
import { openSink } from '../../tables/write/open.ts';
import { OUTPUT_OPTIONS, type OutputOptions } from '../../tables/write/options.ts';
import type { ByteSink } from '../../tables/write/sinks.ts';
import { describeDataset, sizesOf, summaryOf } from './dataset.ts';
import { describeFile, inspectTable } from './file.ts';
import type { InspectFindings, PartitionSize } from './findings.ts';
import { hashTally, MOST_KEYS, type Tally, valueTally } from './tally.ts';

const INSPECT_OPTIONS = {
  /** Reads every row, and counts those that partitioning by these columns would give each partition. */
  by: listOption('--by <cols>', 'read all rows, and show the skew that this key would give'),
  partitions: countOption('-n, --partitions <n>', 'with --by: for this many hashed parts', 1, MOST_KEYS),
  hash: { ...OUTPUT_OPTIONS.hash, group: undefined },
  /** One JSON document, with every partition, in place of the text. */
  json: switchOption('--json', 'print one JSON document, with every partition'),
};

export interface InspectOptions extends JobOptions, InputOptions, OptionValues<typeof INSPECT_OPTIONS> {
  /** Where the findings are printed. Without it, `inspect` resolves to them. */
  out?: OutputOptions['out'];
}

export const inspectJob: Signature = { name: 'inspect', options: { out: libraryOption(), ...INSPECT_OPTIONS, ...JOB_OPTIONS } };

function* jsonLines(summary: object, partitions: Iterable<PartitionSize>): Generator<string> {
  let line = `${printable(JSON.stringify(summary)).slice(0, -1)},"partitions":[`;
  let separator = '';
  for (const size of partitions) {
    yield line + separator;
    [line, separator] = [printable(JSON.stringify(size)), ','];
  }
  yield* [line, ']}'];
}

async function printLines(sink: ByteSink, lines: Iterable<string>): Promise<void> {
  let text = '';
  for (const line of lines) {
    text += `${line}\n`;
    if (text.length < 64 * KB) continue;
    await sink.write(Buffer.from(text));
    text = '';
  }
  await sink.write(Buffer.from(text));
}

/** The dataset that is the only input, unless the options ask about its rows. */
function datasetOf({ workspace }: ReadContext, inputs: readonly Input[], options: InspectOptions): Dataset | undefined {
  const [input] = inputs;
  const { by, where, add, select, exclude } = options;
  if (inputs.length > 1 || typeof input !== 'string' || (by ?? where ?? add ?? select ?? exclude) !== undefined) return undefined;
  return input !== '-' && statOf(input)?.isDirectory() ? Dataset.open(workspace, input) : undefined;
}

async function tallyFor(table: Table, { by, partitions, hash }: InspectOptions): Promise<Tally | undefined> {
  if (by === undefined) return undefined;
  const [fields, exactKeys] = [await findFields(table, by, '--by'), areKeysExact({}, table)];
  return partitions === undefined ? valueTally([...new Set(fields)], exactKeys) : hashTally(fields, exactKeys, partitions, hash);
}

/** Prints the findings if there is an `out`, and else returns them. */
async function investigate(
  context: ReadContext,
  inputs: readonly Input[],
  options: InspectOptions,
): Promise<InspectFindings | undefined> {
  const { out, json, by, partitions, hash } = options;
  if (partitions !== undefined && by === undefined) throw usage('-n needs --by');
  if (hash !== undefined && partitions === undefined) throw usage('--hash needs --by and -n');
  const sink = out === undefined ? undefined : await openSink(context.workspace, options);
  const dataset = datasetOf(context, inputs, options);
  if (dataset) {
    if (!sink) return { ...summaryOf(dataset), partitions: [...sizesOf(dataset)] };
    await printLines(sink, json ? jsonLines(summaryOf(dataset), sizesOf(dataset)) : await describeDataset(dataset));
  } else {
    const table = await openTable(context, inputs);
    const { findings, fault } = await inspectTable(table, await tallyFor(table, options));
    if (sink)
      await printLines(
        sink,
        json ? [printable(JSON.stringify(findings))] : await describeFile(table.name, findings, sink.terminalWidth),
      );
    if (fault) throw fault;
    if (!sink) return findings;
  }
  await sink.finish();
  return undefined;
}

/**
 * Of a dataset: its rows, bytes and skew, from the manifest alone. Of other inputs: what was detected, and what a sample shows
 * of each column. It prints them to `out`, or resolves to them if there is none.
 */
export function inspect(options: InspectOptions & { out?: undefined }): Promise<InspectFindings & Stats>;
export function inspect(options: InspectOptions): Promise<Stats>;
export async function inspect(options: InspectOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  let findings: InspectFindings | undefined;
  const stats = await runJob(inspectJob, options, inputs, async (context) => {
    findings = await investigate(context, inputs, options);
  });
  return { ...stats, ...findings };
}
