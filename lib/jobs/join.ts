import { usage } from '../errors.ts';
import { emitRow, put, putPath, withRuns } from '../formats/scan/rewrite.ts';
import type { Layout, RowProgram, Step } from '../formats/scan/row-program.ts';
import { type Dialect, isSameSyntax, isSelfDescribing, type Schema, standardDialect } from '../formats/schema.ts';
import {
  FLAG_BEFORE_FRAGMENT,
  FLAG_FRAGMENT,
  OP_CLOSE,
  OP_EMIT,
  OP_LITERAL,
  OP_MARK,
  OP_OPEN,
  OP_VALUE,
} from '../kernel/opcodes.ts';
import type { Columns } from '../keys/columns.ts';
import { textSteps } from '../keys/steps.ts';
import type { PlannedJob } from '../plan/engine.ts';
import type { JobPlan } from '../plan/job-plan.ts';
import { joinColumns } from '../plan/join-columns.ts';
import { LateClashes, rightColumnNames } from '../plan/join-names.ts';
import { joinSide } from '../plan/join-sides.ts';
import { arePaired, findKeys, type KeyPair } from '../plan/key-pair.ts';
import { LEFT_ORDINAL, numberedScan, RIGHT_ORDINAL } from '../plan/ordinals.ts';
import { areKeysExact, byHash, isSingle } from '../plan/partitioning.ts';
import { withSchema } from '../plan/projection.ts';
import { planSemiJoin } from '../plan/semi-join.ts';
import { checkTwoInputs, openTwoTables, TWO_INPUT_OPTIONS, type TwoInputOptions, twoInputsOf } from '../plan/two-inputs.ts';
import { choiceOption, listOption, type OptionValues } from '../runtime/options.ts';
import { joinBlocks, unmatchedRightsLast } from '../shuffle/join/hash-join.ts';
import type { ReadContext } from '../tables/read/context.ts';
import { listMembers } from '../tables/read/members.ts';
import type { Input } from '../tables/read/options.ts';
import { sampleMembers } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';
import { type ColumnOrigin, withOrigins } from '../tables/write/column-origins.ts';
import type { Output } from '../tables/write/output.ts';
import { targetDialect, wholeSchema } from '../tables/write/target.ts';

const JOIN_OPTIONS = {
  on: listOption('--on <cols>', 'the key'),
  how: choiceOption('--how <kind>', ['inner', 'left', 'right', 'full', 'semi'], 'inner (default), left, right, full or semi'),
};

export interface JoinOptions extends TwoInputOptions, OptionValues<typeof JOIN_OPTIONS> {
  on: Columns;
}

function isPipedJson({ sources, jsonSources }: Table): boolean {
  return sources.length === 1 && jsonSources.some(({ access }) => access === 'once');
}

function resultDialect(output: Output, left: Table, right: Table, widens: boolean): Dialect {
  const dialect = targetDialect(output, [left, right]);
  return dialect.format === 'lines' && widens ? standardDialect('csv', false) : { ...dialect, ragged: false };
}

/** Makes the value that a join takes: the right's other cells, and if it may go unmatched, a left row with just the key. */
function rightSteps(
  layout: Layout,
  others: Map<string, string>,
  leftSchema: Schema,
  keys: KeyPair,
  mayBeUnmatched: boolean,
): Step[] {
  const fields = isSelfDescribing(leftSchema.dialect) ? [...new Set(keys.left)] : leftSchema.fields;
  const unmatchedRow = (): Step[] => [
    { op: OP_OPEN, flags: FLAG_BEFORE_FRAGMENT },
    ...fields.map((field) => putPath(keys.right[keys.left.indexOf(field)], field)),
    { op: OP_CLOSE },
  ];
  return [
    { op: OP_VALUE },
    { op: OP_LITERAL, argument: '\0\0\0\0' },
    { op: OP_OPEN, flags: FLAG_FRAGMENT },
    ...withRuns(
      layout,
      { target: leftSchema },
      [...others].map(([field, name]) => put(field, name)),
    ),
    { op: OP_MARK },
    ...(mayBeUnmatched ? unmatchedRow() : []),
    { op: OP_EMIT },
  ];
}

