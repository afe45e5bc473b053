// Runs a job function as a command.

import { RpartError } from '../lib/errors.ts';
import type { Stats } from '../lib/runtime/counters.ts';
import { ASKED } from '../lib/runtime/runtime.ts';
import { isTerminal } from '../lib/system/channels.ts';
import type { JobOptions } from '../lib/tables/read/options.ts';
import { abortOnSignals } from './exit.ts';
import { adviceForInput } from './guesses.ts';
import { Report } from './report.ts';
import { fitResources, overrun, tuneJavaScript } from './resources.ts';
import { checkStatsFile, writeStatsFile } from './stats-file.ts';

/** A command's flags as commander gives them: the job's options, and two of the command's own. */
export type Flags<Options> = Options & { out?: string; name?: string; quiet?: boolean; stats?: string };

export async function run<Options extends JobOptions & { input?: unknown }>(
  job: (options: Options) => Promise<Stats>,
  flags: Flags<Options>,
  { summary = true, threadsAreChildren = false } = {},
): Promise<void> {
  const { quiet = false, stats: statsFile, out = '-' } = flags;
  const { memory, threads, asked } = fitResources(threadsAreChildren ? { ...flags, threads: 1 } : flags);
  const report = new Report(quiet, [flags.input].flat().includes('-') && isTerminal(0));
  if (statsFile !== undefined) checkStatsFile(statsFile, [flags.input, out, flags.rejects].flat(), flags.name);
  tuneJavaScript();
  const signal = abortOnSignals();
  const hooks: JobOptions = {
    signal,
    onNotice: (message) => report.notice(message),
    onHint: (message) => report.hint(message),
    onProgress: (progress) => report.progress(progress),
  };
  const fitted = {
    out: out === '-' ? report.standardOutput() : out,
    [ASKED]: asked,
    memory,
    threads: threadsAreChildren ? flags.threads : threads,
  };
  const stats = await job({ ...flags, ...hooks, ...fitted }).catch((error) => {
    report.clear();
    const advice = error instanceof RpartError && error.code === 'INPUT_MISSING' && adviceForInput(error.file);
    if (advice) report.hint(advice);
    throw error;
  });
  report.clear();
  const excess = overrun(stats.peakMemory, flags);
  if (excess) report.notice(excess);
  if (statsFile !== undefined) await writeStatsFile(statsFile, stats, signal);
  if (summary) report.summary(stats, out);
}
