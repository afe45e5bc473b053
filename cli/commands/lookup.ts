import type { Command } from 'commander';
import { type LookupOptions, lookup, lookupJob } from '../../lib/jobs/lookup.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineLookup(command: Command): void {
  describe(
    command,
    'print the rows of one key',
    'Prints the rows with a key, reading only the parts that can hold it. It holds no rows.',
    ['rpart lookup by-user u0042'],
  )
    .argument('<dir>', 'a dataset that is partitioned by a key')
    .argument('<values...>', "a value for each of the key's columns");
  addOptions(command, lookupJob.options).action((input: string, values: string[], flags: Flags<LookupOptions>) =>
    run(lookup, { ...flags, input, values }),
  );
}