async function planJoin(context: ReadContext, inputs: readonly Input[], output: Output, options: JoinOptions): Promise<JobPlan> {
  const [left, right] = await openTwoTables(context, inputs, options);
  const { how = 'inner', escapeFormulas } = options;
  const keys = await findKeys(left, right, options.on, options.rightOn);
  if (how === 'semi') return planSemiJoin(output, options, { left, right, keys, keeps: 'matched' });
  if (left.filled.length === 0) for (const field of keys.left) left.addColumn(field);
  // JSON rows pass through whatever their members, so a pipe is not worth a copy on disk just to list those.
  const isSampled = isPipedJson(left) && isSelfDescribing(targetDialect(output, [left, right]));
  if (isSampled) for (const member of await sampleMembers(left)) left.addColumn(member);
  else await listMembers(left);
  await listMembers(right);
  const names = rightColumnNames(left.schema.fields, right.schema.fields, keys.right);
  const dialect = resultDialect(output, left, right, names.size > 0);
  const { leftSchema, dropped, others, schema, wanted } = joinColumns(
    context,
    await wholeSchema(left, dialect),
    names,
    isSampled ? left : undefined,
  );

  const exact = areKeysExact(output, left, right);
  const keyOf = (fields: string[]): Step[] => [
    ...byHash(options, textSteps(fields, exact), fields, exact).steps,
    ...textSteps(fields, exact),
  ];
  const { partitioner, prefix } = byHash(options, textSteps(keys.left, exact), keys.left, exact);
  const rules = {
    pairs: true,
    matchedLeft: false,
    unmatchedLeft: how === 'left' || how === 'full',
    unmatchedRight: how === 'right' || how === 'full',
    emptyMatches: false,
    json: isSelfDescribing(dialect),
    filler: dialect.delimiter.repeat(others.size),
    prefix: prefix.bytes,
  };
  const programOf = (steps: RowProgram['steps']): RowProgram => ({
    steps,
    target: dialect,
    escapeFormulas,
    refusesLongRows: true,
  });
  const clashes = isSampled && others.size > 0 ? new LateClashes(left, [...others.values()]) : undefined;
  const leftProgram = programOf((layout) => [
    ...(clashes?.steps ?? []),
    ...keyOf(keys.left),
    LEFT_ORDINAL,
    ...emitRow(layout, { target: leftSchema, dropped, escapeFormulas, even: true }),
  ]);
  const rightProgram = programOf((layout) => [
    ...keyOf(keys.right),
    RIGHT_ORDINAL,
    ...rightSteps(layout, others, leftSchema, keys, rules.unmatchedRight),
  ]);
  const scans = [numberedScan(left, leftProgram), numberedScan(right, rightProgram)] as const;
  // A right side is known not to fit only if its rows keep their size on the way in.
  const keepsRight = others.size === names.size && isSameSyntax(right.schema.dialect, dialect);
  const plan: JobPlan = {
    scans: [...scans],
    reduce([leftRows = [], rightRows = []], memory, areWhole) {
      const leftSide = joinSide(scans[0], clashes?.marked(leftRows) ?? leftRows, areWhole);
      const rightSide = { ...joinSide(scans[1], rightRows, areWhole), ...(keepsRight ? {} : { isPlain: false }) };
      const joined = joinBlocks(context.workspace, memory, leftSide, rightSide, rules);
      return clashes?.renamed(joined) ?? joined;
    },
    result: { schema, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'keyWithoutOrdinal',
    isCoPartitioned: (partitioners) => arePaired(keys, exact, partitioners),
    gather: rules.unmatchedRight ? (blocks) => unmatchedRightsLast(context.workspace, blocks) : undefined,
  };
  const rightFields = new Map([...names].map(([field, name]) => [name, field]));
  const originOf = (name: string): ColumnOrigin =>
    rightFields.has(name) ? [right, rightFields.get(name) as string] : [left, name];
  return withSchema(context, output, plan, withOrigins(wanted, originOf));
}

export const joinJob: PlannedJob<JoinOptions> = {
  name: 'join',
  options: { ...JOIN_OPTIONS, ...TWO_INPUT_OPTIONS },
  inputsOf: twoInputsOf,
  check({ on }, inputs) {
    checkTwoInputs(inputs);
    if (on === undefined) throw usage('join needs --on COLS');
  },
  plan: planJoin,
};
