// The steps that follow an aggregate's key in a scan: they emit the state of one row, and one row for each series.
import type { Step } from '../../formats/scan/row-program.ts';
import * as L from '../../kernel/layout/index.ts';
import type { FunctionArguments } from '../../shuffle/aggregate/aggregation.ts';
import type { Measure, Series } from './functions.ts';

const WEIGHT_OF_ONE: Step = { op: L.OP_LITERAL, argument: '\x01'.padEnd(L.WEIGHT_BYTES, '\0') };

const idOf = ({ step }: Series): string => `${step.op}:${step.field}`;

function seriesSteps({ step, isWeighted }: Series, number: number): Step[] {
  const emit = isWeighted ? [{ op: L.OP_VALUE }, WEIGHT_OF_ONE, { op: L.OP_EMIT }] : [{ op: L.OP_EMIT_KEY }];
  return [{ op: L.OP_SERIES, argument: number }, step, ...emit];
}

/** Also gives the arguments of each column's function. */
export function groupSteps(columns: readonly Measure[]): { steps: Step[]; functions: FunctionArguments[] } {
  const allSeries = new Map(columns.flatMap(({ series }) => (series ? [[idOf(series), series]] : [])));
  const numbers = new Map([...allSeries.keys()].map((id, number) => [id, number]));
  const fields = columns.filter(({ step }) => step.op !== L.OP_KEY);
  const state = fields.every(({ needsOnlySeries }) => needsOnlySeries)
    ? []
    : [...fields.map(({ step }) => step), { op: L.OP_EMIT }];
  return {
    steps: [{ op: L.OP_GROUP }, ...state, ...[...allSeries.values()].flatMap(seriesSteps)],
    functions: columns.map(({ series, parameter }) => ({ series: series && numbers.get(idOf(series)), parameter })),
  };
}
