// Decides from what is known of a file's columns whether a filter can be true of its rows, without reading them.
// The answers are safe: where nothing can be proved, every truth value is possible.
import { ValueError } from '../formats/scan/row-program.ts';
import { EQUAL, GREATER, IS_IN, LESS } from '../kernel/layout/expression.ts';
import { type InferredColumn, normaliseKey } from '../keys/steps.ts';
import { BadRow, evaluatorOf } from './interpreter.ts';
import { STARTS_WITH } from './operations/like.ts';
import { apply, type Operation } from './operations/operation.ts';
import { AND, IS_NULL, lowerBound, NOT, OR, ORDERINGS, type OrderTest, outcomeOf } from './operations/operators.ts';
import type { ResolvedExpressions } from './resolve.ts';
import { type Call, inputsOf, type Term, termsOf, unshared } from './terms.ts';
import { parseDecimal } from './values/decimal.ts';
import { parseTime } from './values/time.ts';
import type { Scalar, Value } from './values/value.ts';

/** Every row has this value. If it is not exact, a row may spell it with outer spaces or in another Unicode composition. */
export interface KnownValue {
  value: string;
  isExact: boolean;
}

/** Both ends are included, and a missing one is open. */
export interface Bounds {
  min?: string;
  max?: string;
}

/** Bounds on the cells that are not null, for each way of reading them that has any. Numbers are spelled plainly. */
export interface KnownRange {
  hasNulls: boolean;
  hasValues: boolean;
  text?: Bounds;
  number?: Bounds;
  time?: Bounds;
}

export type ColumnFacts = KnownValue | KnownRange;
/** What is known of an input field in the rows at hand. */
export type Facts = (field: string) => ColumnFacts | undefined;

type Truths = ReadonlySet<Value>;
/** Bounds on a term's values. */
interface Interval {
  min?: Scalar;
  max?: Scalar;
  hasNulls: boolean;
  hasValues: boolean;
}

const ANY_TRUTH: Truths = new Set([true, false, null]);
/** Computed columns may build on each other without limit, and the search is recursive. */
const MAX_DEPTH = 1024;

function truths(mayBeTrue: boolean, mayBeFalse: boolean, mayBeNull: boolean): Truths {
  return new Set([...(mayBeTrue ? [true] : []), ...(mayBeFalse ? [false] : []), ...(mayBeNull ? [null] : [])]);
}

function combine(operation: Operation, left: Truths, right: Truths): Truths {
  return new Set([...left].flatMap((a) => [...right].map((b) => apply(operation, [a, b]))));
}

/** The outcomes that are possible when a value in the interval is compared with a constant. */
function outcomesOf({ ordering }: OrderTest, { min, max }: Interval, value: Scalar): number {
  const lowest = min === undefined ? LESS : outcomeOf(ordering.compare(min as never, value as never));
  const highest = max === undefined ? GREATER : outcomeOf(ordering.compare(max as never, value as never));
  return lowest | highest | (lowest === LESS && highest === GREATER ? EQUAL : 0);
}

/** The outcomes of a comparison whose operands have changed places. */
function mirrored(outcomes: number): number {
  return (outcomes & EQUAL) | (outcomes & LESS ? GREATER : 0) | (outcomes & GREATER ? LESS : 0);
}

/** A test of one term against a constant. */
export interface ConstantTest {
  operation: Operation | OrderTest;
  subject: Term;
  value: Value;
  /** For a comparison, the outcomes that make it true when the subject comes first. */
  outcomes: number;
}

export function constantTestOf({ operation, operands }: Call): ConstantTest | undefined {
  const [a, b] = operands.map(unshared);
  const outcomes = Number(operation.argument ?? 0);
  if (a && b?.kind === 'constant' && operands.length === 2) return { operation, subject: a, value: b.value, outcomes };
  const isComparison = 'ordering' in operation && a?.kind === 'constant';
  return isComparison && b ? { operation, subject: b, value: a.value, outcomes: mirrored(outcomes) } : undefined;
}

