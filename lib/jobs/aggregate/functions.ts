// The table of aggregate functions. An entry gives a function's option, and the result columns that the option asks for.
// The function's kernel part is in `lib/kernel/assembly/aggregate/functions`.
import type { Step } from '../../formats/scan/row-program.ts';
import * as K from '../../kernel/opcodes.ts';
import type { Columns } from '../../keys/columns.ts';
import { type InferredColumn, type KeyRules, keyStep, orderStep } from '../../keys/steps.ts';
import { listOption, type Option, switchOption } from '../../runtime/options.ts';
import { findFields, findOrder, inferColumns } from '../../tables/read/columns.ts';
import type { Table } from '../../tables/read/table.ts';
import { type Percentile, parsePercentiles } from './percentiles.ts';

/** All the values of a column in each group, in order. It is sorted and spilled like any rows. */
export interface Series {
  /** Makes a value's key bytes. Functions with the same opcode and field here share one series. */
  step: Step;
  /** Whether it matters how often a value occurs. */
  isWeighted: boolean;
}

/** A column of the result. */
export interface Measure {
  name: string;
  /** Tells apart the columns that would have one name and different results. */
  variant?: string;
  /** Makes its field of one row's state. */
  step: Step;
  series?: Series;
  /** Whether the series alone gives the result, so that its field starts empty for every row. */
  needsOnlySeries?: boolean;
  parameter?: number;
}

/** The input, and what was asked of one function. */
interface Request {
  table: Table;
  rules: KeyRules;
  name: string;
  columns: Columns;
}

interface AggregateFunction {
  option: Option;
  measures(request: Request): Promise<Measure[]>;
}

function fieldsOf({ table, name, columns }: Request): Promise<string[]> {
  return findFields(table, columns, `--${name}`);
}

async function numbersOf(request: Request): Promise<InferredColumn[]> {
  return inferColumns(request.table, await fieldsOf(request), 'num');
}

function measureOf({ name }: Request, step: Step): Measure {
  return { name: `${step.field}_${name}`, step };
}

function ofNumbers(op: number): AggregateFunction['measures'] {
  return async (request) => (await numbersOf(request)).map((column) => measureOf(request, orderStep(op, column, request.rules)));
}

function ofOrder(op: number): AggregateFunction['measures'] {
  return async (request) =>
    (await findOrder(request.table, request.columns, `--${request.name}`)).map((column) => ({
      ...measureOf(request, orderStep(op, { ...column, descending: false }, request.rules, K.FLAG_IDENTITY)),
      variant: column.type,
    }));
}

function ofCells(op: number): AggregateFunction['measures'] {
  return async (request) => (await fieldsOf(request)).map((field) => measureOf(request, keyStep(op, field, request.rules)));
}

async function distinctCounts(request: Request): Promise<Measure[]> {
  return (await fieldsOf(request)).map((field) => ({
    ...measureOf(request, { op: K.OP_DISTINCT, field }),
    series: { step: keyStep(K.OP_TEXT, field, request.rules), isWeighted: false },
    needsOnlySeries: true,
  }));
}

async function percentiles(request: Request, { columns, share, suffix }: Percentile): Promise<Measure[]> {
  return (await numbersOf({ ...request, columns })).map((column) => ({
    name: `${column.column}_${suffix}`,
    step: orderStep(K.OP_PERCENTILE, column, request.rules),
    series: { step: orderStep(K.OP_ORDER, column, request.rules), isWeighted: true },
    parameter: share,
  }));
}

export const FUNCTIONS = {
  count: {
    option: switchOption('--count', 'the number of rows (the default)'),
    measures: async (): Promise<Measure[]> => [{ name: 'count', step: { op: K.OP_COUNT } }],
  },
  sum: { option: listOption('--sum <cols>', 'the exact sum'), measures: ofNumbers(K.OP_SUM) },
  mean: { option: listOption('--mean <cols>', 'the mean'), measures: ofNumbers(K.OP_MEAN) },
  median: {
    option: listOption('--median <cols>', 'the exact median'),
    measures: (request) => percentiles(request, { columns: request.columns, share: K.WHOLE_SHARE / 2, suffix: 'median' }),
  },
  /** Each is a column and a number from 0 to 100, as in `latency:99.9`. */
  percentile: {
    option: listOption('--percentile <col:p>', 'the exact percentile, from 0 to 100, as in latency:99', parsePercentiles),
    measures: async (request) =>
      (await Promise.all(parsePercentiles(request.columns).map((percentile) => percentiles(request, percentile)))).flat(),
  },
  /** A column may have a type, as in an ORDER. */
  min: {
    option: listOption('--min <cols>', 'the least value; a column may have a type, as in sort'),
    measures: ofOrder(K.OP_MIN),
  },
  max: { option: listOption('--max <cols>', 'the greatest value'), measures: ofOrder(K.OP_MAX) },
  first: { option: listOption('--first <cols>', 'the first value that is not empty'), measures: ofCells(K.OP_FIRST) },
  last: { option: listOption('--last <cols>', 'the last value that is not empty'), measures: ofCells(K.OP_LAST) },
  /** Counts different values. */
  distinct: { option: listOption('--distinct <cols>', 'the number of different values'), measures: distinctCounts },
} satisfies Record<string, AggregateFunction>;

export type FunctionName = keyof typeof FUNCTIONS;

export const FUNCTION_NAMES = Object.keys(FUNCTIONS) as FunctionName[];

export const FUNCTION_OPTIONS = Object.fromEntries(FUNCTION_NAMES.map((name) => [name, FUNCTIONS[name].option])) as {
  [Name in keyof typeof FUNCTIONS]: (typeof FUNCTIONS)[Name]['option'];
};
