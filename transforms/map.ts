import { handled } from '../lib/runtime/promises.ts';
import { checkFunction } from '../lib/streams/node/checks.ts';
import { mapping } from '../lib/streams/node/mapping.ts';
import type { Operator, Untyped } from '../lib/streams/node/types.ts';

/** Gives what `fn` makes of each chunk, in order. It holds nothing, and awaits no promise: that is `mapAsync`. */
export function map<In = Untyped, Out = unknown>(fn: (chunk: In) => Out): Operator<Out, In> {
  checkFunction(fn, 'map');
  return mapping({ chunk: (chunk: In) => handled(fn(chunk)) });
}
