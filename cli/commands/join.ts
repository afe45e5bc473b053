import type { Command } from 'commander';
import { join } from '../../lib/job-functions.ts';
import { type JoinOptions, joinJob } from '../../lib/jobs/join.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';
import { addSideFlags, sidesOptionsOf } from '../side-flags.ts';

export function defineJoin(command: Command): void {
  describe(
    command,
    'join two inputs on a key',
    "Prints the left's columns, then the right's others, in left order. An empty key matches nothing. --how semi prints the left rows that have a match, once each. Nothing spills if the right input fits in --memory.",
    ['rpart join events.csv users.csv --on user --how left'],
  )
    .argument('<left>', 'a file, a dataset, a directory or -')
    .argument('<right>', 'the same');
  addSideFlags(addOptions(command, joinJob.options)).action((left: string, right: string, flags: Flags<JoinOptions>) =>
    run(join, { ...flags, ...sidesOptionsOf(flags), input: [left, right] }),
  );
}
