import type { Command } from 'commander';
import { type PartitionOptions, partition } from '../../lib/jobs/partition.ts';
import { collect, describe, INPUTS, orStandardInput, shuffleOptions } from '../options.ts';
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
  )
    .argument(...INPUTS)
    .option('--by <cols>', 'the key; alone, it makes a directory per value', collect)
    .option('--range', 'with --by and -n: even ranges of keys, not hashes')
    .option('--sort <order>', 'sort each partition: col[:type][:desc],...', collect);
  shuffleOptions(command, {
    out: 'the directory (default: parts)',
    partitions: 'how many parts: hashed by --by, or else dealt round',
  });
  command.action((inputs: string[], flags: Flags<PartitionOptions>) =>
    run(partition, { out: 'parts', ...flags, input: orStandardInput(inputs) }),
  );
}
