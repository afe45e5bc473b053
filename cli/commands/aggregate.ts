import type { Command } from 'commander';
import { type AskedInOrder, aggregate, type FunctionName } from '../../lib/jobs/aggregate/index.ts';
import { collect, describe, INPUTS, orStandardInput, shuffleOptions } from '../options.ts';
import { type Flags, run } from '../run.ts';

const FUNCTIONS: Record<FunctionName, string> = {
  count: 'the number of rows (the default)',
  sum: 'the exact sum',
  mean: 'the mean',
  min: 'the least value; a column may have a type, as in sort',
  max: 'the greatest value',
  first: 'the first value that is not empty',
  last: 'the last value that is not empty',
  distinct: 'the number of different values',
};

export function defineAggregate(command: Command): void {
  describe(
    command,
    'count, sum and more, per key',
    'Prints a row per key, in key order, with a column for each function in the order asked. Groups that do not fit in --memory spill to --tmp.',
    ['rpart aggregate sales.csv --by country --count --sum amount --max day'],
  )
    .argument(...INPUTS)
    .option('--by <cols>', 'the key (default: all rows are one group)', collect);
  const asked: NonNullable<AskedInOrder['asked']> = [];
  for (const [name, help] of Object.entries(FUNCTIONS)) {
    command
      .option(name === 'count' ? '--count' : `--${name} <cols>`, help)
      .on(`option:${name}`, (columns = '') => asked.push([name as FunctionName, columns]));
  }
  shuffleOptions(command).action((inputs: string[], flags: Flags<AskedInOrder>) =>
    run<AskedInOrder>(aggregate, { ...flags, asked, input: orStandardInput(inputs) }),
  );
}
