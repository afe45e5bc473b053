// Checks on the arguments of operators.
import { usage } from '../../errors.ts';

export function checkFunction(value: unknown, name: string): void {
  if (typeof value !== 'function') throw usage(`${name} takes a function, not ${value === null ? 'null' : typeof value}`);
}

export function isIterable(value: unknown): boolean {
  return typeof value === 'object' && value !== null && (Symbol.asyncIterator in value || Symbol.iterator in value);
}
