// The library's keys.
import { RpartError } from '../errors.ts';
import { refusePromise } from '../runtime/promises.ts';

/**
 * Keys sort in this order: booleans, numbers and bigints, Dates, strings, arrays, null. They are equal by
 * value: `1` is `1n` and never `'1'`, `-0` is `0`, NaN is itself, and `undefined` is null.
 */
export type Key = boolean | number | bigint | Date | string | readonly Key[] | null | undefined;

function kindOf(value: unknown): string {
  if (value instanceof Date) return 'an invalid Date';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** The time of a Date. Every other type of key is told apart first, so what is no Date here is no key. */
export function timeOf(key: unknown): number {
  if (key instanceof Date && !Number.isNaN(key.getTime())) return key.getTime();
  refusePromise(key, 'a key');
  const rule = 'a key is a boolean, number, bigint, Date, string, array of keys, or null';
  throw new RpartError('BAD_KEY', `${kindOf(key)} is not a key; ${rule}`);
}

/** A value that a Map tells apart exactly as keys are. */
export function identityOf(key: Key): string | number | boolean | null {
  if (typeof key === 'string') return key.charCodeAt(0) === 0 ? `\0${key}` : key;
  if (typeof key === 'boolean' || key === null || key === undefined) return key ?? null;
  if (typeof key === 'number' || typeof key === 'bigint') {
    const number = Number(key);
    return typeof key === 'number' || (Number.isFinite(number) && BigInt(number) === key) ? number : `\0n${key}`;
  }
  if (!Array.isArray(key)) return `\0d${timeOf(key)}`;
  const parts = Array.from(key, (item) => identityOf(item)).map((part) =>
    typeof part === 'string' ? `${part.length}:${part}` : String(part),
  );
  return `\0[${parts.join()}`;
}
