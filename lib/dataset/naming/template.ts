// The template that `--name` takes, such as `{year}/{month}.csv.gz`.

import { listed, quoted, usage } from '../../errors.ts';
import { withoutCompression } from '../../formats/compression/index.ts';
import { indexOfName } from '../../keys/columns.ts';
import { keyFields, type Partitioning } from '../manifest.ts';
import { isReservedName } from '../names.ts';

/** Literal text, or what stands in braces. */
export type Token = string | { name: string };

export interface Template {
  /** The tokens of each name in the path. The last is the file's, without its extension. */
  segments: Token[][];
  /** With its dot, and without that of a compression. Empty if the template has none. */
  extension: string;
}

export const PART = 'part';
/** What some file system refuses in a name, and a brace that is not paired. */
const FORBIDDEN = /[\0-\x1f\x7f"*:<>?\\|{}]/;
const EXTENSION = /\.[a-z]\w{0,15}$/i;

function problemWith(segment: Token[]): string | undefined {
  const [first] = segment;
  const literals = segment.filter((token) => typeof token === 'string');
  const [forbidden] = FORBIDDEN.exec(literals.join('')) ?? [];
  if (forbidden) return /[{}]/.test(forbidden) ? 'has a brace that is not paired' : `cannot have ${quoted(forbidden)} in it`;
  if (first === undefined) return 'must be a path inside the directory, with no empty name in it';
  if (typeof first === 'string' && (/^[._]/.test(first) || isReservedName(first)))
    return 'cannot have a name that starts with "." or "_": it would leave the directory, or other tools would pass over it';
  return undefined;
}

export function parseTemplate(text: string): Template {
  if (typeof text !== 'string') throw usage("--name takes a template such as '{country}.csv'");
  const plain = withoutCompression(text);
  const [extension = ''] = EXTENSION.exec(plain) ?? [];
  const segments: Token[][] = [[]];
  for (const [piece, name] of plain.slice(0, plain.length - extension.length).matchAll(/\{([^{}]*)\}|\/|[^{/]+|\{/g)) {
    if (piece === '/') segments.push([]);
    else segments.at(-1)?.push(name === undefined ? piece : { name });
  }
  const problem = segments.map(problemWith).find(Boolean);
  if (problem) throw usage(`--name ${quoted(text)} ${problem}`);
  if (namesIn(segments).length === 0)
    throw usage(`--name ${quoted(text)} would give every partition one name; put {COLUMN} or {${PART}} in it`);
  return { segments, extension };
}

function namesIn(segments: Token[][]): string[] {
  return segments.flat().flatMap((token) => (typeof token === 'string' ? [] : token.name));
}

/** The columns whose values a template can name. */
export function namedKeys(partitioner: Partitioning): string[] {
  return partitioner.type === 'value' ? keyFields(partitioner) : [];
}

/** Whether a template has all that it needs, and no more, to name the files of this partitioning. */
export function fitsPartitioning(text: string, partitioner: Partitioning): boolean {
  return mismatch(namesIn(parseTemplate(text).segments), namedKeys(partitioner)) === undefined;
}

function mismatch(names: readonly string[], keys: readonly string[]): string | undefined {
  const unknown = names.find((name) => name !== PART && indexOfName(name, keys) < 0);
  if (unknown !== undefined && keys.length === 0)
    return `has {${unknown}}, but a key is in a name only under --by with no -n; use {${PART}}`;
  if (unknown !== undefined) return `has {${unknown}}, which is not a key; the keys are ${listed(keys)}`;
  const isNumbered = names.some((name) => indexOfName(name, keys) < 0);
  const absent = keys.find((_, index) => !names.some((name) => indexOfName(name, keys) === index));
  return absent === undefined || isNumbered ? undefined : `needs {${absent}} too, or different keys would have one name`;
}

/**
 * A template as the manifest records it: with its keys spelled as their columns are, with an extension, and with none for a
 * compression. Throws if it does not fit the partitioning.
 */
export function settleTemplate(text: string, partitioner: Partitioning, usualExtension: string): string {
  const { segments, extension } = parseTemplate(text);
  const keys = namedKeys(partitioner);
  const problem = mismatch(namesIn(segments), keys);
  if (problem) throw usage(`--name ${quoted(text)} ${problem}`);
  const spell = (token: Token): string =>
    typeof token === 'string' ? token : `{${keys[indexOfName(token.name, keys)] ?? PART}}`;
  return segments.map((tokens) => tokens.map(spell).join('')).join('/') + (extension || usualExtension);
}
