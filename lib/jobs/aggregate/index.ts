import { put } from '../../formats/scan/rewrite.ts';
import { CompiledProgram, type Step } from '../../formats/scan/row-program.ts';
import { type Dialect, isSelfDescribing, type Schema, schemaOf, standardDialect, uniqueNames } from '../../formats/schema.ts';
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
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../../plan/engine.ts';
import { type JobPlan, keepsKeysTogether } from '../../plan/job-plan.ts';
import { areKeysExact, byHash } from '../../plan/partitioning.ts';
import { libraryOption, listOption, type OptionValues, switchOption } from '../../runtime/options.ts';
import { printGroups } from '../../shuffle/aggregate/final.ts';
import { sortBlocks } from '../../shuffle/sort/sorter.ts';
import { findFields, findOrder, inferColumns } from '../../tables/read/columns.ts';
import type { ReadContext } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import type { Input, InputOptions } from '../../tables/read/options.ts';
import type { Table } from '../../tables/read/table.ts';
import type { Output } from '../../tables/write/output.ts';
import { finishSchema, targetDialect } from '../../tables/write/target.ts';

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

const AGGREGATE_OPTIONS = {
  /** Without it, all rows are one group. */
  by: listOption('--by <cols>', 'the key (default: all rows are one group)'),
  count: switchOption('--count', 'the number of rows (the default)'),
  sum: listOption('--sum <cols>', 'the exact sum'),
  mean: listOption('--mean <cols>', 'the mean'),
  /** A column may have a type, as in an ORDER. */
  min: listOption('--min <cols>', 'the least value; a column may have a type, as in sort'),
  max: listOption('--max <cols>', 'the greatest value'),
  first: listOption('--first <cols>', 'the first value that is not empty'),
  last: listOption('--last <cols>', 'the last value that is not empty'),
  /** Counts different values. */
  distinct: listOption('--distinct <cols>', 'the number of different values'),
};

export const FUNCTION_NAMES = Object.keys(OPS) as FunctionName[];

/** The result has a column for each function, in the order of this object's members. With none, it counts. */
export interface AggregateOptions extends PlannedJobOptions, InputOptions, OptionValues<typeof AGGREGATE_OPTIONS> {}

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
    : { ...dialect, header: !isSelfDescribing(dialect), ragged: false, spaced: false };
}

/** The plan by which states are merged and printed. */
function groupProgram(
  { escapeFormulas }: Output,
  context: ReadContext,
  { dialect, fields }: Schema,
  columns: Step[],
): CompiledProgram {
  const steps = columns.map(({ op, flags }, index) => ({ ...put(undefined, fields[index] as string, flags), op }));
  const program = { steps: () => steps, target: dialect, escapeFormulas };
  return new CompiledProgram(
    context.workspace.heap,
    program,
    { dialect, fields: [], pathFields: [], keepBlank: true },
    context.settings,
  );
}

async function planAggregate(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: AskedInOrder,
): Promise<JobPlan> {
  const table = await openTable(context, inputs);
  const rules = { exact: areKeysExact(output, table), nulls: context.settings.nulls };
  const by = options.by === undefined ? [] : [...new Set(await findFields(table, options.by, '--by'))];
  const key = identitySteps(await inferColumns(table, by, 'any'), rules.exact);
  const measures = await findMeasures(table, options, rules);
  const schema = schemaOf(resultDialect(output, table), uniqueNames([...by, ...measures.keys()]));
  const { partitioner, steps: place, prefix } = byHash(options, key, by, rules.exact);

  // A JSON number that is a key comes out as a number.
  const keepsKinds = isSelfDescribing(schema.dialect) && table.jsonSources.length > 0;
  const keyColumns = by.map((field) => ({ op: keepsKinds ? OP_KIND : OP_TEXT, field }));
  const state = [...(keepsKinds ? keyColumns : []), ...[...measures.values()].filter(({ op }) => op !== OP_DISTINCT)];
  const distinct = [...measures.values()].filter(({ op }) => op === OP_DISTINCT).map((step, argument) => ({ ...step, argument }));
  const steps = [...place, ...key, { op: OP_VALUE }, ...state, { op: OP_EMIT }, ...distinct];
  const groups = groupProgram(output, context, schema, [...keyColumns, ...measures.values()]);
  const combine = (rows: Blocks, memory: number): Blocks =>
    sortBlocks(context.workspace, memory, rows, { combine: groups.address });
  const reduce = ([rows = []]: Blocks[], memory: number): AsyncIterable<Block> =>
    printGroups(context.workspace.heap, combine(rows, memory), groups, prefix.bytes, by.length === 0);
  return {
    scans: [{ table, program: { steps: () => steps } }],
    combine,
    reduce,
    result: {
      schema: finishSchema({ escapeFormulas: output.escapeFormulas }, schema),
      partitioner,
      sort: null,
      prefix,
      grouped: true,
    },
    shuffles: true,
    groups: { columns: by.length },
    isCoPartitioned: ([old]) => old !== undefined && keepsKeysTogether(old, by, rules.exact),
    gather: (blocks, memory) => sortBlocks(context.workspace, memory, blocks),
  };
}

export const aggregateJob: PlannedJob<AggregateOptions> = {
  name: 'aggregate',
  options: { ...AGGREGATE_OPTIONS, asked: libraryOption({ isLocal: false }), ...PLANNED_JOB_OPTIONS },
  inputsOf,
  plan: planAggregate,
};
