// The steps that follow `OP_GROUP` in a scan: they emit the state of one row, and one row for each series.
import type { Step } from '../../formats/scan/row-program.ts';
import * as K from '../../kernel/opcodes.ts';
import type { FunctionArguments } from '../../shuffle/aggregate/aggregation.ts';
import type { Measure, Series } from './functions.ts';

const WEIGHT_OF_ONE: Step = { op: K.OP_LITERAL, argument: '\x01'.padEnd(K.WEIGHT_BYTES, '\0') };

const idOf = ({ step }: Series): string => `${step.op}:${step.field}`;

function seriesSteps({ step, isWeighted }: Series, number: number): Step[] {
  const emit = isWeighted ? [{ op: K.OP_VALUE }, WEIGHT_OF_ONE, { op: K.OP_EMIT }] : [{ op: K.OP_EMIT_KEY }];
  return [{ op: K.OP_SERIES, argument: number }, step, ...emit];
}

/** Also gives the arguments of each column's function. */
export function groupSteps(columns: readonly Measure[]): { steps: Step[]; functions: FunctionArguments[] } {
  const allSeries = new Map(columns.flatMap(({ series }) => (series ? [[idOf(series), series]] : [])));
  const numbers = new Map([...allSeries.keys()].map((id, number) => [id, number]));
  const fields = columns.filter(({ step }) => step.op !== K.OP_KEY);
  const state = fields.every(({ needsOnlySeries }) => needsOnlySeries)
    ? []
    : [...fields.map(({ step }) => step), { op: K.OP_EMIT }];
  return {
    steps: [...state, ...[...allSeries.values()].flatMap(seriesSteps)],
    functions: columns.map(({ series, parameter }) => ({ series: series && numbers.get(idOf(series)), parameter })),
  };
}
