import { RpartError } from '../lib/errors.ts';
import { handled, refusePromise } from '../lib/runtime/promises.ts';
import { checkFunction } from '../lib/streams/node/checks.ts';
import { operator } from '../lib/streams/node/operator.ts';
import type { Operator, Untyped } from '../lib/streams/node/types.ts';

/** A string is iterable too, but nobody means its characters. */
function checked<Out>(items: Iterable<Out>): Iterable<Out> {
  // A later stage stops at the first promise, and would leave the others unhandled.
  if (Array.isArray(items)) for (const item of items) handled(item);
  if (typeof items === 'object' && typeof items?.[Symbol.iterator] === 'function') return items;
  refusePromise(items, 'flattened');
  const advice = Symbol.asyncIterator in Object(items) ? '; for async items, use mapAsync or an async generator as a stage' : '';
  const kind = items === null ? 'null' : typeof items;
  throw new RpartError('BAD_VALUE', `flatMap takes a function that returns an array or another iterable, not ${kind}${advice}`);
}

/** Gives every item of the iterable that `fn` makes of each chunk, in order. The items are taken only as they are read. */
export function flatMap<In = Untyped, Out = unknown>(fn: (chunk: In) => Iterable<Out> & object): Operator<Out, In> {
  checkFunction(fn, 'flatMap');
  function* itemsOf(chunks: In[]): Generator<Out> {
    for (const chunk of chunks) yield* checked(fn(chunk));
  }
  return operator<In, Out>(async function* (inbox) {
    for await (const chunks of inbox.batches()) yield itemsOf(chunks);
  });
}
