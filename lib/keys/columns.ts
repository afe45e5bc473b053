// Column lists and ORDER specifications, as users write them.
import { listed, quoted, RpartError, usage } from '../errors.ts';
import { guessAtColumn } from './column-guesses.ts';

/** A comma list of columns, or several such lists. */
export type Columns = string | readonly string[];

export const ORDER_TYPES = ['text', 'num', 'natural', 'date', 'dmy', 'mdy'] as const;
export type OrderType = (typeof ORDER_TYPES)[number] | 'any';

export interface OrderColumn {
  column: string;
  type: OrderType;
  descending: boolean;
  /** The decimal mark. `?` reads as a dot, but refuses a required number such as `1.250`. */
  decimal: '.' | ',' | '?';
}

export function loosely(name: string): string {
  return name.trim().normalize('NFC').toLowerCase();
}

export function unknownColumn(name: string, columns: readonly string[], hint = ''): RpartError {
  const guess = guessAtColumn(name, (text) => columns.some((column) => loosely(column) === loosely(text)));
  const types = name.includes(':') && !guess ? `; the types are ${ORDER_TYPES.join(', ')}` : '';
  const known = columns.length > 0 ? `; the columns are ${listed(columns)}` : '';
  return new RpartError('UNKNOWN_COLUMN', `unknown column ${quoted(name)}${guess ? `; ${guess}` : known + types + hint}`, {
    column: name,
  });
}

/** Finds a column by its exact name, and then ignoring case and outer spaces. Returns -1 if there is none. */
export function indexOfName(name: string, columns: readonly string[]): number {
  const wanted = loosely(name);
  for (const matches of [(column: string) => column === name, (column: string) => loosely(column) === wanted]) {
    const index = columns.findIndex(matches);
    if (index < 0) continue;
    if (index === columns.findLastIndex(matches)) return index;
    const message = `column ${quoted(name)} is ambiguous, so give its number or its exact name; the columns are ${listed(columns)}`;
    throw new RpartError('UNKNOWN_COLUMN', message, { column: name });
  }
  return -1;
}

/** Finds a column by name, and then by its number, counted from 1. Returns -1 if there is none. */
export function indexOfColumn(name: string, columns: readonly string[]): number {
  const index = indexOfName(name, columns);
  const isPosition = /^[1-9]\d*$/.test(name.trim()) && Number(name) <= columns.length;
  return index < 0 && isPosition ? Number(name) - 1 : index;
}

type IsName = (text: string) => boolean;

/** Splits at commas, but not inside a real name. */
export function splitColumns(columns: Columns, flag: string, isName: IsName): string[] {
  const lists = [columns].flat();
  if (lists.length === 0 || lists.some((list) => typeof list !== 'string')) throw usage(`${flag} takes one or more column names`);
  return lists.flatMap((list) => {
    const pieces = list.split(',');
    const names: string[] = [];
    while (pieces.length > 0) {
      let count = pieces.length;
      while (count > 1 && !isName(pieces.slice(0, count).join(','))) count--;
      names.push(pieces.splice(0, count).join(','));
    }
    return names;
  });
}

const SUFFIX = new RegExp(`:(${ORDER_TYPES.join('|')}|desc|asc)\\s*$`, 'i');

function parseOrderColumn(text: string, isName: IsName): OrderColumn {
  const order: OrderColumn = { column: text, type: 'any', descending: false, decimal: '.' };
  for (let suffix = SUFFIX.exec(text); suffix && !isName(order.column); suffix = SUFFIX.exec(order.column)) {
    const word = (suffix[1] as string).toLowerCase();
    if (word === 'desc') order.descending = true;
    else if (word !== 'asc') order.type = word as OrderType;
    order.column = order.column.slice(0, suffix.index);
  }
  return order;
}

/** Parses `col[:type][:desc],...`. The columns are as written, and still to be found. */
export function parseOrder(order: Columns, flag: string, isName: IsName): OrderColumn[] {
  const items = splitColumns(order, flag, (text) => isName(parseOrderColumn(text, isName).column));
  return items.map((item) => parseOrderColumn(item, isName));
}

/** Gives each name the known one that it stands for: itself, or else one that differs only in case and outer spaces. */
export function alignNames(known: readonly string[], names: readonly string[]): string[] {
  const [knownNames, ownNames] = [new Set(known), new Set(names)];
  const unmatched = new Map(known.filter((name) => !ownNames.has(name)).map((name) => [loosely(name), name]));
  return names.map((name) => {
    const match = knownNames.has(name) ? undefined : unmatched.get(loosely(name));
    if (match !== undefined) unmatched.delete(loosely(name));
    return match ?? name;
  });
}
