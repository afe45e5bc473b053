// Finds the column names for a command line that is still being typed. It only reads, and says nothing of what goes wrong.
import type { Command } from 'commander';
import { printable } from '../../lib/errors.ts';
import { DIALECT_OPTIONS, type DialectOptions } from '../../lib/formats/settings.ts';
import { listColumns } from '../../lib/jobs/inspect/columns.ts';
import { statOf } from '../../lib/system/files.ts';
import { takesPath } from './model.ts';

/** A shell waits for this while its user does. */
const PATIENCE_MS = 2000;

const WORD = /(?:'[^']*'?|"(?:[^"\\]|\\.)*"?|\\.|[^\s'"\\])+/gs;
const QUOTING = /'([^']*)'?|"((?:[^"\\]|\\.)*)"?|\\(.)/gs;

/** Splits a line as a shell does, and takes away the quotes. Only `~/` is expanded. */
function wordsOf(line: string): string[] {
  const home = (): string => `${process.getBuiltinModule('node:os').homedir()}/`;
  const unquote = (_: string, single?: string, double?: string, escaped?: string): string =>
    single ?? escaped ?? double?.replace(/\\(["\\$`])/g, '$1') ?? '';
  return (line.match(WORD) ?? []).map((word) => word.replace(/^~\//, home).replace(QUOTING, unquote));
}

/** Reading a pipe would take its bytes from the job, or wait for ever. */
function canBeReadAgain(path: string): boolean {
  const stat = statOf(path);
  return stat !== undefined && (stat.isFile() || stat.isDirectory());
}

/** The words that may be inputs, and the options that say how to read them. */
function parse(command: Command, words: string[]): { paths: string[]; options: DialectOptions } {
  const paths: string[] = [];
  const options: Record<string, unknown> = {};
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, joined] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const option = command.options.find(({ long, short }) => flag === long || flag === short);
    if (!option) paths.push(word);
    else if (Object.hasOwn(DIALECT_OPTIONS, option.attributeName())) {
      const text = option.required ? (joined ?? words.shift() ?? '') : undefined;
      options[option.attributeName()] = text === undefined ? !option.negate : (option.parseArg?.(text, undefined) ?? text);
    }
    // The value of a flag that takes columns may still be missing, and the next word is then an input.
    else if (joined === undefined && takesPath(option.flags)) words.shift();
  }
  return { paths, options };
}

export async function columnsFor(program: Command, line: string): Promise<string[]> {
  const [, name, ...words] = wordsOf(line);
  const command = program.commands.find((known) => known.name() === name);
  if (!command) return [];
  const { paths, options } = parse(command, words);
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const names: string[] = [];
  for (const input of paths.filter(canBeReadAgain))
    names.push(...(await listColumns({ ...options, input, signal }).catch(() => [])));
  return [...new Set(names)].filter((column) => column !== '' && printable(column) === column);
}
