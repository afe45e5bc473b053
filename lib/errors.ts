// The one error class, and the helpers that keep its messages readable.
import { getSystemErrorMap } from 'node:util';

/** Each code, with the exit status of the command: 1 bad data, 2 bad usage, 3 the system. */
export const EXIT_STATUS = {
  BAD_RECORD: 1,
  BAD_VALUE: 1,
  BAD_ENCODING: 1,
  BAD_INPUT: 1,
  EMPTY_INPUT: 1,
  STRICT: 1,
  BAD_MANIFEST: 1,
  DATASET_DAMAGED: 1,
  NOT_SPILLABLE: 1,
  BAD_OPTION: 2,
  BAD_KEY: 2,
  UNKNOWN_COLUMN: 2,
  INPUT_MISSING: 2,
  OUTPUT_EXISTS: 2,
  DATASET_MISMATCH: 2,
  DATASET_CHANGED: 3,
  LOCKED: 3,
  IO: 3,
  SPILL: 3,
  OUT_OF_MEMORY: 3,
  CHILD_FAILED: 3,
  SPARK: 3,
  ABORT_ERR: 130,
} as const;

export type RpartErrorCode = keyof typeof EXIT_STATUS;

/** Where in the input an error is. */
export interface ErrorPlace {
  file?: string;
  line?: number;
  column?: string;
  value?: string;
}

/** A file that does not match its dataset's manifest. */
export interface Fault {
  kind: 'missing' | 'changed' | 'unlisted';
  /** Its path within the dataset. */
  path: string;
  /** What differs, where the file has the right bytes. */
  detail?: string;
}

/** Every failure that rpart itself reports. `code` is stable; the message is for people. */
export class RpartError extends Error implements ErrorPlace {
  readonly code: RpartErrorCode;
  declare readonly file?: string;
  declare readonly line?: number;
  declare readonly column?: string;
  declare readonly value?: string;
  /** The end of Spark's log, if Spark failed. */
  declare readonly log?: string;
  /** Two lines for a fixed-width font: the part of an expression that is wrong, and a mark under the place. */
  declare readonly excerpt?: string;
  /** What `verify` found wrong with a dataset. */
  declare readonly faults?: Fault[];

  constructor(
    code: RpartErrorCode,
    message: string,
    details: ErrorPlace & { cause?: unknown; log?: string; excerpt?: string; faults?: Fault[] } = {},
  ) {
    const { cause, ...place } = details;
    super(printable(place.line === undefined ? message : `${placeOf(place)}: ${message}`), cause ? { cause } : {});
    this.name = code === 'ABORT_ERR' ? 'AbortError' : 'RpartError';
    this.code = code;
    Object.assign(this, place);
  }
}

export function placeOf({ file, line }: ErrorPlace): string {
  return file === undefined ? `line ${line}` : `${file}, line ${line}`;
}

export function usage(message: string): RpartError {
  return new RpartError('BAD_OPTION', message);
}

/** Spells out the characters that a terminal would obey rather than show. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const escaped = JSON.stringify(character).slice(1, -1);
    return escaped === character ? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}` : escaped;
  });
}

/** A user's value for a message: quoted, and cut short if it is long. */
export function quoted(text: string): string {
  return `"${text.length > 80 ? `${text.slice(0, 80).toWellFormed()}...` : text}"`;
}

export function listed(names: readonly string[]): string {
  const shown = names.slice(0, 40).map(quoted).join(', ');
  return names.length > 40 ? `${shown} and ${names.length - 40} more` : shown;
}

/** As in "a, b or c". */
export function alternatives(words: readonly string[]): string {
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words.join();
}

export function counted(count: number, noun: string): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${noun}${count === 1 ? '' : 's'}`;
}

export function errorCode(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether an error comes from a system call. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && !(error instanceof RpartError) && 'syscall' in error;
}

/** What a system error means, as in "no space left on device (ENOSPC)". */
export function systemReason(error: Partial<NodeJS.ErrnoException>): string {
  const known = getSystemErrorMap().get(error.errno ?? 0);
  return known ? `${known[1]} (${known[0]})` : (error.message ?? `error ${error.errno}`);
}

/** Says what was being done when a system call failed. Any other error is returned as it is. */
export function failedTo(action: string, error: unknown): unknown {
  return isSystemError(error) ? new RpartError('IO', `cannot ${action}: ${systemReason(error)}`, { cause: error }) : error;
}
