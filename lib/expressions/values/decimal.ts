// Exact decimal numbers, of any size up to that of a sum.
import { ValueError } from '../../formats/scan/row-program.ts';
import { MAX_SUM_EXPONENT } from '../../kernel/opcodes.ts';

/** The number `units / 10^scale`. The scale is never negative. */
export class Decimal {
  readonly units: bigint;
  readonly scale: number;

  constructor(units: bigint, scale = 0) {
    this.units = units;
    this.scale = scale;
  }

  /** Plain digits with a dot and no trailing zeros, as a sum prints. */
  toString(): string {
    const digits = String(magnitudeOf(this.units)).padStart(this.scale + 1, '0');
    const point = digits.length - this.scale;
    let end = digits.length;
    while (end > point && digits[end - 1] === '0') end--;
    return `${this.units < 0n ? '-' : ''}${digits.slice(0, point)}${end > point ? '.' : ''}${digits.slice(point, end)}`;
  }
}

const POWERS: bigint[] = [];
const PLAIN = /^([+-]?)(\d*)\.?(\d*)(?:[eE]([+-]?\d+))?$/;
const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);
const OUT_OF_RANGE = `has digits more than ${MAX_SUM_EXPONENT} places from the decimal mark, too many to compute with`;

export function powerOfTen(power: number): bigint {
  return (POWERS[power] ??= 10n ** BigInt(power));
}

export function magnitudeOf(units: bigint): bigint {
  return units < 0n ? -units : units;
}

/** Whether a number with a dot, no grouping and perhaps an exponent has its digits within reach. */
export function isInRange(text: string): boolean {
  const [, , whole = '', fraction = '', power = '0'] = PLAIN.exec(text) ?? [];
  return Math.max(whole.length + Number(power), fraction.length - Number(power)) <= MAX_SUM_EXPONENT;
}

/** Reads such a number. Throws a `ValueError` if it is out of range. */
export function parseDecimal(text: string): Decimal {
  if (!isInRange(text)) throw new ValueError(OUT_OF_RANGE);
  const [, sign = '', whole = '', fraction = '', power = '0'] = PLAIN.exec(text) ?? [];
  const scale = fraction.length - Number(power);
  const units = BigInt(sign + whole + fraction);
  return scale < 0 ? new Decimal(units * powerOfTen(-scale)) : new Decimal(units, scale);
}

/** The result of an operation, which must stay in the range of its operands. */
function checked(units: bigint, scale: number): Decimal {
  const number = new Decimal(units, scale);
  if (scale <= MAX_SUM_EXPONENT && magnitudeOf(units) < powerOfTen(MAX_SUM_EXPONENT)) return number;
  if (!isInRange(String(number))) throw new ValueError(`gives a result that ${OUT_OF_RANGE}`);
  return parseDecimal(String(number));
}

/** The units of two numbers at the finer of their scales, and that scale. */
function aligned(a: Decimal, b: Decimal): [bigint, bigint, number] {
  const scale = Math.max(a.scale, b.scale);
  return [a.units * powerOfTen(scale - a.scale), b.units * powerOfTen(scale - b.scale), scale];
}

export function compareDecimals(a: Decimal, b: Decimal): number {
  const [left, right] = aligned(a, b);
  return Number(left > right) - Number(left < right);
}

export function negate({ units, scale }: Decimal): Decimal {
  return new Decimal(-units, scale);
}

export function add(a: Decimal, b: Decimal): Decimal {
  const [left, right, scale] = aligned(a, b);
  return checked(left + right, scale);
}

export function multiply(a: Decimal, b: Decimal): Decimal {
  return checked(a.units * b.units, a.scale + b.scale);
}

/** It has the sign of the dividend. */
export function remainder(a: Decimal, b: Decimal): Decimal | null {
  const [left, right, scale] = aligned(a, b);
  return right === 0n ? null : new Decimal(left % right, scale);
}

/** Divides to 64 bits or more, and sets one more bit if anything remains, so that rounding to a double happens once. */
function nearestDouble(dividend: bigint, divisor: bigint): number {
  if (dividend <= MAX_SAFE && divisor <= MAX_SAFE) return Number(dividend) / Number(divisor);
  const shift = 4 * (divisor.toString(16).length - dividend.toString(16).length) + 68;
  const [top, bottom] = shift > 0 ? [dividend << BigInt(shift), divisor] : [dividend, divisor << BigInt(-shift)];
  const bits = Number(((top / bottom) << 1n) | BigInt(top % bottom !== 0n));
  // In two steps, since the power alone may be beyond a double when the result is not.
  return bits * 2 ** -(shift >> 1) * 2 ** -(shift - (shift >> 1) + 1);
}

/** The double nearest to the quotient, as the shortest digits that name it. */
export function divide(a: Decimal, b: Decimal): Decimal | null {
  const [left, right] = aligned(a, b);
  if (right === 0n) return null;
  const quotient = left === 0n ? 0 : nearestDouble(magnitudeOf(left), magnitudeOf(right));
  if (!Number.isFinite(quotient)) throw new ValueError('gives a quotient too large for a double');
  return parseDecimal(String(left < 0n === right < 0n ? quotient : -quotient));
}

export type Rounding = 'nearest' | 'down' | 'up';

/** Rounds to a number of decimals, which may be negative. Halves go away from zero. */
export function round(number: Decimal, decimals: number, rounding: Rounding): Decimal {
  if (decimals >= number.scale) return number;
  const kept = Math.max(decimals, -MAX_SUM_EXPONENT - 1);
  const unit = powerOfTen(number.scale - kept);
  const rest = number.units % unit;
  const isAway = { nearest: 2n * magnitudeOf(rest) >= unit, down: rest < 0n, up: rest > 0n }[rounding];
  const step = rest < 0n ? -1n : 1n;
  const units = number.units / unit + (isAway ? step : 0n);
  return kept < 0 ? checked(units * powerOfTen(-kept), 0) : new Decimal(units, kept);
}

/** A count or a position. One too large for a double is as good as infinite. */
export function toInteger(number: Decimal): number {
  const unit = powerOfTen(number.scale);
  if (number.units % unit !== 0n) throw new ValueError(`comes with ${number} where a whole number is needed`);
  return Math.max(Math.min(Number(number.units / unit), Number.MAX_SAFE_INTEGER), Number.MIN_SAFE_INTEGER);
}
