import type { Command } from 'commander';
import { type CoalesceOptions, coalesceJob, coalesceParts } from '../../lib/jobs/coalesce/index.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineCoalesce(command: Command): void {
  describe(
    command,
    'join small part files into fewer, larger ones',
    'Joins neighbouring files, within each value directory if there are any. Sorted parts stay sorted, which may spill to --tmp; otherwise it holds no rows.',
    ['rpart coalesce parts -n 4', 'rpart coalesce spark-output --size 128MB -o compact'],
  ).argument('<dir>', 'a dataset, or with -o a directory that another tool wrote');
  addOptions(command, coalesceJob.options).action((input: string, flags: Flags<CoalesceOptions>) =>
    run(coalesceParts, { out: input, ...flags, input }),
  );
}
