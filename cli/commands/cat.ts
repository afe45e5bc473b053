import type { Command } from 'commander';
import { type CatOptions, cat, catJob } from '../../lib/jobs/cat.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineCat(command: Command): void {
  describe(
    command,
    'print every row under one header, or convert',
    'Prints every row once, under one header. It holds no rows; CSV from JSON reads the input twice, a pipe by way of --tmp.',
    ['rpart cat parts', 'rpart cat export.json --to csv'],
  ).argument(...INPUTS);
  addOptions(command, catJob.options).action((inputs: string[], flags: Flags<CatOptions>) =>
    run(cat, { ...flags, input: orStandardInput(inputs) }),
  );
}
