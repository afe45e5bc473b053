import { Argument, type Command } from 'commander';
import { bashScript } from '../completions/bash.ts';
import { columnsFor } from '../completions/columns.ts';
import { fishScript } from '../completions/fish.ts';
import { LIST_COLUMNS, subcommandsOf } from '../completions/model.ts';
import { zshScript } from '../completions/zsh.ts';
import { describe } from '../options.ts';
import { print } from '../report.ts';

const SCRIPTS = { bash: bashScript, zsh: zshScript, fish: fishScript };

/** Adds `completions`, and the hidden command that its scripts call. `program` must have all its other commands. */
export function defineCompletions(program: Command): void {
  describe(
    program.command('completions'),
    'print a completion script for a shell',
    'Prints a script that completes commands, flags and their values, and column names from an input that is named on the line.',
    ['rpart completions bash > rpart.bash && source rpart.bash'],
  )
    .addArgument(new Argument('<shell>', 'the shell').choices(Object.keys(SCRIPTS)))
    .action((shell: keyof typeof SCRIPTS) => print(SCRIPTS[shell](subcommandsOf(program))));
  program
    .command(LIST_COLUMNS, { hidden: true })
    .argument('<line>')
    .action(async (line: string) => print((await columnsFor(program, line)).map((name) => `${name}\n`).join('')));
}
