// Makes flags of the jobs' option declarations. Their values are checked where the library checks them.

import { type Command, Option as CommanderOption, InvalidArgumentError } from 'commander';
import { type Declarations, type Option, optionGroup, switchOption, textOption } from '../lib/runtime/options.ts';

function count(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It takes a whole number.');
  return Number(text);
}

function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** Options that only the command has. */
const COMMAND_OPTIONS = optionGroup('Resources', {
  quiet: switchOption('--quiet', 'print only errors on standard error'),
  stats: textOption('--stats <file>', 'write counts, time and peak memory as JSON'),
});

const declarations = new WeakMap<CommanderOption, Option>();

export function declarationOf(flag: CommanderOption): Option | undefined {
  return declarations.get(flag);
}

export function flagOf(flag: string, declaration: Option): CommanderOption {
  const { help = '', group = 'Options', kind } = declaration;
  const option = new CommanderOption(flag, help).helpGroup(`${group}:`);
  if (kind === 'count') option.argParser(count);
  if (kind === 'list') option.argParser(collect);
  declarations.set(option, declaration);
  return option;
}

/** Gives a command a flag for each of its job's options that has one. */
export function addOptions(command: Command, options: Declarations): Command {
  for (const option of Object.values({ ...options, ...COMMAND_OPTIONS }))
    if (option.flag !== undefined) command.addOption(flagOf(option.flag, option));
  return command;
}

export function describe(command: Command, summary: string, details: string, examples: string[]): Command {
  const shown = examples.map((example) => `  ${example}`).join('\n');
  return command.summary(summary).description(`${details}\n\nExample${examples.length > 1 ? 's' : ''}:\n${shown}`);
}

export const INPUTS = ['[inputs...]', 'files, datasets or directories (default: standard input)'] as const;

export function orStandardInput(inputs: string[]): string[] {
  return inputs.length > 0 ? inputs : ['-'];
}
