// The text functions. Positions and lengths count code points.
import { CASE_TABLE_SIZE } from '../../kernel/layout/expression.ts';
import { checkLength } from './operation.ts';

const NOT_ASCII = /[^\0-\x7f]/;
const SURROGATE = /[\ud800-\udfff]/;

/** Unicode's space separators. A tab and a line break are not among them. */
export const SPACES = ' \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000';

/** Something that can be indexed and sliced by code point. */
function charactersOf(text: string): string | string[] {
  return SURROGATE.test(text) ? [...text] : text;
}

function sliceOf(characters: string | string[], start: number, end: number): string {
  const slice = characters.slice(Math.max(start, 0), Math.max(end, 0));
  return typeof slice === 'string' ? slice : slice.join('');
}

// Case maps one character to one character, whatever its neighbours. JavaScript maps a few to several.
function lowerCharacter(character: string): string {
  return character === 'İ' ? 'i' : character.toLowerCase();
}

function upperCharacter(character: string): string {
  const upper = character.toUpperCase();
  if (upper.length === character.length) return upper;
  if (character === 'ß') return 'ẞ';
  // A Greek letter with an iota below has its capital eight or nine places on.
  const capitals = [8, 9].map((distance) => String.fromCharCode(character.charCodeAt(0) + distance));
  return capitals.find((capital) => capital.toLowerCase() === character) ?? character;
}

export function lower(text: string): string {
  return /[İΣ]/.test(text) ? text.replace(/./gsu, lowerCharacter) : text.toLowerCase();
}

export function upper(text: string): string {
  const mapped = text.toUpperCase();
  return !NOT_ASCII.test(text) || mapped.length === text.length ? mapped : text.replace(/./gsu, upperCharacter);
}

/** What each of the first code points maps to, for the kernel. */
function caseTable(map: (character: string) => string): Uint8Array {
  const table = Buffer.alloc(2 * CASE_TABLE_SIZE);
  for (let point = 0; point < CASE_TABLE_SIZE; point++)
    table.writeUInt16LE(map(String.fromCharCode(point)).charCodeAt(0), 2 * point);
  return table;
}

export const lowerTable = (): Uint8Array => caseTable(lowerCharacter);
export const upperTable = (): Uint8Array => caseTable(upperCharacter);

export function length(text: string): number {
  return charactersOf(text).length;
}

export function trim(text: string, unwanted: string): string {
  const characters = charactersOf(text);
  let [start, end] = [0, characters.length];
  while (start < end && unwanted.includes(characters[start] as string)) start++;
  while (start < end && unwanted.includes(characters[end - 1] as string)) end--;
  return sliceOf(characters, start, end);
}

/** The first position is 1, and a negative one counts from the end. A negative count takes the characters before it. */
export function substr(text: string, position: number, count: number): string {
  const characters = charactersOf(text);
  const start = position < 0 ? characters.length + position : position - 1;
  return count < 0 ? sliceOf(characters, start + count, start) : sliceOf(characters, start, start + count);
}

/** The first part is 1, and the last is -1. */
export function splitPart(text: string, separator: string, position: number): string {
  const parts = separator === '' ? charactersOf(text) : text.split(separator);
  return parts[position > 0 ? position - 1 : parts.length + position] ?? '';
}

export function replace(text: string, from: string, to: string): string {
  if (from === '') return text;
  const parts = text.split(from);
  checkLength(text.length + (parts.length - 1) * (to.length - from.length));
  return parts.join(to);
}

/** Without `scheme://` or `//`, only a name with a dot counts as a host. */
export function host(url: string): string | null {
  const [, slashes, authority = ''] = /^ *((?:[a-z][a-z\d+.-]*:)?\/\/)?([^/?#\\]*)/i.exec(url) ?? [];
  const place = trim(authority.slice(authority.lastIndexOf('@') + 1), ' ');
  const name = place.startsWith('[') ? place.slice(0, place.indexOf(']') + 1) : (place.split(':')[0] as string);
  return name === '' || name.includes(' ') || !(slashes || name.includes('.')) ? null : lower(name);
}
