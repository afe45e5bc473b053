// Promises where data was expected, which is what an async function leaves when it is given to a stream that does not await.
import { RpartError } from '../errors.ts';

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && typeof (value as PromiseLike<unknown> | null)?.then === 'function';
}

/** Returns what a user's function returned. If that is a promise, nobody may ever await it, so it is marked as handled. */
export function handled<T>(result: T): T {
  if (result instanceof Promise) result.catch(() => {});
  return result;
}

/** Throws if the value is a promise. `use` completes "a promise cannot be". */
export function refusePromise(value: unknown, use: string): void {
  if (!isPromise(handled(value))) return;
  throw new RpartError('BAD_VALUE', `a promise cannot be ${use}; to wait for an async function, give it to mapAsync`);
}
