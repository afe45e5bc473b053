import type { Command } from 'commander';
import { partition } from '../../lib/job-functions.ts';
import { type PartitionOptions, partitionJob } from '../../lib/jobs/partition.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function definePartition(command: Command): void {
  describe(
    command,
    'split rows into part files, by value, hash, range or size',
    'Splits rows into a directory of part files, and publishes all of them or none. Any number of keys fits in --memory; --sort and --range spill to --tmp.',
    [
      'cat data.csv | rpart partition --by country',
      'rpart partition data.csv --by user -n 16 --sort time -o by-user',
      'rpart partition data.csv --max-size 100MB -o pieces',
    ],
  ).argument(...INPUTS);
  addOptions(command, partitionJob.options).action((inputs: string[], flags: Flags<PartitionOptions>) =>
    run(partition, { out: 'parts', ...flags, input: orStandardInput(inputs) }),
  );
}
