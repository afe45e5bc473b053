import { join } from 'node:path';
import type { Dataset } from '../../dataset/dataset.ts';
import { SUCCESS } from '../../dataset/names.ts';
import { usage } from '../../errors.ts';
import { runJob } from '../../plan/run.ts';
import type { Stats } from '../../runtime/counters.ts';
import { libraryOption, type OptionValues, switchOption } from '../../runtime/options.ts';
import { RESOURCE_OPTIONS, type ResourceOptions } from '../../runtime/runtime.ts';
import { statOf } from '../../system/files.ts';
import type { ReadContext, Signature } from '../../tables/read/context.ts';
import { checkNothingLost, datasetSource } from '../../tables/read/dataset-source.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { createTable, openDataset } from '../../tables/read/open.ts';
import { READ_OPTIONS } from '../../tables/read/options.ts';
import { ROW_OPTIONS } from '../../tables/read/row-options.ts';
import type { Table } from '../../tables/read/table.ts';
import { DatasetOutput } from '../../tables/write/dataset-output.ts';
import { type DropPlan, planDrop } from './fates.ts';
import { commitDrop } from './rewrite.ts';

const DROP_OPTIONS = {
  /** Drops the rows for which every one of these expressions is true. Where one is false or null, the row stays. */
  where: { ...ROW_OPTIONS.where, group: undefined, help: 'drop the rows for which it is true; may repeat' },
  missing: switchOption('--missing', 'forget the files that someone deleted'),
  /** Changes nothing and takes no lock. The result says what would go. */
  dryRun: switchOption('--dry-run', 'only report what would go'),
  null: READ_OPTIONS.null,
  decimal: READ_OPTIONS.decimal,
  maxRecord: READ_OPTIONS.maxRecord,
  strict: READ_OPTIONS.strict,
};

export interface DropOptions extends ResourceOptions, OptionValues<typeof DROP_OPTIONS> {
  /** A dataset, which is changed in place. */
  input: string;
}

/** `rowsIn` counts the rows that had to be read, and `rowsOut` those that were written anew. */
export interface DropStats extends Stats {
  rowsDropped: number;
  filesRemoved: number;
  /** Files that lost some of their rows, or all if their partition must still have a file. */
  filesRewritten: number;
}

export const dropJob: Signature = { name: 'drop', options: { input: libraryOption(), ...DROP_OPTIONS, ...RESOURCE_OPTIONS } };

function filtered(context: ReadContext, dataset: Dataset, where: readonly string[]): Promise<Table> {
  const own = { ...context, rowOptions: { where: where.length > 0 ? where : undefined } };
  return createTable(own, dataset.directory, [{ input: dataset.directory, sources: [datasetSource(own, dataset)] }]);
}

/** True where any of the tests is false or null. Each has been parsed alone, and the line break ends a comment in it. */
function negation(where: readonly string[]): string[] {
  return where.length > 0 ? [`not coalesce(${where.map((test) => `(${test}\n)`).join(' and ')}, false)`] : [];
}

async function dropFrom(
  context: ReadContext,
  found: Dataset,
  { where = [], missing = false, dryRun }: DropOptions,
): Promise<DropPlan> {
  const tests = [where].flat();
  const output = dryRun ? undefined : await DatasetOutput.open(context, found.directory, { mode: 'overwrite' }, undefined);
  // Taking the lock may have completed a dead writer's commit.
  const dataset = output?.writer.old ?? (await found.checkEntries());
  if (!missing) await checkNothingLost(context.workspace, dataset, dataset.entries());
  const plan = await planDrop(await filtered(context, dataset, tests), dataset, missing);
  const lacksMarker = missing && !statOf(join(dataset.directory, SUCCESS));
  if (output && (plan.filesRemoved + plan.filesRewritten > 0 || lacksMarker))
    await commitDrop(await filtered(context, dataset, negation(tests)), dataset, output, plan.fates);
  return plan;
}

/**
 * Removes rows from a dataset in one commit. A file with no match is not touched, and one whose directory's key settles
 * the test is not read.
 */
export async function drop(options: DropOptions): Promise<DropStats> {
  const inputs = inputsOf(options);
  let plan!: DropPlan;
  // A row that was set aside would be lost to the dataset, so a `rejects` in shared options must not apply.
  const own = typeof options === 'object' && options ? { ...options, rejects: undefined, maxRejects: undefined } : options;
  const stats = await runJob(dropJob, own, inputs, async (context) => {
    if (context.rowOptions.where === undefined && !options.missing) throw usage('say what to drop: --where EXPR or --missing');
    plan = await dropFrom(context, openDataset(context, inputs, 'drop'), options);
  });
  const { fates: _, ...counts } = plan;
  return { ...stats, ...counts };
}
