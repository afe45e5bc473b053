import { usage } from '../lib/errors.ts';
import { parseExpression } from '../lib/expressions/syntax/parse.ts';
import { refusePromise } from '../lib/runtime/promises.ts';
import { mapping, SKIP } from '../lib/streams/node/mapping.ts';
import type { Operator, Untyped } from '../lib/streams/node/types.ts';
import { type FilterOptions, whereOperator } from '../lib/streams/records/where.ts';

/**
 * Keeps the chunks that pass a test, in order, and holds nothing.
 *
 * The test may be an expression, as for `--where`. That reads the columns of a record, or those that `writeParts` would write
 * for an entry. A column that no chunk has is an `UNKNOWN_COLUMN` error at the end of the input.
 */
export function filter<In, Out extends In>(test: (chunk: In) => chunk is Out): Operator<Out, In>;
export function filter<T = Untyped>(test: string | ((chunk: T) => unknown), options?: FilterOptions): Operator<T, T>;
export function filter(test: string | ((chunk: unknown) => unknown), options: FilterOptions = {}): Operator<unknown> {
  if (typeof test === 'string') return whereOperator(parseExpression(test, 'filter'), options);
  if (typeof test !== 'function') throw usage('filter takes a function or an expression');
  return mapping({
    chunk(chunk) {
      const passes = test(chunk);
      refusePromise(passes, "a filter's answer");
      return passes ? chunk : SKIP;
    },
  });
}
