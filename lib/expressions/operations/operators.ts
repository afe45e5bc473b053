// The operators: logic, comparisons and arithmetic.
import * as X from '../../kernel/layout/expression.ts';
import { add, compareDecimals, Decimal, divide, multiply, negate, remainder, toInteger } from '../values/decimal.ts';
import { compareTimes, DAY, Time } from '../values/time.ts';
import { compareTexts, type Scalar, type Type, type Value } from '../values/value.ts';
import { checkLength, type Operation } from './operation.ts';

type Truth = boolean | null;

function logic(opcode: number, operands: number, run: (a: Truth, b: Truth) => Truth): Operation {
  return { parameters: Array(operands).fill('boolean'), result: 'boolean', opcode, takesNull: true, run };
}

/** `decisive` settles the result whatever the other operand is. */
function connective(opcode: number, decisive: boolean): Operation {
  return logic(opcode, 2, (a, b) => {
    if (a === decisive || b === decisive) return decisive;
    return a === null || b === null ? null : !decisive;
  });
}

export const AND = connective(X.AND, false);
export const OR = connective(X.OR, true);
export const NOT = logic(X.NOT, 1, (a) => (a === null ? null : !a));
export const IS_NULL = logic(X.IS_NULL, 1, (a) => a === null);
export const COPY: Operation = { parameters: ['cell'], result: 'cell', opcode: X.COPY, takesNull: true, run: (a: Value) => a };

/** For each sign, the outcomes of a comparison that make it true. */
export const COMPARISON_SIGNS: Record<string, number> = {
  '<': X.LESS,
  '<=': X.LESS | X.EQUAL,
  '=': X.EQUAL,
  '==': X.EQUAL,
  '!=': X.LESS | X.GREATER,
  '<>': X.LESS | X.GREATER,
  '>=': X.EQUAL | X.GREATER,
  '>': X.GREATER,
};

/** How the values of one type compare. */
export interface Ordering {
  type: Type;
  opcode: number;
  compare(a: never, b: never): number;
}

export const ORDERINGS = {
  text: { type: 'text', opcode: X.COMPARE_TEXTS, compare: compareTexts },
  number: { type: 'number', opcode: X.COMPARE_NUMBERS, compare: compareDecimals },
  time: { type: 'time', opcode: X.COMPARE_VALUES, compare: compareTimes },
  boolean: { type: 'boolean', opcode: X.COMPARE_VALUES, compare: (a: boolean, b: boolean) => Number(a) - Number(b) },
} satisfies Record<string, Ordering>;

export function outcomeOf(order: number): number {
  if (order === 0) return X.EQUAL;
  return order < 0 ? X.LESS : X.GREATER;
}

/** A comparison, or an `in`. Pruning reasons about these. */
export interface OrderTest extends Operation {
  readonly ordering: Ordering;
  /** A comparison's outcomes. An `in` has none. */
  readonly argument?: number;
}

export function comparison(ordering: Ordering, outcomes: number): OrderTest {
  const { type, opcode, compare } = ordering;
  const run = (a: never, b: never): boolean => (outcomeOf(compare(a, b)) & outcomes) !== 0;
  return { parameters: [type, type], result: 'boolean', opcode, argument: outcomes, ordering, run };
}

/** The index of the first item of a sorted list that is not below the value. */
export function lowerBound({ compare }: Ordering, list: readonly Scalar[], value: Scalar): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (compare(list[middle] as never, value as never) < 0) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Its second operand is a sorted list of constants. */
export function membership(ordering: Ordering): OrderTest {
  const run = (value: Scalar, list: readonly Scalar[]): boolean => {
    const found = list[lowerBound(ordering, list, value)];
    return found !== undefined && ordering.compare(found as never, value as never) === 0;
  };
  return { parameters: [ordering.type, ordering.type], result: 'boolean', opcode: X.IS_IN, ordering, run };
}

function arithmetic(opcode: number, run: (a: Decimal, b: Decimal) => Decimal | null): Operation {
  return { parameters: ['number', 'number'], result: 'number', opcode, run };
}

export const NEGATE: Operation = { parameters: ['number'], result: 'number', opcode: X.NEGATE, run: negate };

export const BINARY_OPERATORS: Record<string, Operation> = {
  '+': arithmetic(X.ADD, add),
  '-': arithmetic(X.SUBTRACT, (a, b) => add(a, negate(b))),
  '*': arithmetic(X.MULTIPLY, multiply),
  '/': arithmetic(X.DIVIDE, divide),
  '%': arithmetic(X.REMAINDER, remainder),
  '||': {
    parameters: ['text', 'text'],
    result: 'text',
    opcode: X.CONCATENATE,
    run(a: string, b: string) {
      checkLength(a.length + b.length);
      return a + b;
    },
  },
};

export const ADD_DAYS: Operation = {
  parameters: ['date', 'number'],
  result: 'date',
  opcode: X.ADD_DAYS,
  run: (date: Time, days: Decimal) => new Time(date.seconds + toInteger(days) * DAY),
};

export const DAYS_BETWEEN: Operation = {
  parameters: ['date', 'date'],
  result: 'number',
  opcode: X.DAYS_BETWEEN,
  run: (a: Time, b: Time) => new Decimal(BigInt((a.seconds - b.seconds) / DAY)),
};
