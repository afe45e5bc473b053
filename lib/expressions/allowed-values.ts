// The few values that a filter allows a column, which name the hash partitions that it can match.
import { IS_NULL } from './operations/operators.ts';
import { constantTestOf, equalTextsOf } from './pruning.ts';
import { type Call, type Term, unshared } from './terms.ts';

/** Undefined stands for any value. */
type Allowed = readonly string[] | undefined;

function allowedByTest(call: Call, column: Term, nulls: readonly string[]): Allowed {
  if (call.operation === IS_NULL) return unshared(call.operands[0] as Term) === column ? ['', ...nulls] : undefined;
  const test = constantTestOf(call);
  return test?.subject === column ? equalTextsOf(test) : undefined;
}

/**
 * The texts that the column's cell can have in a row that passes, with an empty one for null. A comparison with a
 * number allows any number of spellings, so it does not count. Computed conditions are not looked into.
 */
export function allowedValues(condition: Term, column: Term, nulls: readonly string[]): Allowed {
  if (condition.kind === 'call') return allowedByTest(condition, column, nulls);
  if (condition.kind === 'constant') return condition.value === true ? undefined : [];
  if (condition.kind !== 'and' && condition.kind !== 'or') return undefined;
  const lists = condition.operands.map((operand) => allowedValues(operand, column, nulls));
  const finite = lists.filter((list) => list !== undefined);
  // Any one operand of an `and` bounds it.
  if (condition.kind === 'and') return finite.sort((a, b) => a.length - b.length)[0];
  return finite.length === lists.length ? [...new Set(finite.flat())] : undefined;
}
