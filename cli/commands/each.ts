import type { Command } from 'commander';
import { type EachOptions, each, eachJob } from '../../lib/jobs/each/index.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineEach(command: Command): void {
  describe(
    command,
    'run a command on each partition',
    'Runs a command, with no shell, on each partition, --threads at a time. It gets the header and the rows on its input, and RPART_PARTITION and RPART_KEY in its environment. Outputs come in partition order, and wait in --tmp for their turn.',
    [`rpart each parts -- sh -c 'echo "$RPART_KEY $(wc -l)"'`, 'rpart each parts --into top -- head -n 11'],
  )
    .argument('<dir>', 'a dataset, or a directory that another tool wrote')
    .argument('<command...>', 'the program and its arguments, after --')
    .showHelpAfterError('rpart: the program and its arguments go after --, as in: rpart each parts -- wc -l');
  addOptions(command, eachJob.options).action((input: string, words: string[], flags: Flags<EachOptions>) =>
    // The summary names the dataset, which is no `out` to the job.
    run(
      (options: EachOptions) => each(flags.into === undefined ? options : { ...options, out: flags.out }),
      { out: flags.into, ...flags, input, command: words },
      { threadsAreChildren: true },
    ),
  );
}
