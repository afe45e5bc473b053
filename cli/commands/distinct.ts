import type { Command } from 'commander';
import { distinct } from '../../lib/job-functions.ts';
import { type DistinctOptions, distinctJob } from '../../lib/jobs/distinct.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineDistinct(command: Command): void {
  describe(
    command,
    'keep the first or last row of each key',
    'Prints the first row of each key, in input order. Rows stream through until their keys fill --memory; the rest spill to --tmp. With --keep last, rows wait for the end of the input.',
    ['rpart distinct visits.csv --by user', 'rpart distinct updates.csv --by id --keep last'],
  ).argument(...INPUTS);
  addOptions(command, distinctJob.options).action((inputs: string[], flags: Flags<DistinctOptions>) =>
    run(distinct, { ...flags, input: orStandardInput(inputs) }),
  );
}
