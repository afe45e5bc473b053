import type { Command } from 'commander';
import { head } from '../../lib/job-functions.ts';
import { type HeadOptions, headJob } from '../../lib/jobs/head.ts';
import { isTerminal } from '../../lib/system/channels.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

/** Whether the rows go straight to a person's eyes. */
function isWatched({ out = '-' }: Flags<HeadOptions>): boolean {
  return out === '-' && isTerminal(1);
}

export function defineHead(command: Command): void {
  describe(
    command,
    'the first rows, or the top rows of each key',
    'Prints the first rows, as a table on a terminal, and stops reading there. With --by or --sort it reads every row, and what does not fit in --memory spills to --tmp.',
    ['rpart head sales.csv', 'rpart head scores.csv -n 3 --by class --sort score:desc'],
  ).argument(...INPUTS);
  addOptions(command, headJob.options).action((inputs: string[], flags: Flags<HeadOptions>) =>
    run(head, { to: isWatched(flags) ? 'table' : undefined, ...flags, input: orStandardInput(inputs) }),
  );
}
