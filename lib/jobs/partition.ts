import { recorded } from '../dataset/manifest.ts';
import { usage } from '../errors.ts';
import { isTyped } from '../formats/schema.ts';
import { identitySteps, type KeyRules, textSteps } from '../keys/steps.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../plan/engine.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { areKeysExact, byHash, type RowPartitioner, roundRobin } from '../plan/partitioning.ts';
import { byRange } from '../plan/ranges.ts';
import { planRepartition, withMarksOf } from '../plan/repartition.ts';
import { listOption, type OptionValues, switchOption } from '../runtime/options.ts';
import { findFields, findOrder, inferColumns } from '../tables/read/columns.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input, InputOptions } from '../tables/read/options.ts';
import { sampleColumns } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';
import { openDatasetOutput } from '../tables/write/open.ts';
import { outputOptionsWith } from '../tables/write/options.ts';
import type { Output } from '../tables/write/output.ts';
import { targetDialect } from '../tables/write/target.ts';

const PARTITION_OPTIONS = {
  /** Alone, makes a directory per value. With `partitions`, hashes the rows. Without it, they go round robin. */
  by: listOption('--by <cols>', 'the key; alone, it makes a directory per value'),
  /** With `by` and `partitions`: even ranges of keys. `by` may then be an ORDER. */
  range: switchOption('--range', 'with --by and -n: even ranges of keys, not hashes'),
  /** An ORDER for the rows within each partition. */
  sort: listOption('--sort <order>', 'sort each partition: col[:type][:desc],...'),
};

export interface PartitionOptions extends PlannedJobOptions, InputOptions, OptionValues<typeof PARTITION_OPTIONS> {
  /** The dataset. The default is `parts`. */
  out?: string;
}

function check({ by, partitions, range, hash, maxRows, maxSize, dropKeys }: PartitionOptions): void {
  const isKeyed = by !== undefined && partitions !== undefined;
  if ((by ?? partitions ?? maxRows ?? maxSize) === undefined)
    throw usage('say how to partition: --by COLS, -n N, --max-rows R or --max-size S');
  if (range && !isKeyed) throw usage('--range needs --by and -n');
  if (hash !== undefined && (!isKeyed || range)) throw usage('--hash needs --by and -n, and does not go with --range');
  if (dropKeys && (by === undefined || isKeyed)) throw usage('--drop-keys is for value directories, so it needs --by with no -n');
}

/** Rows that are added to coalesced parts are hashed as the first ones were, whether -n counts those parts or these. */
function bucketCount({ base }: Output, partitions: number): number {
  const old = base?.manifest.partitioner;
  return old?.type === 'coalesced' && old.starts.length === partitions ? old.buckets : partitions;
}

async function choosePartitioner(
  output: Output,
  table: Table,
  { by, partitions, hash, range, dropKeys }: PartitionOptions,
  rules: KeyRules,
): Promise<RowPartitioner> {
  if (by === undefined) return roundRobin(table.context.workspace.heap, partitions);
  if (range) return byRange(output, table, withMarksOf(output, await findOrder(table, by, '--by')), rules, partitions);
  const fields = await findFields(table, by, '--by');
  if (partitions !== undefined)
    return byHash({ partitions: bucketCount(output, partitions), hash }, textSteps(fields, rules.exact), fields, rules.exact);
  const columns = withMarksOf(output, await inferColumns(table, [...new Set(fields)], 'any'));
  return {
    partitioner: { type: 'value', by: columns.map(recorded), exactKeys: rules.exact, dropKeys: dropKeys === true },
    steps: identitySteps(columns, rules.exact),
    prefix: { bytes: 0, columns: columns.length },
  };
}

/** pandas and pyarrow refuse a key that is both in a Parquet file and in its directory. A nested member is not that key. */
async function mustDropKeys(output: Output, table: Table, { by, partitions, name }: PartitionOptions): Promise<boolean> {
  if (by === undefined || partitions !== undefined || !isTyped(targetDialect(output, [table]))) return false;
  const old = output.base?.manifest.partitioner;
  if (old?.type === 'value') return old.dropKeys;
  const columns = await sampleColumns(table);
  return (
    name === undefined && (await findFields(table, by, '--by')).every((field) => !field.includes('.') || columns.includes(field))
  );
}

async function planPartition(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: PartitionOptions,
): Promise<JobPlan> {
  const table = await openTable(context, inputs);
  const dropKeys = options.dropKeys === true || (await mustDropKeys(output, table, options));
  const rules = { exact: dropKeys || areKeysExact(output, table), nulls: table.context.settings.nulls };
  const by = options.sort === undefined ? undefined : withMarksOf(output, await findOrder(table, options.sort, '--sort'));
  return planRepartition(
    output,
    table,
    await choosePartitioner(output, table, { ...options, dropKeys }, rules),
    by && { by, rules },
  );
}

export const partitionJob: PlannedJob<PartitionOptions> = {
  name: 'partition',
  options: {
    ...PARTITION_OPTIONS,
    ...PLANNED_JOB_OPTIONS,
    ...outputOptionsWith({
      out: 'the directory (default: parts)',
      partitions: 'how many parts: hashed by --by, or else round robin',
    }),
  },
  inputsOf,
  check,
  openOutput: (runtime, options) => openDatasetOutput(runtime, { ...options, out: options.out ?? 'parts' }),
  plan: planPartition,
};
