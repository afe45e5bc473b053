// `aggregate`: one row per key. Scans aggregate partially, a hash table combines their rows, and a sort brings each group together.

import { CompiledProgram } from '../../formats/scan/compiled-program.ts';
import { put } from '../../formats/scan/rewrite.ts';
import type { Step } from '../../formats/scan/row-program.ts';
import {
  type Dialect,
  hasKinds,
  isSelfDescribing,
  isTyped,
  type Schema,
  schemaOf,
  standardDialect,
  uniqueNames,
} from '../../formats/schema.ts';
import type { Blocks } from '../../kernel/blocks.ts';
import * as K from '../../kernel/opcodes.ts';
import type { Columns } from '../../keys/columns.ts';
import { identitySteps, type KeyRules } from '../../keys/steps.ts';
import { PLANNED_JOB_OPTIONS, type PlannedJob, type PlannedJobOptions } from '../../plan/engine.ts';
import { type JobPlan, keepsKeysTogether } from '../../plan/job-plan.ts';
import { areKeysExact, byHash } from '../../plan/partitioning.ts';
import { withProjection } from '../../plan/projection.ts';
import { libraryOption, listOption, type OptionValues } from '../../runtime/options.ts';
import { describeAggregation } from '../../shuffle/aggregate/aggregation.ts';
import { combineBlocks } from '../../shuffle/aggregate/combine.ts';
import { finishGroups } from '../../shuffle/aggregate/final.ts';
import { sortBlocks } from '../../shuffle/sort/sorter.ts';
import { findFields, inferColumns } from '../../tables/read/columns.ts';
import type { ReadContext } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openTable } from '../../tables/read/open.ts';
import type { Input, InputOptions } from '../../tables/read/options.ts';
import type { Table } from '../../tables/read/table.ts';
import { withOrigins } from '../../tables/write/column-origins.ts';
import type { Output } from '../../tables/write/output.ts';
import { finishSchema, targetDialect } from '../../tables/write/target.ts';
import { FUNCTION_OPTIONS, FUNCTIONS, type FunctionName, type Measure } from './functions.ts';
import { groupSteps } from './steps.ts';

const AGGREGATE_OPTIONS = {
  /** Without it, all rows are one group. */
  by: listOption('--by <cols>', 'the key (default: all rows are one group)'),
  ...FUNCTION_OPTIONS,
};

/** The result has a column for each function, in the order of this object's members. With none, it counts. */
export interface AggregateOptions extends PlannedJobOptions, InputOptions, OptionValues<typeof AGGREGATE_OPTIONS> {}

/** On the command line a function may come up again after another, which an object's keys cannot say. */
export interface AskedInOrder extends AggregateOptions {
  asked?: [FunctionName, Columns][];
}

function askedIn(options: AskedInOrder): [FunctionName, Columns][] {
  const given = Object.entries(options).filter(
    ([name, value]) => Object.hasOwn(FUNCTIONS, name) && value !== undefined && value !== false,
  );
  const asked = options.asked ?? (given as [FunctionName, Columns][]);
  return asked.length > 0 ? asked : [['count', []]];
}

/** A function that is asked for twice gives one column, unless it reads its cells in two ways. */
async function findMeasures(table: Table, options: AskedInOrder, rules: KeyRules): Promise<Measure[]> {
  const measures = new Map<string, Measure>();
  for (const [name, columns] of askedIn(options)) {
    for (const measure of await FUNCTIONS[name].measures({ table, rules, name, columns }))
      measures.set(`${measure.variant ?? ''}:${measure.name}`, measure);
  }
  return [...measures.values()];
}

/** The result is a new table, so it always has a header. */
function resultDialect(output: Output, table: Table): Dialect {
  const dialect = targetDialect(output, [table]);
  return dialect.format === 'lines'
    ? standardDialect('csv')
    : { ...dialect, header: !isSelfDescribing(dialect), ragged: false, spaced: false };
}

/** The results that are one of the input's own values, and so keep its type. */
const PICKING_OPS = [K.OP_KEY, K.OP_JSON_KEY, K.OP_MIN, K.OP_MAX, K.OP_FIRST, K.OP_LAST];

function resultSchema(table: Table, dialect: Dialect, columns: Measure[]): Schema {
  const names = uniqueNames(columns.map(({ name }) => name));
  return withOrigins(schemaOf(dialect, names), (name) => {
    const { op, field } = (columns[names.indexOf(name)] as Measure).step;
    return field !== undefined && PICKING_OPS.includes(op) ? [table, field] : undefined;
  });
}

/** The program that prints a group. */
function compilePrinter({ escapeFormulas }: Output, context: ReadContext, schema: Schema, columns: Measure[]): CompiledProgram {
  const { dialect, fields } = schema;
  const steps = columns.map(({ step }, index): Step => ({ ...put(undefined, fields[index] as string, step.flags), op: step.op }));
  const program = { steps: () => steps, target: dialect, escapeFormulas, quotesStrings: isTyped(dialect) };
  const layout = { dialect, fields: [], pathFields: [], keepBlank: true };
  return new CompiledProgram(context.workspace.heap, program, layout, context.settings);
}

async function planAggregate(
  context: ReadContext,
  inputs: readonly Input[],
  output: Output,
  options: AskedInOrder,
): Promise<JobPlan> {
  const { workspace } = context;
  const table = await openTable(context, inputs);
  const rules = { exact: areKeysExact(output, table), nulls: context.settings.nulls };
  const by = options.by === undefined ? [] : [...new Set(await findFields(table, options.by, '--by'))];
  const key = identitySteps(await inferColumns(table, by, 'any'), rules.exact);
  const dialect = resultDialect(output, table);
  const readsKinds = table.sources.some(({ schema }) => hasKinds(schema.dialect));
  const keyColumns = by.map((field): Measure => {
    const keepsKind = hasKinds(dialect) && (readsKinds || table.isComputed(field));
    return { name: field, step: { op: keepsKind ? K.OP_JSON_KEY : K.OP_KEY, field } };
  });
  const columns = [...keyColumns, ...(await findMeasures(table, options, rules))];
  const schema = resultSchema(table, dialect, columns);
  const { partitioner, steps: partitionSteps, prefix } = byHash(options, key, by, rules.exact);

  const group = groupSteps(columns);
  const printer = compilePrinter(output, context, schema, columns);
  const groupKey = { prefixBytes: prefix.bytes, columns: by.length };
  const aggregation = describeAggregation(workspace.heap, printer, group.functions, groupKey);
  // Spark's tasks check that they scan as many rows as the driver did, so those are combined only after the scan.
  const combiner = options.engine === 'spark' ? undefined : aggregation.address;
  const steps = [...partitionSteps, ...key, { op: K.OP_GROUP, argument: combiner }, ...group.steps];
  const combine = (rows: Blocks, memory: number): Blocks => combineBlocks(workspace, memory, rows, aggregation);
  return withProjection(context, output, {
    // The scan writes no rows, but its target decides how a computed number is spelled.
    scans: [{ table, program: { steps: () => steps, target: dialect } }],
    combine,
    reduce: ([rows = []], memory) => finishGroups(workspace, combine(rows, memory), aggregation),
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
    gather: (blocks, memory) => sortBlocks(workspace, memory, blocks),
  });
}

export const aggregateJob: PlannedJob<AggregateOptions> = {
  name: 'aggregate',
  options: { ...AGGREGATE_OPTIONS, asked: libraryOption({ isLocal: false }), ...PLANNED_JOB_OPTIONS },
  inputsOf,
  plan: planAggregate,
};
