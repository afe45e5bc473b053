// What the completion scripts are made from: each command's flags, and what their values can be.
import type { Command, Option } from 'commander';
import { declarationOf } from '../options.ts';

export interface Flag {
  /** Such as `-o` and `--out`. */
  names: string[];
  help: string;
  /** A list is the only values that it takes. */
  value: 'none' | 'columns' | 'path' | 'other' | readonly string[];
}

export interface Subcommand {
  name: string;
  summary: string;
  flags: Flag[];
  /** The only words that it takes as arguments. Without them, it takes paths. */
  words: readonly string[] | undefined;
}

/** The hidden command that the scripts call with the line typed so far. It prints a column's name on each line. */
export const LIST_COLUMNS = '__columns';

/** The path of `--records` is one inside JSON. */
export function takesPath(flags: string): boolean {
  return /<(file|dir)>|--out <path>/.test(flags);
}

function flagOfOption(option: Option): Flag {
  const names = [option.short, option.long].filter((name) => name !== undefined);
  return { names, help: option.description, value: declarationOf(option)?.choices ?? valueByPlaceholder(option.flags) };
}

function valueByPlaceholder(flags: string): Flag['value'] {
  if (/<(cols|order|col:\w+)>/.test(flags)) return 'columns';
  if (takesPath(flags)) return 'path';
  return flags.includes('<') ? 'other' : 'none';
}

export function subcommandsOf(program: Command): Subcommand[] {
  const commands = program.commands.filter((command) => command.name() !== LIST_COLUMNS);
  return commands.map((command) => ({
    name: command.name(),
    summary: command.summary(),
    flags: [...command.options.map(flagOfOption), { names: ['--help'], help: 'show this help', value: 'none' }],
    words: command.registeredArguments[0]?.argChoices,
  }));
}
