// The built command.
import { join } from 'node:path';
import { checkJob } from '../check/output.ts';
import type { Entry } from '../contest.ts';
import type { Goal } from '../goals.ts';
import { type Job, tablesOf } from '../job.ts';
import { OUT } from '../measure.ts';
import { RESULT, THREADS } from './contender.ts';
import { ROOT } from './programs.ts';

export const RPART = join(ROOT, 'dist/rpart.cjs');
export const DEFAULT_MEMORY_MB = 256;

export interface Variation {
  name?: string;
  /** Feed the first input through `cat`. */
  piped?: boolean;
  flags?: string[];
  goals?: Goal[];
}

function argumentsFor(job: Job, input: string): string[] {
  switch (job.kind) {
    case 'partition':
      return [input, '--by', job.by, ...(job.sorted ? ['--sort', 'user,amount:desc'] : []), '-o', OUT];
    case 'sort':
      return [input, '--by', job.by];
    case 'aggregate':
      return [input, '--by', job.by, '--count', '--sum', 'amount'];
    case 'join':
      return [input, job.right.path, '--on', job.by];
    case 'subtract':
      return [input, job.right.path];
  }
}

export function rpartEntry(job: Job, { name = 'rpart', piped, flags = [], goals }: Variation = {}): Entry {
  const args = [job.kind, ...argumentsFor(job, piped ? '-' : job.input.path), '--threads', String(THREADS), ...flags];
  const command = {
    argv: [process.execPath, RPART, ...args],
    stdin: piped ? job.input.path : undefined,
    stdout: job.kind === 'partition' ? undefined : RESULT,
  };
  return { name, role: 'rpart', command, tables: tablesOf(job), check: checkJob(job), goals };
}
