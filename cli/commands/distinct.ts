import type { Command } from 'commander';
import { type DistinctOptions, distinct } from '../../lib/jobs/distinct.ts';
import { collect, describe, INPUTS, orStandardInput, shuffleOptions } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineDistinct(command: Command): void {
  describe(
    command,
    'keep the first row of each key',
    'Prints the first row of each key, in input order. Rows stream through until their keys fill --memory; the rest spill to --tmp.',
    ['rpart distinct visits.csv --by user'],
  )
    .argument(...INPUTS)
    .option('--by <cols>', 'the key (default: the whole row)', collect);
  shuffleOptions(command).action((inputs: string[], flags: Flags<DistinctOptions>) =>
    run(distinct, { ...flags, input: orStandardInput(inputs) }),
  );
}
