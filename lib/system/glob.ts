// Expands the patterns that a shell would, for cron lines that quote them and for Windows, whose shell does not.
//
// `*`, `?` and `[...]` work within one name, and `**` as a whole name stands for any depth of directories. Every other
// character is plain, so that names with brackets of other kinds, such as `export (1).csv`, need no escapes.
import fs from 'node:fs';
import { sep } from 'node:path';
import { ignoring } from './files.ts';

const WILDCARD = /[*?[]/;
const SEPARATOR = sep === '/' ? '/' : /[\\/]/;
/** A path that leads through a file, or to nothing, has no matches. */
const NO_MATCH = ['ENOENT', 'ENOTDIR'];

export function hasWildcard(path: string): boolean {
  return WILDCARD.test(path);
}

const plain = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;

/** A range whose ends are the wrong way round is empty. */
function classOf(members: string): string {
  return members.replace(/(.)(?:-(.))?/gsu, (_, from: string, to: string = from) =>
    from <= to ? `${plain(from)}-${plain(to)}` : '',
  );
}

function matcherOf(pattern: string): RegExp {
  const source = pattern.replace(/\[([!^]?)(.[^\]]*)\]|\*+|./gsu, (token, negation?: string, members?: string) => {
    if (members !== undefined) return `[${negation ? '^' : ''}${classOf(members)}]`;
    if (token.startsWith('*')) return '.*';
    return token === '?' ? '.' : plain(token);
  });
  // As in a shell, only a dot matches the dot that starts a name.
  return new RegExp(`^${pattern.startsWith('.') ? '' : '(?!\\.)'}${source}$`, 'su');
}

function entriesIn(prefix: string): fs.Dirent[] {
  return ignoring(NO_MATCH, () => fs.readdirSync(prefix || '.', { withFileTypes: true })) ?? [];
}

/** `prefix` is empty, or ends in a separator. */
function* matchesUnder(prefix: string, [name = '', ...rest]: readonly string[]): Generator<string> {
  if (name === '**') {
    yield* matchesUnder(prefix, rest.length > 0 ? rest : ['*']);
    // Links are not followed, since they may lead in a circle.
    for (const entry of entriesIn(prefix))
      if (entry.isDirectory() && !entry.name.startsWith('.')) yield* matchesUnder(`${prefix}${entry.name}/`, [name, ...rest]);
    return;
  }
  const matcher = hasWildcard(name) ? matcherOf(name) : undefined;
  // A directory such as `[2026] sales` is also found by its own name.
  const isMatch = (found: string): boolean => found === name || matcher?.test(found) === true;
  const names = matcher ? entriesIn(prefix).flatMap((entry) => (isMatch(entry.name) ? entry.name : [])) : [name];
  for (const found of names) yield* rest.length > 0 ? matchesUnder(`${prefix}${found}/`, rest) : [prefix + found];
}

/** The paths that match, each once, in the order of their bytes. With `**` they are files, or some would be read twice. */
export function expandGlob(pattern: string): string[] {
  const names = pattern.split(SEPARATOR);
  const isWanted = (path: string): boolean => {
    const stat = ignoring(NO_MATCH, () => fs.statSync(path));
    return stat !== undefined && !(names.includes('**') && stat.isDirectory());
  };
  const paths = [...new Set(matchesUnder('', names))].filter(isWanted);
  return paths
    .map((path) => Buffer.from(path))
    .sort(Buffer.compare)
    .map(String);
}
