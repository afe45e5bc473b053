import type { Command } from 'commander';
import { type InspectOptions, inspect, inspectJob } from '../../lib/jobs/inspect/index.ts';
import { addOptions, describe, INPUTS, orStandardInput } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineInspect(command: Command): void {
  describe(
    command,
    "show a file's format and columns, or a dataset's skew",
    "Of a file, shows what was detected, and each column's type from a sample. Of a dataset, draws the sizes of its partitions, from the manifest alone.",
    ['rpart inspect data.csv --by country', 'rpart inspect parts'],
  ).argument(...INPUTS);
  addOptions(command, inspectJob.options).action((inputs: string[], flags: Flags<InspectOptions>) =>
    run(inspect, { ...flags, input: orStandardInput(inputs) }, { summary: false }),
  );
}
