// Regular expressions, in RE2's syntax. Matching takes time in proportion to the text, whatever the pattern.
import type { RE2JS } from 're2js';
import { quoted } from '../../errors.ts';
import { ValueError } from '../../formats/scan/row-program.ts';

/** Patterns may come from a column, and each compiled one keeps a cache of its own. */
const MAX_KEPT = 64;

let engine: typeof RE2JS;
const compiled = new Map<string, RE2JS>();

/** Must have finished before any other function here is called. */
export async function loadPatterns(): Promise<void> {
  engine = (await import('re2js')).RE2JS;
}

function compile(pattern: string, options: string): RE2JS {
  if (!/^[cilmnps]*$/.test(options)) throw new ValueError(`has the options ${quoted(options)}, which can be c, i, l and s`);
  const ignoresCase = options.lastIndexOf('i') > options.lastIndexOf('c');
  const flags = (ignoresCase ? engine.CASE_INSENSITIVE : 0) | (/s[^mnp]*$/.test(options) ? engine.DOTALL : 0);
  try {
    return engine.compile(options.includes('l') ? engine.quote(pattern) : pattern, flags);
  } catch (error) {
    const reason = (error as Error).message.replace('error parsing regexp: ', '');
    throw new ValueError(`has a bad pattern: ${reason.slice(0, 100)}`);
  }
}

export function patternOf(pattern: string, options: string): RE2JS {
  const key = `${options}/${pattern}`;
  const known = compiled.get(key);
  if (known) return known;
  if (compiled.size === MAX_KEPT) compiled.clear();
  const made = compile(pattern, options);
  compiled.set(key, made);
  return made;
}

export function stepsToMatch(text: string, pattern: string, options: string): number {
  return text.length * patternOf(pattern, options).programSize();
}

export function checkGroup(group: number): void {
  if (group < 0) throw new ValueError('asks for a group below 0');
}

/** The first match, or one of its groups. It is empty if there is none. */
export function extract(text: string, pattern: string, group: number, options: string): string {
  checkGroup(group);
  const matcher = patternOf(pattern, options).matcher(text);
  return (group <= matcher.groupCount() && matcher.find() && matcher.group(group)) || '';
}
