import { recorded } from '../dataset/manifest.ts';
import { usage } from '../errors.ts';
import type { Columns } from '../keys/columns.ts';
import { identitySteps, type KeyRules, textSteps } from '../keys/steps.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { areKeysExact, byHash, type RowPartitioner, roundRobin } from '../plan/partitioning.ts';
import { byRange } from '../plan/ranges.ts';
import { planRepartition, withMarksOf } from '../plan/repartition.ts';
import { findFields, findOrder, inferColumns } from '../tables/read/columns.ts';
import { openTable } from '../tables/read/open.ts';
import type { Table } from '../tables/read/table.ts';
import { openDatasetOutput } from '../tables/write/open.ts';
import type { Output } from '../tables/write/output.ts';
import { chooseEngine } from './engine.ts';
import { inputsOf, runJob } from './job.ts';
import type { EngineOptions, InputOptions, JobOptions, OutputOptions, Stats } from './options.ts';

export interface PartitionOptions extends JobOptions, InputOptions, OutputOptions, EngineOptions {
  /** The dataset. The default is `parts`. */
  out?: string;
  /** Alone, makes a directory per value. With `partitions`, hashes the rows. Without it, they are dealt round. */
  by?: Columns;
  /** With `by` and `partitions`: even ranges of keys. `by` may then be an ORDER. */
  range?: boolean;
  /** An ORDER for the rows within each partition. */
  sort?: Columns;
}

function check({ by, partitions, range, hash, maxRows, maxSize, dropKeys }: PartitionOptions): void {
  const isKeyed = by !== undefined && partitions !== undefined;
  if ((by ?? partitions ?? maxRows ?? maxSize) === undefined)
    throw usage('say how to partition: --by COLS, -n N, --max-rows R or --max-size S');
  if (range && !isKeyed) throw usage('--range needs --by and -n');
  if (hash !== undefined && (!isKeyed || range)) throw usage('--hash needs --by and -n, and does not go with --range');
  if (dropKeys && (by === undefined || isKeyed)) throw usage('--drop-keys is for value directories, so it needs --by with no -n');
}

async function place(
  output: Output,
  table: Table,
  { by, partitions, range, dropKeys }: PartitionOptions,
  rules: KeyRules,
): Promise<RowPartitioner> {
  if (by === undefined) return roundRobin(table.job.heap, partitions);
  if (range) return byRange(output, table, withMarksOf(output, await findOrder(table, by, '--by')), rules);
  const fields = await findFields(table, by, '--by');
  if (partitions !== undefined) return byHash(output, textSteps(fields, rules.exact), fields, rules.exact);
  const columns = withMarksOf(output, await inferColumns(table, [...new Set(fields)], 'any'));
  return {
    partitioner: { type: 'value', by: columns.map(recorded), exactKeys: rules.exact, dropKeys: dropKeys === true },
    steps: identitySteps(columns, rules.exact),
    prefix: { bytes: 0, columns: columns.length },
  };
}

export async function planPartition(output: Output, table: Table, options: PartitionOptions): Promise<JobPlan> {
  const rules = { exact: areKeysExact(output, table), nulls: table.job.settings.nulls };
  const by = options.sort === undefined ? undefined : withMarksOf(output, await findOrder(table, options.sort, '--sort'));
  return planRepartition(output, table, await place(output, table, options, rules), by && { by, rules });
}

/** Writes the rows to a dataset, in input order within each partition unless `sort` is given. Publishes all or nothing. */
export function partition(options: PartitionOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    check(options);
    const run = await chooseEngine(job, 'partition', inputs);
    const output = await openDatasetOutput(job, { ...options, out: options.out ?? 'parts' });
    const table = await openTable(job, inputs);
    await run(output, await planPartition(output, table, options));
  });
}
