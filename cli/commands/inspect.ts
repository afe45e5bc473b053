import type { Command } from 'commander';
import { type InspectOptions, inspect, inspectJob } from '../../lib/jobs/inspect/index.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineInspect(command: Command): void {
  describe(
    command,
    "show a dataset's rows, bytes and skew",
    "Draws the sizes of a dataset's partitions. It reads the manifest alone.",
    ['rpart inspect parts'],
  ).argument('<dir>', 'a dataset');
  addOptions(command, inspectJob.options).action((input: string, flags: Flags<InspectOptions>) =>
    run(inspect, { ...flags, input }, { summary: false }),
  );
}
