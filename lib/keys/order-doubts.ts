// Signs that an untyped order is wrong for a column, in its sample or in one value. Each gives the text of a notice.
import { quoted } from '../errors.ts';
import { isNoValueWord } from '../formats/csv/cell-kinds.ts';
import type { OrderColumn } from './columns.ts';
import { dateTypesFor } from './dates.ts';
import { isDoubtful, isGrouped, type Mark, markOf, plainNumber } from './numbers.ts';
import { amountOf } from './units.ts';

/** How many values a notice about a column's type goes by. */
const TYPE_SAMPLE = 100;

/** Year-first dates sort as text if every field has its full width, and all have one offset. */
function sortAsText(dates: readonly string[]): boolean {
  const matches = dates.map((date) =>
    /^\d{4}(?:[-/.]\d\d){1,2}(?:[T _]\d\d(?::\d\d)*(?:[.,]\d+)?)? ?(Z|UTC|[+-][\d:]+)?$/i.exec(date),
  );
  return matches.every(Boolean) && new Set(matches.flatMap((match) => match?.[1] ?? [])).size < 2;
}

function isNumber(value: string, mark: Mark): boolean {
  return plainNumber(value, mark) !== undefined;
}

/** Whether a value is a number only with its currency sign, percent sign or accountant's minus taken off. */
function isAmount(value: string, mark: Mark): boolean {
  return !isNumber(value, mark) && isNumber(amountOf(value)?.number ?? '', mark);
}

function typeAdvice({ column }: OrderColumn, looks: string, types: string[]): string {
  const ask = types.map((type) => `${column}:${type}`).join(' or ');
  return `column ${quoted(column)} looks like ${looks}, which sort as text; to sort them by value, ask for ${ask}`;
}

/** A few values such as `n/a` or `00/00/0000` don't change what a column is. */
function isMost(some: readonly string[], all: readonly string[]): boolean {
  return some.length * 2 > all.length;
}

/** The notice for a column whose first values are dates, or numbers that do not sort as they are spelled. */
export function doubtAboutSample(order: OrderColumn, values: readonly string[]): string | undefined {
  const { column, decimal } = order;
  const mark = markOf(decimal);
  const sample = values.slice(0, TYPE_SAMPLE);
  const numbers = sample.filter((value) => isNumber(value, mark));
  if (!isMost(numbers, sample)) {
    const dates = sample.filter((value) => dateTypesFor([value]).length > 0);
    if (!isMost(dates, sample) || sortAsText(dates)) return undefined;
    const types = dateTypesFor(dates);
    return typeAdvice(order, 'dates', types.length > 0 ? types : ['dmy', 'mdy']);
  }
  if (numbers.some((value) => isGrouped(value, mark))) return typeAdvice(order, 'grouped numbers', ['num']);
  if (numbers.some((value) => value.startsWith('\u2212'))) return typeAdvice(order, 'numbers with a typeset minus', ['num']);
  const example = decimal === '?' ? numbers.find(isDoubtful) : undefined;
  return (
    example &&
    `${quoted(example)} in column ${quoted(column)} sorts as a fraction; if its dot marks thousands, ask for ${column}:num with --decimal ,`
  );
}

/** The notice for a value that sorts as text in a column of numbers, if it is a number of some kind or stands for none. */
export function doubtAboutValue(text: string, { column, decimal }: OrderColumn): string | undefined {
  const mark = markOf(decimal);
  const start = `${quoted(text)} in column ${quoted(column)} sorts as text`;
  const confirm = `${column}:text`;
  if (isNoValueWord(text)) return `${start}, after every number; if it means "no value", name it with --null`;
  if (isAmount(text, mark)) return `${start}; to sort money and percentages by value, ask for ${column}:num, or else ${confirm}`;
  if (isNumber(text, mark === '.' ? ',' : '.'))
    return `${start}, since the column's decimal mark is "${mark}"; set that with --decimal, or ask for ${column}:num or ${confirm}`;
  return isNumber(text, mark) ? `${start}; to sort grouped numbers by value, ask for ${column}:num` : undefined;
}

/**
 * Whether a sample is of a column of numbers: apart from words for "no value", most of its values are numbers or amounts.
 * Labels such as `(1)` and `(2)` are not amounts on their own.
 */
export function isColumnOfNumbers({ decimal }: OrderColumn, values: readonly string[]): boolean {
  const mark = markOf(decimal);
  const sample: string[] = [];
  for (const value of values) if (!isNoValueWord(value) && sample.push(value) === TYPE_SAMPLE) break;
  const numbers = sample.filter((value) => isNumber(value, mark) || isAmount(value, mark));
  return isMost(numbers, sample) && !numbers.every((value) => /^\(\d+\)$|^\d+-$/.test(value));
}

/** The notice for the first value in the sample of a column of numbers that is an amount, or a word for "no value". */
export function doubtAboutNumbers(order: OrderColumn, values: readonly string[]): string | undefined {
  const mark = markOf(order.decimal);
  const texts = values.filter((value) => !/^-?[\d.,]*\d$/.test(value));
  const odd = texts.find((value) => isAmount(value, mark)) ?? texts.find(isNoValueWord);
  return odd && doubtAboutValue(odd, order);
}
