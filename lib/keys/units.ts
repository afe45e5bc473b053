// What stands around the digits of money and percentages: a currency or percent sign, and an accountant's minus.
import { quoted } from '../errors.ts';
import { ValueError } from '../formats/scan/row-program.ts';

export interface Amount {
  /** The digits with their marks, after a `-` if the amount is negative. */
  number: string;
  /** The currency or percent sign, or empty. */
  unit: string;
}

/** Symbols such as `€` and `R$`, the currencies that are spelled with letters, and the most traded of ISO 4217's codes. */
const UNIT = [
  '%|[A-Z]{0,3}\\p{Sc}|[kK]r\\.?|zł|Kč|Ft|lei|Rs\\.?|Rp|Fr\\.|руб\\.?|円|元|원',
  'USD|EUR|JPY|GBP|CNY|AUD|CAD|CHF|HKD|SGD|SEK|KRW|NOK|NZD|INR|MXN|TWD|ZAR|BRL|DKK|PLN|THB|ILS|IDR|CZK|AED|TRY|HUF|RUB|RON',
].join('|');
const AFFIX = `(?:${UNIT}|[\\s()+\\u2212-])*`;
const AFFIX_TOKEN = new RegExp(`${UNIT}|\\S`, 'gu');
const AMOUNT = new RegExp(`^(${AFFIX})([.,]?\\d(?:[\\d.,'’\\s]*\\d)?(?:[eE][+-]?\\d+)?)(${AFFIX})$`, 'u');
/** No amount is longer, and matching one that is would take long. */
const LONGEST_AMOUNT = 100;
/** What may stand before and after the digits besides a unit, with `_` for the digits, and the sign that it means. */
const SIGNS: Record<string, string> = { _: '', '+_': '', '-_': '-', '_-': '-', '(_)': '-' };

type Affixes = { sign: string; unit: string } | undefined;

/** `pattern` is an amount with `_` for its digits. */
function readAffixes(pattern: string): Affixes {
  // Letters that run into digits are more often a name, as in `CAD123`.
  if (/[A-Z]_/.test(pattern)) return undefined;
  const tokens = pattern.replaceAll('\u2212', '-').match(AFFIX_TOKEN) ?? [];
  const units = tokens.filter((token) => !'_()+-'.includes(token));
  const sign = SIGNS[tokens.filter((token) => !units.includes(token)).join('')];
  return sign === undefined || units.length > 1 ? undefined : { sign, unit: units[0] ?? '' };
}

/** A column has only a few patterns, and reading one takes longer than the rest of its number. */
const knownAffixes = new Map<string, Affixes>();
const MOST_KNOWN_AFFIXES = 256;

/** Takes apart `$5`, `5 %`, `(5.00)` or `5.00-`. Undefined if the text is not digits with such signs around them. */
export function amountOf(text: string): Amount | undefined {
  const match = text.length <= LONGEST_AMOUNT ? AMOUNT.exec(text) : null;
  if (!match) return undefined;
  const pattern = `${match[1]}_${match[3]}`;
  const affixes = knownAffixes.get(pattern) ?? readAffixes(pattern);
  if (knownAffixes.size < MOST_KNOWN_AFFIXES) knownAffixes.set(pattern, affixes);
  return affixes && { number: affixes.sign + match[2], unit: affixes.unit };
}

/** The sign of a value that has a digit other than 0, or empty if it has none. A zero means the same with any sign. */
function unitShownBy(value: string): string | undefined {
  return /[1-9]/.test(value) ? amountOf(value)?.unit : undefined;
}

/**
 * Holds a column's numbers to one currency or percent sign, or to none. Its first number decides. Later ones may leave a
 * currency sign out, as those of a financial statement do.
 */
export class ColumnUnit {
  #unit: string | undefined;

  /** `sample` has the values at the top of the column. */
  constructor(sample: readonly string[]) {
    const first = unitShownBy(sample.find((value) => unitShownBy(value) !== undefined) ?? '');
    // Beside `0.05`, `5%` cannot be read as 5.
    this.#unit = first === '%' && sample.some((value) => unitShownBy(value) === '') ? '' : first;
  }

  /** Throws a `ValueError` if a number of this column cannot have the sign. */
  check(unit: string): void {
    this.#unit ??= unit;
    if (unit === this.#unit) return;
    const others = this.#unit === '' ? 'none' : quoted(this.#unit);
    throw new ValueError(
      `has the sign ${quoted(unit)}, and other numbers in the column have ${others}; if it means "no value", name it with --null`,
    );
  }
}
