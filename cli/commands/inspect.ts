import type { Command } from 'commander';
import { type InspectOptions, inspect } from '../../lib/jobs/inspect/index.ts';
import { describe, resourceOptions } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineInspect(command: Command): void {
  describe(
    command,
    "show a dataset's rows, bytes and skew",
    "Draws the sizes of a dataset's partitions. It reads the manifest alone.",
    ['rpart inspect parts'],
  )
    .argument('<dir>', 'a dataset')
    .option('--json', 'print one JSON document, with every partition');
  resourceOptions(command).action((input: string, flags: Flags<InspectOptions>) =>
    run(inspect, { ...flags, input }, { summary: false }),
  );
}
