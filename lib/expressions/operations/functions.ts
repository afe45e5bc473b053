// The functions of the language. A new one is an entry here, and may then be given an instruction in the kernel.
import * as X from '../../kernel/layout/expression.ts';
import { Decimal, magnitudeOf, multiply, type Rounding, round, toInteger } from '../values/decimal.ts';
import { DAY, Time } from '../values/time.ts';
import type { Scalar } from '../values/value.ts';
import type { Operation } from './operation.ts';
import { checkGroup, extract, patternOf, stepsToMatch } from './patterns.ts';
import { strftime } from './strftime.ts';
import { host, length, lower, lowerTable, replace, SPACES, splitPart, substr, trim, upper, upperTable } from './text.ts';

export interface LanguageFunction extends Operation {
  /** The values of the last parameters, which a call may leave out. */
  readonly defaults?: readonly Scalar[];
  /** A call may end with a time zone, which applies to the first operand or to the result. */
  readonly zoneOf?: 'operand' | 'result';
  readonly usesPatterns?: boolean;
}

const ZERO = new Decimal(0n);
/** More characters than any text has. */
const ALL = new Decimal(2n ** 32n);
const BILLION = 10n ** 9n;

function integer(value: number): Decimal {
  return new Decimal(BigInt(value));
}

function toWhole(rounding: Rounding, opcode: number): LanguageFunction {
  return { parameters: ['number'], result: 'number', opcode, isMonotonic: true, run: (x: Decimal) => round(x, 0, rounding) };
}

function clockField(argument: number, read: (clock: Date) => number): LanguageFunction {
  const run = (time: Time): Decimal => integer(read(time.clock));
  return { parameters: ['time'], result: 'number', zoneOf: 'operand', opcode: X.CLOCK_FIELD, argument, run };
}

/** A count of units since 1970, each `10^-decimals` seconds. */
function fromUnix(decimals: number, advice: string): LanguageFunction {
  const nanosecondsPerUnit = new Decimal(10n ** BigInt(9 - decimals));
  const run = (count: Decimal): Time => {
    const { units } = round(multiply(count, nanosecondsPerUnit), 0, 'down');
    const nanoseconds = ((units % BILLION) + BILLION) % BILLION;
    return new Time(Number((units - nanoseconds) / BILLION), Number(nanoseconds), 0, advice);
  };
  return { parameters: ['number'], result: 'time', zoneOf: 'result', opcode: X.FROM_UNIX, argument: decimals, run };
}

export const FUNCTIONS = {
  lower: { parameters: ['text'], result: 'text', opcode: X.MAP_CASE, argument: lowerTable, run: lower },
  upper: { parameters: ['text'], result: 'text', opcode: X.MAP_CASE, argument: upperTable, run: upper },
  trim: { parameters: ['text', 'text'], defaults: [SPACES], result: 'text', opcode: X.TRIM, run: trim },
  length: { parameters: ['text'], result: 'number', opcode: X.LENGTH, run: (text: string) => integer(length(text)) },
  substr: {
    parameters: ['text', 'number', 'number'],
    defaults: [ALL],
    result: 'text',
    opcode: X.SUBSTR,
    run: (text: string, position: Decimal, count: Decimal) => substr(text, toInteger(position), toInteger(count)),
  },
  split_part: {
    parameters: ['text', 'text', 'number'],
    result: 'text',
    opcode: X.SPLIT_PART,
    run: (text: string, separator: string, position: Decimal) => splitPart(text, separator, toInteger(position)),
  },
  replace: { parameters: ['text', 'text', 'text'], result: 'text', opcode: X.REPLACE, run: replace },
  regexp_extract: {
    parameters: ['text', 'text', 'number', 'text'],
    defaults: [ZERO, ''],
    result: 'text',
    usesPatterns: true,
    run: (text: string, pattern: string, group: Decimal, options: string) => extract(text, pattern, toInteger(group), options),
    checkConstants: (_: unknown, pattern = '', group = ZERO, options = '') =>
      void extract('', pattern, toInteger(group), options),
    stepsFor(text: string, pattern: string, group: Decimal, options: string) {
      checkGroup(toInteger(group));
      return stepsToMatch(text, pattern, options);
    },
  },
  regexp_matches: {
    parameters: ['text', 'text', 'text'],
    defaults: [''],
    result: 'boolean',
    usesPatterns: true,
    run: (text: string, pattern: string, options: string) => patternOf(pattern, options).test(text),
    checkConstants: (_: unknown, pattern = '', options = '') => void patternOf(pattern, options),
    stepsFor: stepsToMatch,
  },
  host: { parameters: ['text'], result: 'text', opcode: X.HOST_OF, argument: lowerTable, run: host },
  abs: {
    parameters: ['number'],
    result: 'number',
    opcode: X.ABS,
    run: (x: Decimal) => new Decimal(magnitudeOf(x.units), x.scale),
  },
  round: {
    parameters: ['number', 'number'],
    defaults: [ZERO],
    result: 'number',
    opcode: X.ROUND,
    run: (x: Decimal, decimals: Decimal) => round(x, toInteger(decimals), 'nearest'),
  },
  floor: toWhole('down', X.FLOOR),
  ceil: toWhole('up', X.CEIL),
  num: { parameters: ['number'], result: 'number', opcode: X.COPY, isMonotonic: true, run: (x: Decimal) => x },
  date: {
    parameters: ['time'],
    result: 'date',
    zoneOf: 'operand',
    opcode: X.DATE_OF,
    isMonotonic: true,
    run: ({ seconds, offset }: Time) => new Time(Math.floor((seconds + offset) / DAY) * DAY),
  },
  year: { ...clockField(X.FIELD_YEAR, (clock) => clock.getUTCFullYear()), isMonotonic: true },
  month: clockField(X.FIELD_MONTH, (clock) => clock.getUTCMonth() + 1),
  day: clockField(X.FIELD_DAY, (clock) => clock.getUTCDate()),
  hour: clockField(X.FIELD_HOUR, (clock) => clock.getUTCHours()),
  strftime: {
    parameters: ['time', 'text'],
    result: 'text',
    zoneOf: 'operand',
    opcode: X.STRFTIME,
    run: strftime,
    checkConstants: (_: unknown, format = '') => void strftime(new Time(0), format),
  },
  from_unix: fromUnix(0, '; for milliseconds, use from_unix_ms'),
  from_unix_ms: fromUnix(3, ''),
} satisfies Record<string, LanguageFunction>;

/** `coalesce` evaluates an operand only if it must, so it is a form like `case` and has no entry. */
export const FUNCTION_NAMES = [...Object.keys(FUNCTIONS), 'coalesce'].sort();

export function functionNamed(name: string): LanguageFunction | undefined {
  return (FUNCTIONS as Record<string, LanguageFunction>)[name];
}

export function operandCountOf(name: string): { least: number; most: number } {
  const entry = functionNamed(name);
  if (!entry) return { least: 1, most: Infinity };
  const { parameters, defaults = [], zoneOf } = entry;
  return { least: parameters.length - defaults.length, most: parameters.length + (zoneOf ? 1 : 0) };
}
