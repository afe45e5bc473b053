import type { Command } from 'commander';
import { type SortOptions, sort } from '../../lib/jobs/sort.ts';
import { collect, describe, INPUTS, orStandardInput, shuffleOptions } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineSort(command: Command): void {
  describe(
    command,
    'sort rows, stably',
    'Sorts rows; equal ones keep their order. With no type, numbers come first by value, then text; empty values are always last. What does not fit in --memory spills to --tmp.',
    ['rpart sort scores.csv --by class,score:desc', 'rpart sort reads.tsv --by chr:natural,pos:num -o ranges -n 8'],
  )
    .argument(...INPUTS)
    .option('--by <order>', 'col[:type][:desc],... with the types text, num, natural, date, dmy, mdy', collect);
  shuffleOptions(command).action((inputs: string[], flags: Flags<SortOptions>) =>
    run(sort, { ...flags, input: orStandardInput(inputs) }),
  );
}
