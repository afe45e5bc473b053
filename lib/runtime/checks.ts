// Checks on options, which come from JavaScript as well as from the command line.
import { quoted, usage } from '../errors.ts';

/** Partition numbers are signed 32-bit integers. */
export const MAX_PARTITIONS = 2 ** 31 - 1;
/** A dataset has a file for each of its numbered partitions, also an empty one, so a slip in `-n` could fill a disk. */
export const MAX_PARTS = 2 ** 20;

export function oneOf<const T extends string>(value: T | undefined, choices: readonly T[], flag: string): T | undefined {
  if (value === undefined || choices.includes(value)) return value;
  throw usage(`${flag} takes one of ${choices.map(quoted).join(', ')}, not ${quoted(String(value))}`);
}

export function wholeNumber<T extends number | undefined>(value: T, flag: string, least = 1, most = Number.MAX_SAFE_INTEGER): T {
  if (value === undefined || (Number.isInteger(value) && value >= least && value <= most)) return value;
  const range = most < Number.MAX_SAFE_INTEGER && value > most ? `up to ${most}` : `of ${least} or more`;
  throw usage(`${flag} takes a whole number ${range}, not ${quoted(String(value))}`);
}

export function partitionCount<T extends number | undefined>(value: T, name = '-n'): T {
  return wholeNumber(value, name, 1, MAX_PARTITIONS);
}
