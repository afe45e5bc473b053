// Numbers as people write them: decimal marks and digit grouping. The kernel parses the plain ones.
import { ValueError } from '../formats/scan/row-program.ts';
import type { OrderColumn } from './columns.ts';
import { amountOf, type ColumnUnit } from './units.ts';

export type Mark = '.' | ',';

/** The mark that a column's numbers are read with. */
export function markOf(decimal: OrderColumn['decimal']): Mark {
  return decimal === ',' ? ',' : '.';
}

/** Digits in threes, or in the Indian way, with one separator throughout; then a fraction and an exponent. */
function spelling(mark: Mark): RegExp {
  const separators = `[${mark === '.' ? ',' : '.'} \u00a0\u202f\u2009'’]`;
  const grouped = `[1-9]\\d{0,2}(${separators})\\d{3}(?:\\3\\d{3})*${mark === '.' ? '|[1-9]\\d?(?:,\\d\\d)+,\\d{3}' : ''}`;
  return new RegExp(`^([+\u2212-]?)(${grouped}|\\d*)(?:[${mark}](\\d*))?([eE][+-]?\\d{1,15})?$`);
}

const SPELLINGS = { '.': spelling('.'), ',': spelling(',') };
/** Whether anything but a minus stands around the digits. */
const HAS_AFFIX = /^-?[^\d-]|\D$/;

/** Whether a value reads as a fraction under one mark, and as a thousand times that under the other. */
export function isDoubtful(text: string): boolean {
  return /^[+\u2212-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text);
}

/** The number with a dot and no grouping, or undefined if it does not fit the mark. */
export function plainNumber(text: string, mark: Mark): string | undefined {
  const [, sign, whole = '', , fraction = '', exponent = ''] = SPELLINGS[mark].exec(text) ?? [];
  if (whole + fraction === '') return undefined;
  return `${sign === '' || sign === '+' ? '' : '-'}${whole.replace(/\D/g, '')}.${fraction}${exponent}`;
}

/** The mark that a value shows beyond doubt. */
export function markShownBy(value: string): Mark | undefined {
  if (!/[.,]/.test(value)) return undefined;
  const text = (HAS_AFFIX.test(value) && amountOf(value)?.number) || value;
  const fitting = (['.', ','] as const).filter((mark) => plainNumber(text, mark) !== undefined);
  return fitting.length === 1 ? fitting[0] : undefined;
}

export function isGrouped(text: string, mark: Mark): boolean {
  return (
    plainNumber(text, mark) !== undefined && /\d[^\d.,eE+-]\d|\d[.,]\d+[.,]\d/.test(text.replace(mark === '.' ? ',' : '.', ' '))
  );
}

/**
 * The plain spelling of a number, which may be grouped, or be money or a percentage. Throws a `ValueError` for anything else.
 * `isMarkKnown` is whether the user or the top of the file showed the mark.
 */
export function requireNumber(value: string, decimal: OrderColumn['decimal'], isMarkKnown: boolean, unit?: ColumnUnit): string {
  const mark = markOf(decimal);
  const amount = HAS_AFFIX.test(value) ? amountOf(value) : undefined;
  const text = amount?.number ?? value;
  if (!isMarkKnown && isDoubtful(text) && (decimal !== '.' || text.includes(','))) {
    throw new ValueError('could be read a thousand times too large or too small; say which the decimal mark is with --decimal');
  }
  const plain = plainNumber(text, mark);
  if (plain !== undefined && amount?.unit) unit?.check(amount.unit);
  if (plain !== undefined) return plain;
  if (markShownBy(text)) throw new ValueError(`does not fit the column's decimal mark, "${mark}"; set that with --decimal`);
  throw new ValueError('is not a number; if it means "no value", name it with --null');
}
