import type { Columns } from '../keys/columns.ts';
import { identitySteps, type KeyRules, textSteps } from '../keys/steps.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../plan/engine.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { LEFT_ORDINAL, numberedScan } from '../plan/ordinals.ts';
import { areKeysExact, NO_PREFIX } from '../plan/partitioning.ts';
import { orderSteps } from '../plan/ranges.ts';
import { countOption, libraryOption, listOption, type OptionValues } from '../runtime/options.ts';
import { distinctBlocks } from '../shuffle/distinct/index.ts';
import { topBlocks, topCandidates } from '../shuffle/top.ts';
import { findFields, findOrder, inferColumns } from '../tables/read/columns.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { openTable } from '../tables/read/open.ts';
import type { Input, InputOptions } from '../tables/read/options.ts';
import type { Table } from '../tables/read/table.ts';
import { openOutput } from '../tables/write/open.ts';
import type { Output } from '../tables/write/output.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';

const DEFAULT_ROWS = 10;

const ROWS_OPTION = countOption('-n, --rows <n>', `how many rows, or rows of each key (default: ${DEFAULT_ROWS})`, 0);

const HEAD_OPTIONS = {
  /** How many rows, or with `by`, how many of each key. The default is 10. */
  rows: ROWS_OPTION,
  /** The same as `rows`. */
  n: { ...libraryOption<number>({ isLocal: false }), check: ROWS_OPTION.check },
  by: listOption('--by <cols>', 'the key (default: all rows are one group)'),
  /** An ORDER. The result then has the top rows, by key and then in this order. Without it, they are in input order. */
  sort: listOption('--sort <order>', 'take the top rows in this order: col[:type][:desc],...'),
};

export interface HeadOptions
  extends Omit<PlannedJobOptions, 'partitions' | 'hash'>,
    InputOptions,
    OptionValues<typeof HEAD_OPTIONS> {}

/** Whether the job only reads the top of its input, so that more threads or machines have nothing to do. */
export function stopsEarly({ by, sort, n, rows = n }: HeadOptions): boolean {
  return (by ?? sort) === undefined || rows === 0;
}

/** The plan for a result of one partition that has the table's own rows, but for how the rows are chosen. */
async function planResult(output: Output, table: Table): Promise<JobPlan['result']> {
  return {
    schema: await targetSchema(output, table),
    partitioner: { type: 'none' },
    sort: null,
    prefix: NO_PREFIX,
    grouped: true,
  };
}

async function planFirst(output: Output, table: Table, limit: number): Promise<JobPlan> {
  table.limit = limit;
  const result = await planResult(output, table);
  return { scans: [{ table, program: rowProgram(output, result.schema, []) }], result, shuffles: false };
}

async function planFirstOfKeys(output: Output, table: Table, by: string[], { exact }: KeyRules, limit: number): Promise<JobPlan> {
  const { workspace } = table.context;
  const result = await planResult(output, table);
  return {
    scans: [numberedScan(table, rowProgram(output, result.schema, [...textSteps(by, exact), LEFT_ORDINAL]))],
    reduce: ([rows = []], memory) => distinctBlocks(workspace, memory, rows, { keep: { first: limit }, prefix: 0 }),
    result,
    shuffles: true,
    groups: 'keyWithoutOrdinal',
  };
}

async function planTop(
  output: Output,
  table: Table,
  by: string[],
  sort: Columns,
  rules: KeyRules,
  limit: number,
): Promise<JobPlan> {
  const { workspace } = table.context;
  const key = [
    ...identitySteps(await inferColumns(table, by, 'any'), rules.exact),
    ...orderSteps(await findOrder(table, sort, '--sort'), rules),
  ];
  const result = await planResult(output, table);
  const top = { limit, columns: by.length };
  return {
    scans: [{ table, program: rowProgram(output, result.schema, key) }],
    combine: (rows, memory) => topCandidates(workspace, memory, rows, top),
    reduce: ([rows = []], memory) => topBlocks(workspace, memory, rows, top),
    result,
    shuffles: true,
    groups: { columns: by.length },
  };
}

async function planHead(context: ReadContext, inputs: readonly Input[], output: Output, options: HeadOptions): Promise<JobPlan> {
  const { sort } = options;
  const n = options.rows ?? options.n ?? DEFAULT_ROWS;
  const table = await openTable(context, inputs, stopsEarly(options));
  const by = options.by === undefined ? [] : [...new Set(await findFields(table, options.by, '--by'))];
  const rules = { exact: areKeysExact(output, table), nulls: context.settings.nulls };
  if (stopsEarly(options)) return planFirst(output, table, n);
  return sort === undefined ? planFirstOfKeys(output, table, by, rules, n) : planTop(output, table, by, sort, rules, n);
}

const { partitions: _partitions, hash: _hash, ...SHARED_OPTIONS } = PLANNED_JOB_OPTIONS;

export const headJob: PlannedJob<HeadOptions> = {
  name: 'head',
  options: { ...HEAD_OPTIONS, ...SHARED_OPTIONS },
  inputsOf,
  openOutput: (runtime, options) => openOutput(runtime, { ...options, partitions: undefined }),
  plan: planHead,
};
