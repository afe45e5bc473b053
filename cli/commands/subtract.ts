import type { Command } from 'commander';
import { subtract } from '../../lib/job-functions.ts';
import { type SubtractOptions, subtractJob } from '../../lib/jobs/subtract.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';
import { addSideFlags, sidesOptionsOf } from '../side-flags.ts';

export function defineSubtract(command: Command): void {
  describe(
    command,
    'keep the left rows whose key is not on the right',
    "Prints the left rows whose key is not on the right, in order, repeats included. If the right's keys do not fit in --memory, both sides spill to --tmp.",
    ['rpart subtract today.csv.gz yesterday.csv.gz --on id'],
  )
    .argument('<left>', 'a file, a dataset, a directory or -')
    .argument('<right>', 'the same');
  addSideFlags(addOptions(command, subtractJob.options)).action((left: string, right: string, flags: Flags<SubtractOptions>) =>
    run(subtract, { ...flags, ...sidesOptionsOf(flags), input: [left, right] }),
  );
}
