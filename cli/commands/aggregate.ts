import type { Command } from 'commander';
import { aggregate } from '../../lib/job-functions.ts';
import { FUNCTION_NAMES } from '../../lib/jobs/aggregate/functions.ts';
import { type AskedInOrder, aggregateJob } from '../../lib/jobs/aggregate/index.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineAggregate(command: Command): void {
  describe(
    command,
    'count, sum and more, per key',
    'Prints a row per key, in key order, with a column for each function in the order asked. Groups that do not fit in --memory spill to --tmp.',
    ['rpart aggregate sales.csv --by country --count --sum amount --max day'],
  ).argument(...INPUTS);
  const asked: NonNullable<AskedInOrder['asked']> = [];
  for (const name of FUNCTION_NAMES) command.on(`option:${name}`, (columns = '') => asked.push([name, columns]));
  addOptions(command, aggregateJob.options).action((inputs: string[], flags: Flags<AskedInOrder>) =>
    run<AskedInOrder>(aggregate, { ...flags, asked, input: orStandardInput(inputs) }),
  );
}
