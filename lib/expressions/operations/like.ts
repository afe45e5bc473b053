// SQL's `like`, in which `%` is any text and `_` is any one character.
import { ValueError } from '../../formats/scan/row-program.ts';
import * as X from '../../kernel/layout/expression.ts';
import type { Operation } from './operation.ts';

const ANY_TEXT = -1;
const ANY_CHARACTER = -2;
const WILDCARDS: Record<string, number> = { '%': ANY_TEXT, _: ANY_CHARACTER };

/** A pattern as code points and wildcards. */
function parsePattern(pattern: string, escapeCharacter: string): number[] {
  if ([...escapeCharacter].length > 1) throw new ValueError('has an escape of more than one character');
  const items: number[] = [];
  let isEscaped = false;
  for (const character of pattern) {
    const isEscape: boolean = !isEscaped && character === escapeCharacter;
    if (!isEscape) items.push((isEscaped ? undefined : WILDCARDS[character]) ?? (character.codePointAt(0) as number));
    isEscaped = isEscape;
  }
  if (isEscaped) throw new ValueError('has a pattern that ends with its escape character');
  return items;
}

function nextCharacter(text: string, at: number): number {
  return at + ((text.codePointAt(at) as number) > 0xffff ? 2 : 1);
}

/** After a mismatch only the last `%` needs to take more, so no pattern makes the time exponential. */
function matches(text: string, items: readonly number[]): boolean {
  let [at, item] = [0, 0];
  let [retryAt, retryItem] = [0, -1];
  while (at < text.length) {
    if (items[item] === ANY_TEXT) {
      retryItem = ++item;
      retryAt = at;
    } else if (items[item] === ANY_CHARACTER || items[item] === text.codePointAt(at)) {
      at = nextCharacter(text, at);
      item++;
    } else if (retryItem >= 0) {
      at = retryAt = nextCharacter(text, retryAt);
      item = retryItem;
    } else {
      return false;
    }
  }
  while (items[item] === ANY_TEXT) item++;
  return item === items.length;
}

let last = { pattern: '', escapeCharacter: '', items: [] as number[] };

export const LIKE: Operation = {
  parameters: ['text', 'text', 'text'],
  result: 'boolean',
  opcode: X.LIKE,
  run(text: string, pattern: string, escapeCharacter: string) {
    if (pattern !== last.pattern || escapeCharacter !== last.escapeCharacter) {
      last = { pattern, escapeCharacter, items: parsePattern(pattern, escapeCharacter) };
    }
    return matches(text, last.items);
  },
  checkConstants: (_: unknown, pattern = '', escapeCharacter = '') => void parsePattern(pattern, escapeCharacter),
  stepsFor: (text: string, pattern: string, escapeCharacter: string) =>
    text.length * parsePattern(pattern, escapeCharacter).length,
};

function search(opcode: number, run: (text: string, part: string) => boolean): Operation {
  return { parameters: ['text', 'text'], result: 'boolean', opcode, run };
}

export const STARTS_WITH = search(X.STARTS_WITH, (text, part) => text.startsWith(part));
const ENDS_WITH = search(X.ENDS_WITH, (text, part) => text.endsWith(part));
const CONTAINS = search(X.CONTAINS, (text, part) => text.includes(part));

/** The plain search that does the work of `abc%`, `%abc` or `%abc%`, and the text to search for. A long one may be slow. */
export function searchFor(pattern: string): { operation: Operation; part: string } | undefined {
  const [, before, part = '', after] = /^(%?)([^%_]{1,256})(%?)$/.exec(pattern) ?? [];
  if (before && after) return { operation: CONTAINS, part };
  return before || after ? { operation: before ? ENDS_WITH : STARTS_WITH, part } : undefined;
}
