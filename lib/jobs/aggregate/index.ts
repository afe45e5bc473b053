import { put } from '../../formats/scan/rewrite.ts';
import { CompiledProgram, type Step } from '../../formats/scan/row-program.ts';
import { type Dialect, isJson, type Schema, schemaOf, standardDialect, uniqueNames } from '../../formats/schema.ts';
import type { Block, Blocks } from '../../kernel/blocks.ts';
import {
  FLAG_IDENTITY,
  OP_COUNT,
  OP_DISTINCT,
  OP_EMIT,
  OP_FIRST,
  OP_KIND,
  OP_LAST,
  OP_MAX,
  OP_MEAN,
  OP_MIN,
  OP_SUM,
  OP_TEXT,
  OP_VALUE,
} from '../../kernel/opcodes.ts';
import type { Columns } from '../../keys/columns.ts';
import { identitySteps, type KeyRules, keyStep, orderStep } from '../../keys/steps.ts';
import { type JobPlan, keepsKeysTogether } from '../../plan/job-plan.ts';
import { areKeysExact, byHash } from '../../plan/partitioning.ts';
import { printGroups } from '../../shuffle/aggregate/final.ts';
import { sortBlocks } from '../../shuffle/sort/sorter.ts';
import { findFields, findOrder, inferColumns } from '../../tables/read/columns.ts';
import { openTable } from '../../tables/read/open.ts';
import type { Table } from '../../tables/read/table.ts';
import { openOutput } from '../../tables/write/open.ts';
import type { Output } from '../../tables/write/output.ts';
import { finishSchema, targetDialect } from '../../tables/write/target.ts';
import { chooseEngine } from '../engine.ts';
import { inputsOf, runJob } from '../job.ts';
import type { EngineOptions, InputOptions, JobOptions, OutputOptions, Stats } from '../options.ts';

const OPS = {
  count: OP_COUNT,
  sum: OP_SUM,
  mean: OP_MEAN,
  min: OP_MIN,
  max: OP_MAX,
  first: OP_FIRST,
  last: OP_LAST,
  distinct: OP_DISTINCT,
};
export type FunctionName = keyof typeof OPS;

/** The result has a column for each function, in the order in which they stand here. With none, it counts. */
export interface AggregateOptions extends JobOptions, InputOptions, OutputOptions, EngineOptions {
  /** Without it, all rows are one group. */
  by?: Columns;
  count?: boolean;
  sum?: Columns;
  mean?: Columns;
  /** A column may have a type, as in an ORDER. */
  min?: Columns;
  max?: Columns;
  first?: Columns;
  last?: Columns;
  /** Counts different values. */
  distinct?: Columns;
}

/** On the command line a function may come up again after another, which an object's keys cannot say. */
export interface AskedInOrder extends AggregateOptions {
  asked?: [FunctionName, Columns][];
}

function askedIn(options: AskedInOrder): [FunctionName, Columns][] {
  const given = Object.entries(options).filter(
    ([name, value]) => Object.hasOwn(OPS, name) && value !== undefined && value !== false,
  );
  const asked = options.asked ?? (given as [FunctionName, Columns][]);
  return asked.length > 0 ? asked : [['count', []]];
}

async function stepsFor(table: Table, name: FunctionName, columns: Columns, rules: KeyRules): Promise<Step[]> {
  const op = OPS[name];
  if (name === 'count') return [{ op }];
  if (name === 'min' || name === 'max') {
    return (await findOrder(table, columns, `--${name}`)).map((column) =>
      orderStep(op, { ...column, descending: false }, rules, FLAG_IDENTITY),
    );
  }
  const fields = await findFields(table, columns, `--${name}`);
  if (name !== 'sum' && name !== 'mean') return fields.map((field) => keyStep(op, field, rules));
  return (await inferColumns(table, fields, 'num')).map((column) => orderStep(op, column, rules));
}

/** Each of the result's function columns, by name. */
async function findMeasures(table: Table, options: AskedInOrder, rules: KeyRules): Promise<Map<string, Step>> {
  const measures = new Map<string, Step>();
  for (const [name, columns] of askedIn(options)) {
    for (const step of await stepsFor(table, name, columns, rules))
      measures.set(step.field === undefined ? name : `${step.field}_${name}`, step);
  }
  return measures;
}

/** The result is a new table, so it always has a header. */
function resultDialect(output: Output, table: Table): Dialect {
  const dialect = targetDialect(output, [table]);
  return dialect.format === 'lines'
    ? standardDialect('csv')
    : { ...dialect, header: !isJson(dialect), ragged: false, spaced: false };
}

/** The plan by which states are merged and printed. */
function groupProgram({ options }: Output, { job }: Table, { dialect, fields }: Schema, columns: Step[]): CompiledProgram {
  const steps = columns.map(({ op, flags }, index) => ({ ...put(undefined, fields[index] as string, flags), op }));
  const program = { steps: () => steps, target: dialect, escapeFormulas: options.escapeFormulas };
  return new CompiledProgram(job.heap, program, { dialect, fields: [], pathFields: [], keepBlank: true }, job.settings);
}

export async function planAggregate(output: Output, table: Table, options: AskedInOrder): Promise<JobPlan> {
  const { job } = table;
  const rules = { exact: areKeysExact(output, table), nulls: job.settings.nulls };
  const by = options.by === undefined ? [] : [...new Set(await findFields(table, options.by, '--by'))];
  const key = identitySteps(await inferColumns(table, by, 'any'), rules.exact);
  const measures = await findMeasures(table, options, rules);
  const schema = schemaOf(resultDialect(output, table), uniqueNames([...by, ...measures.keys()]));
  const { partitioner, steps: place, prefix } = byHash(output, key, by, rules.exact);

  // A JSON number that is a key comes out as a number.
  const keepsKinds = isJson(schema.dialect) && table.jsonSources.length > 0;
  const keyColumns = by.map((field) => ({ op: keepsKinds ? OP_KIND : OP_TEXT, field }));
  const state = [...(keepsKinds ? keyColumns : []), ...[...measures.values()].filter(({ op }) => op !== OP_DISTINCT)];
  const distinct = [...measures.values()].filter(({ op }) => op === OP_DISTINCT).map((step, argument) => ({ ...step, argument }));
  const steps = [...place, ...key, { op: OP_VALUE }, ...state, { op: OP_EMIT }, ...distinct];
  const groups = groupProgram(output, table, schema, [...keyColumns, ...measures.values()]);
  const combine = (rows: Blocks, memory: number): Blocks => sortBlocks(job, memory, rows, { combine: groups.address });
  const reduce = ([rows = []]: Blocks[], memory: number): AsyncIterable<Block> =>
    printGroups(job.heap, combine(rows, memory), groups, prefix.bytes, by.length === 0);
  return {
    scans: [{ table, program: { steps: () => steps } }],
    combine,
    reduce,
    result: { schema: finishSchema({ options }, schema), partitioner, sort: null, prefix, grouped: true },
    shuffles: true,
    groups: { columns: by.length },
    isCoPartitioned: ([old]) => old !== undefined && keepsKeysTogether(old, by, rules.exact),
    gather: (blocks, memory) => sortBlocks(job, memory, blocks),
  };
}

/** One row per key, in key order. Sums are exact. Groups are combined in memory, and spilled when it is full. */
export function aggregate(options: AggregateOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(options, inputs, async (job) => {
    const run = await chooseEngine(job, 'aggregate', inputs);
    const output = await openOutput(job, options);
    const table = await openTable(job, inputs);
    await run(output, await planAggregate(output, table, options));
  });
}
