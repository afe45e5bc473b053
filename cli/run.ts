// Runs a job function as a command.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { failedTo, usage } from '../lib/errors.ts';
import type { JobOptions, Stats } from '../lib/jobs/options.ts';
import { namesSameFile, statOf } from '../lib/system/files.ts';
import { abortOnSignals } from './exit.ts';
import { Report } from './report.ts';
import { fitResources, keepHeapSmall } from './resources.ts';

/** A command's flags as commander gives them: the job's options, and two of the command's own. */
export type Flags<Options> = Options & { out?: string; quiet?: boolean; stats?: string };

function withStatsFile(path: string, use: () => void): void {
  try {
    use();
  } catch (error) {
    throw failedTo(`write the stats to ${path}`, error);
  }
}

/** Finds out before the work, since failing after it would make a good run look like a bad one. */
function checkStatsFile(path: string, others: unknown[]): void {
  withStatsFile(path, () => {
    const existing = statOf(path);
    if (path === '' || path === '-' || existing?.isDirectory()) throw usage('--stats takes the name of a file');
    if (others.some((other) => typeof other === 'string' && namesSameFile(path, other)))
      throw usage(`--stats would overwrite ${path}, which this run reads or writes; name another file`);
    fs.accessSync(existing ? path : dirname(path), fs.constants.W_OK);
  });
}

export async function run<Options extends JobOptions & { input?: unknown }>(
  job: (options: Options) => Promise<Stats>,
  flags: Flags<Options>,
  { summary = true, threadsAreChildren = false } = {},
): Promise<void> {
  const { quiet = false, stats: statsFile, out = '-' } = flags;
  const { memory, threads } = fitResources(threadsAreChildren ? { ...flags, threads: 1 } : flags);
  const report = new Report(quiet, out === '-');
  if (statsFile !== undefined) checkStatsFile(statsFile, [flags.input, out, flags.rejects].flat());
  keepHeapSmall();
  const hooks: JobOptions = {
    signal: abortOnSignals(),
    onNotice: (message) => report.notice(message),
    onProgress: (progress) => report.progress(progress),
  };
  const stats = await job({ ...flags, ...hooks, out, memory, threads: threadsAreChildren ? flags.threads : threads }).finally(
    () => report.clear(),
  );
  if (statsFile !== undefined) withStatsFile(statsFile, () => fs.writeFileSync(statsFile, `${JSON.stringify(stats)}\n`));
  if (summary) report.summary(stats, out);
}
