import type { Command } from 'commander';
import { type VerifyOptions, verify, verifyJob } from '../../lib/jobs/verify.ts';
import { addOptions, describe } from '../options.ts';
import { type Flags, run } from '../run.ts';

export function defineVerify(command: Command): void {
  describe(
    command,
    "check a dataset's files against its manifest",
    'Reads every file, and names each one that is missing, changed or unlisted; the exit status is then 1. It holds no rows.',
    ['rpart verify parts'],
  ).argument('<dir>', 'a dataset');
  addOptions(command, verifyJob.options).action((input: string, flags: Flags<VerifyOptions>) =>
    run(verify, { ...flags, input }, { summary: false }),
  );
}