/** The texts with which a test compares its subject for equality, if that is what it does. */
export function equalTextsOf({ operation, value, outcomes }: ConstantTest): readonly string[] | undefined {
  if (!('ordering' in operation) || operation.ordering !== ORDERINGS.text) return undefined;
  if (operation.opcode === IS_IN) return value as string[];
  return outcomes === EQUAL ? [value as string] : undefined;
}

/** Whether some value in the interval may pass the test, and whether some may fail it. */
function judge(test: ConstantTest, interval: Interval): [boolean, boolean] {
  const { operation, value } = test;
  const { min, max } = interval;
  if (operation === STARTS_WITH) {
    const [lowest, highest] = [min, max].map((end) => (end as string | undefined)?.slice(0, (value as string).length));
    const outcomes = outcomesOf(
      { ...operation, ordering: ORDERINGS.text, argument: 0 },
      { ...interval, min: lowest, max: highest },
      value as string,
    );
    return [(outcomes & EQUAL) !== 0, outcomes !== EQUAL];
  }
  if (!('ordering' in operation) || operation.ordering.type === 'cell') return [true, true];
  if (operation.opcode === IS_IN) {
    const list = value as Scalar[];
    const first = list[min === undefined ? 0 : lowerBound(operation.ordering, list, min)];
    const outcomes = first === undefined ? 0 : outcomesOf(operation, interval, first);
    return [(outcomes & EQUAL) !== 0, outcomes !== EQUAL];
  }
  const outcomes = outcomesOf(operation, interval, value as Scalar);
  return [(outcomes & test.outcomes) !== 0, (outcomes & ~test.outcomes) !== 0];
}

/** What evaluating a test on known values takes. It is worked out once, for any number of files. */
interface Leaf {
  inputs: number[];
  /** The inputs whose text it looks at. It reads the others as numbers, times or truths, which ignores outer spaces. */
  spelled: Set<number>;
  evaluate(facts: Facts): Value;
}

export class Pruner {
  readonly #expressions: ResolvedExpressions;
  readonly #leaves = new Map<Term, Leaf>();

  constructor(expressions: ResolvedExpressions) {
    this.#expressions = expressions;
  }

  /** The values that a condition can have in rows of which these facts hold. */
  truthsOf(condition: Term, facts: Facts, known = new Map<Term, Truths>(), depth = 0): Truths {
    const term = unshared(condition);
    const inner = (operand: Term): Truths => this.truthsOf(operand, facts, known, depth + 1);
    let result = depth > MAX_DEPTH ? ANY_TRUTH : known.get(term);
    if (result) return result;
    if (term.kind === 'and' || term.kind === 'or') {
      result = term.operands.map(inner).reduce((left, right) => combine(term.kind === 'and' ? AND : OR, left, right));
    } else if (term.kind === 'call' && term.operation === NOT) {
      result = new Set([...inner(term.operands[0] as Term)].map((truth) => apply(NOT, [truth])));
    } else {
      result = this.#truthsOfTest(term, facts);
    }
    known.set(term, result);
    return result;
  }

