import type { Command } from 'commander';
import { sort } from '../../lib/job-functions.ts';
import { type SortOptions, sortJob } from '../../lib/jobs/sort.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineSort(command: Command): void {
  describe(
    command,
    'sort rows, stably',
    'Sorts rows; equal ones keep their order. With no type, numbers come first by value, then text; empty values are always last. What does not fit in --memory spills to --tmp.',
    ['rpart sort scores.csv --by class,score:desc', 'rpart sort reads.tsv --by chr:natural,pos:num -o ranges -n 8'],
  ).argument(...INPUTS);
  addOptions(command, sortJob.options).action((inputs: string[], flags: Flags<SortOptions>) =>
    run(sort, { ...flags, input: orStandardInput(inputs) }),
  );
}
