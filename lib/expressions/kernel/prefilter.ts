// Finds the ranges in which a filter's first conditions need their cells to lie. The kernel tests those before it runs any code.
import { EQUAL, GREATER, IS_IN, LESS, TEST_SCALE } from '../../kernel/layout/expression.ts';
import { STARTS_WITH } from '../operations/like.ts';
import { ORDERINGS } from '../operations/operators.ts';
import { type ConstantTest, constantTestOf } from '../pruning.ts';
import type { ResolvedExpressions } from '../resolve.ts';
import { conjunctsOf, type Term, unshared } from '../terms.ts';
import { type Decimal, powerOfTen, round } from '../values/decimal.ts';
import type { Scalar } from '../values/value.ts';

/**
 * The keys that a cell may have, ends included. A text's key is its first eight bytes, and a number's is its value in
 * units of `10^-TEST_SCALE`.
 */
export interface CellRange {
  input: number;
  isNumber: boolean;
  low: bigint;
  high: bigint;
}

/** More tests would cost the rows that pass more than they save. */
const MAX_RANGES = 4;
/** The kernel judges numbers of up to eight digits, so their keys are below this. */
const NUMBER_LIMIT = powerOfTen(8 + TEST_SCALE);
const TEXT_LIMIT = 2n ** 64n - 1n;

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

function textKey(text: string, padding = 0): bigint {
  return Buffer.concat([Buffer.from(text), Buffer.alloc(8, padding)]).readBigUInt64BE();
}

function keyOf(value: Scalar): bigint {
  if (typeof value === 'string') return textKey(value);
  const { units, scale } = round(value as Decimal, TEST_SCALE, 'down');
  return greatest(least(units * powerOfTen(TEST_SCALE - scale), NUMBER_LIMIT), -NUMBER_LIMIT);
}

function keysOf({ operation, value, outcomes }: ConstantTest, isNumber: boolean): [bigint, bigint] | undefined {
  if (operation === STARTS_WITH) return [textKey(value as string), textKey(value as string, 0xff)];
  if (!('ordering' in operation) || operation.ordering !== ORDERINGS[isNumber ? 'number' : 'text']) return undefined;
  const values = [value].flat() as Scalar[];
  const open = operation.opcode === IS_IN ? EQUAL : outcomes;
  const [lowest, highest] = isNumber ? [-NUMBER_LIMIT, NUMBER_LIMIT] : [0n, TEXT_LIMIT];
  return [open & LESS ? lowest : keyOf(values[0] as Scalar), open & GREATER ? highest : keyOf(values.at(-1) as Scalar)];
}

function rangeOf(condition: Term, { reader, inputs }: ResolvedExpressions): CellRange | undefined {
  const test = condition.kind === 'call' ? constantTestOf(condition) : undefined;
  if (!test) return undefined;
  const { subject } = test;
  const isNumber = subject.kind === 'call' && subject.operation === reader.toNumber;
  const cell = isNumber ? unshared(subject.operands[0] as Term) : subject;
  if (cell.kind !== 'input' || (isNumber && inputs[cell.input]?.decimal !== '.')) return undefined;
  const keys = keysOf(test, isNumber);
  return keys && { input: cell.input, isNumber, low: keys[0], high: keys[1] };
}

/** It stops at the first condition of another form, since that may find bad data in a row which a later one would drop. */
export function leadingRanges(filter: Term, expressions: ResolvedExpressions): CellRange[] {
  const ranges: CellRange[] = [];
  for (const condition of conjunctsOf(filter)) {
    const range = rangeOf(condition, expressions);
    if (!range) break;
    const last = ranges.at(-1);
    if (last?.input === range.input && last.isNumber === range.isNumber && range.low <= last.high && last.low <= range.high) {
      Object.assign(last, { low: greatest(last.low, range.low), high: least(last.high, range.high) });
    } else if (ranges.push(range) === MAX_RANGES) {
      break;
    }
  }
  return ranges;
}