  #column(input: number): InferredColumn {
    return this.#expressions.inputs[input] as InferredColumn;
  }

  /** Bad data is left for the reading of the rows to report. */
  #truthsOfTest(term: Term, facts: Facts): Truths {
    const { inputs, spelled, evaluate } = this.#leafOf(term);
    const isKnown = (input: number): boolean => {
      const { column, decimal } = this.#column(input);
      const known = facts(column);
      if (known === undefined || !('value' in known)) return false;
      // Among decimal commas, `1.250` is one number as a JSON token and another as a string, and the value may be either.
      return (known.isExact || !spelled.has(input)) && !(decimal === ',' && known.value.includes('.'));
    };
    try {
      if (inputs.every(isKnown)) return new Set([evaluate(facts)]);
      return (term.kind === 'call' && this.#truthsByBounds(term, facts)) || ANY_TRUTH;
    } catch (error) {
      if (error instanceof BadRow || error instanceof ValueError) return ANY_TRUTH;
      throw error;
    }
  }

  #isReading(operation: Operation): boolean {
    const { toNumber, toTime, toBoolean } = this.#expressions.reader;
    return operation === toNumber || operation === toTime || operation === toBoolean;
  }

  #leafOf(term: Term): Leaf {
    const known = this.#leaves.get(term);
    if (known) return known;
    const isRead = (part: Term): boolean =>
      part.kind === 'call' && this.#isReading(part.operation) && unshared(part.operands[0] as Term).kind === 'input';
    const leaf: Leaf = {
      inputs: inputsOf(term),
      spelled: new Set([...termsOf(term, isRead)].flatMap((part) => (part.kind === 'input' ? [part.input] : []))),
      evaluate: evaluatorOf(term, (facts: Facts, input) => {
        const column = this.#column(input);
        return this.#expressions.reader.cell((facts(column.column) as KnownValue).value, column);
      }),
    };
    this.#leaves.set(term, leaf);
    return leaf;
  }

  #truthsByBounds(call: Call, facts: Facts): Truths | undefined {
    if (call.operation === IS_NULL) {
      const interval = this.#intervalOf(unshared(call.operands[0] as Term), facts);
      return interval && truths(interval.hasNulls, interval.hasValues, false);
    }
    const test = constantTestOf(call);
    if (!test) return undefined;
    const interval = this.#intervalOf(test.subject, facts);
    if (!interval) return undefined;
    const [mayPass, mayFail] = judge(test, interval);
    return truths(
      interval.hasValues && mayPass && this.#mayBeSpelled(test, facts),
      interval.hasValues && mayFail,
      interval.hasNulls,
    );
  }

  /** A cell that equals a text is normalised to what that text is. */
  #mayBeSpelled(test: ConstantTest, facts: Facts): boolean {
    const known = test.subject.kind === 'input' ? facts(this.#column(test.subject.input).column) : undefined;
    if (!known || !('value' in known)) return true;
    return equalTextsOf(test)?.some((text) => normaliseKey(text) === known.value) ?? true;
  }

  #intervalOf(term: Term, facts: Facts, depth = 0): Interval | undefined {
    if (term.kind === 'input') return this.#intervalOfInput(term.input, 'text', facts);
    if (term.kind !== 'call' || depth > MAX_DEPTH) return undefined;
    const { operation } = term;
    const operand = unshared(term.operands[0] as Term);
    if (this.#isReading(operation) && operand.kind === 'input' && (term.type === 'number' || term.type === 'time')) {
      return this.#intervalOfInput(operand.input, term.type, facts);
    }
    const interval = operation.isMonotonic ? this.#intervalOf(operand, facts, depth + 1) : undefined;
    const mapped = (end?: Scalar): Scalar | undefined => (end === undefined ? end : (apply(operation, [end]) as Scalar));
    return interval && { ...interval, min: mapped(interval.min), max: mapped(interval.max) };
  }

  #intervalOfInput(input: number, type: 'text' | 'number' | 'time', facts: Facts): Interval | undefined {
    const known = facts(this.#column(input).column);
    if (!known) return undefined;
    const hasNullWords = this.#expressions.reader.nulls.length > 0;
    if ('value' in known) return { hasNulls: known.value === '' || hasNullWords, hasValues: true };
    const bounds = known[type];
    const parse = { text: String, number: parseDecimal, time: parseTime }[type];
    const [min, max] = [bounds?.min, bounds?.max].map((end) => (end === undefined ? end : parse(end)));
    // A source may count as a value what is null here: an empty text, a blank where a number is due, or a null word.
    const mayBeBlank = type === 'text' ? bounds !== undefined && !bounds.min : bounds === undefined;
    return { min, max, hasValues: known.hasValues, hasNulls: known.hasNulls || hasNullWords || mayBeBlank };
  }
}
