import type { Command } from 'commander';
import { counted, printable } from '../../lib/errors.ts';
import { type DropOptions, type DropStats, drop, dropJob } from '../../lib/jobs/drop/index.ts';
import { addOptions, describe } from '../options.ts';
import { print, say } from '../report.ts';
import { type Flags, run } from '../run.ts';

function account({ rowsDropped, filesRemoved, filesRewritten }: DropStats, directory: string): string {
  return `${counted(rowsDropped, 'row')} from ${printable(directory)}: ${counted(filesRemoved, 'file')} removed, ${filesRewritten} rewritten`;
}

export function defineDrop(command: Command): void {
  describe(
    command,
    'remove rows from a dataset',
    'Removes the matching rows in one commit. Files with no match are not touched, and a test on the keys of directories reads no rows. It holds no rows.',
    [
      `rpart drop by-day --where "day < '2026-01-01'"`,
      'rpart drop by-day --where "user = 1042" --dry-run',
      'rpart drop by-day --missing',
    ],
  ).argument('<dir>', 'a dataset');
  addOptions(command, dropJob.options).action(async (input: string, flags: Flags<DropOptions>) => {
    let stats!: DropStats;
    await run(async (options: DropOptions) => (stats = await drop(options)), { ...flags, input }, { summary: false });
    if (flags.dryRun) print(`would drop ${account(stats, input)}\n`);
    else if (!flags.quiet) say(`rpart: dropped ${account(stats, input)}, ${stats.seconds.toFixed(2)} s\n`);
  });
}
