import { usage } from '../errors.ts';
import type { Plan, Step } from '../formats/plan.ts';
import { emitRow, put } from '../formats/rewrite.ts';
import { type Dialect, isJson, type Shape, shapeOf, standardDialect } from '../formats/shape.ts';
import * as L from '../kernel/layout.ts';
import type { Columns } from '../keys/columns.ts';
import { textSteps } from '../keys/steps.ts';
import { oneOf } from '../options.ts';
import { joinBlocks, loneRightsLast } from '../shuffle/join.ts';
import { listMembers } from './input/members.ts';
import type { Table } from './input/table.ts';
import type { Stats } from './options.ts';
import type { Output } from './output/output.ts';
import { finishShape, targetDialect, targetShape } from './output/target.ts';
import { areKeysExact, hashed, isSingle } from './placing.ts';
import type { Recipe } from './recipe.ts';
import { arePaired, findKeys, type KeyPair, runTwoSided, type TwoSidedOptions } from './sides.ts';
import { LEFT_TAIL, numberedSide, RIGHT_TAIL } from './tails.ts';

export interface JoinOptions extends TwoSidedOptions {
  on: Columns;
  how?: 'inner' | 'left' | 'right' | 'full';
}

/** The right's columns other than its key, each with its name in the result. */
function otherColumns(left: Table, right: Table, keys: KeyPair): Map<string, string> {
  const taken = new Set(left.shape.fields);
  const others = right.shape.fields.filter((field) => !keys.right.includes(field));
  const names = new Map<string, string>();
  for (const field of others) {
    let name = field;
    while (taken.has(name) || (name !== field && others.includes(name))) name += '_right';
    taken.add(name);
    names.set(field, name);
  }
  return names;
}

function resultDialect(output: Output, left: Table, right: Table, widens: boolean): Dialect {
  const dialect = targetDialect(output, [left, right]);
  return dialect.format === 'lines' && widens ? standardDialect('csv', false) : { ...dialect, ragged: false };
}

/** Makes the value that `Pairs` takes: the right's other cells, and if it may go unmatched, a left row with just the key. */
function rightSteps(others: Map<string, string>, leftShape: Shape, keys: KeyPair, mayBeLone: boolean): Step[] {
  const fields = isJson(leftShape.dialect) ? [...new Set(keys.left)] : leftShape.fields;
  const loneRow = [
    { op: L.OP_OPEN, flags: L.FLAG_BEFORE_FRAGMENT },
    ...fields.map((field) => put(keys.right[keys.left.indexOf(field)], field)),
    { op: L.OP_CLOSE },
  ];
  return [
    { op: L.OP_VALUE },
    { op: L.OP_LITERAL, argument: '\0\0\0\0' },
    { op: L.OP_OPEN, flags: L.FLAG_FRAGMENT },
    ...[...others].map(([field, name]) => put(field, name)),
    { op: L.OP_MARK },
    ...(mayBeLone ? loneRow : []),
    { op: L.OP_EMIT },
  ];
}

export async function joinRecipe(output: Output, left: Table, right: Table, options: JoinOptions): Promise<Recipe> {
  const { job } = left;
  const { how = 'inner', escapeFormulas } = options;
  const keys = await findKeys(left, right, options.on, options.rightOn);
  if (left.filled.length === 0) for (const field of keys.left) left.addColumn(field);
  await listMembers(left);
  await listMembers(right);
  const others = otherColumns(left, right, keys);
  const dialect = resultDialect(output, left, right, others.size > 0);
  const leftShape = await targetShape({ options: {} }, left, [], dialect);
  const shape = finishShape({ options }, shapeOf(dialect, [...leftShape.columns, ...others.values()], leftShape.comments));

  const exact = areKeysExact(output, left, right);
  const keyOf = (fields: string[]): Step[] => [
    ...hashed(output, textSteps(fields, exact), fields, exact).steps,
    ...textSteps(fields, exact),
  ];
  const { partitioner, prefix } = hashed(output, textSteps(keys.left, exact), keys.left, exact);
  const rules = {
    pairs: true,
    loneLeft: how === 'left' || how === 'full',
    loneRight: how === 'right' || how === 'full',
    emptyMatches: false,
    json: isJson(dialect),
    filler: dialect.delimiter.repeat(others.size),
    prefix: prefix.bytes,
  };
  const planOf = (steps: Plan['steps']): Plan => ({ steps, target: dialect, escapeFormulas, refusesLongRows: true });
  const leftPlan = planOf((layout) => [
    ...keyOf(keys.left),
    LEFT_TAIL,
    ...emitRow(layout, { target: leftShape, escapeFormulas, even: true }),
  ]);
  const rightPlan = planOf(() => [...keyOf(keys.right), RIGHT_TAIL, ...rightSteps(others, leftShape, keys, rules.loneRight)]);
  return {
    sides: [numberedSide(left, leftPlan), numberedSide(right, rightPlan)],
    reduce: ([leftRows = [], rightRows = []], memory) => joinBlocks(job, memory, leftRows, rightRows, rules),
    result: { shape, partitioner, sort: null, prefix, grouped: isSingle({ prefix }) },
    shuffles: true,
    groups: 'tailed',
    isTogether: (partitioners) => arePaired(keys, exact, partitioners),
    gather: rules.loneRight ? (blocks) => loneRightsLast(job, blocks, prefix.bytes) : undefined,
  };
}

/**
 * Left rows in order, each with its matches in right order, then unmatched right rows. A right side that fits in
 * memory is hashed; otherwise both sides spill. The rows are the same either way.
 */
export function join(options: JoinOptions): Promise<Stats> {
  return runTwoSided('join', options, (output, left, right) => {
    if (options.on === undefined) throw usage('join needs --on COLS');
    oneOf(options.how, ['inner', 'left', 'right', 'full'], '--how');
    return joinRecipe(output, left, right, options);
  });
}
