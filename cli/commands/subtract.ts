import type { Command } from 'commander';
import { type SubtractOptions, subtract } from '../../lib/jobs/subtract.ts';
import { collect, describe, shuffleOptions } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineSubtract(command: Command): void {
  describe(
    command,
    'keep the left rows whose key is not on the right',
    "Prints the left rows whose key is not on the right, in order, repeats included. If the right's keys do not fit in --memory, both sides spill to --tmp.",
    ['rpart subtract today.csv.gz yesterday.csv.gz --on id'],
  )
    .argument('<left>', 'a file, a dataset, a directory or -')
    .argument('<right>', 'the same')
    .option('--on <cols>', 'the key (default: the whole row)', collect)
    .option('--right-on <cols>', 'the key on the right, if it is named otherwise', collect);
  shuffleOptions(command).action((left: string, right: string, flags: Flags<SubtractOptions>) =>
    run(subtract, { ...flags, input: [left, right] }),
  );
}
