// A tool that can be given jobs.
import { checkJob } from '../check/output.ts';
import type { Entry } from '../contest.ts';
import { type Job, tablesOf } from '../job.ts';
import { type Command, outputOf } from '../measure.ts';

/** Every contender is held to this many threads, whatever the machine has. */
export const THREADS = 2;

/** The file, in the output folder, for jobs that give one table. */
export const RESULT = 'result.csv';

export interface Peer {
  name: string;
  /** Undefined if it is not installed. */
  version: string | undefined;
  /** Its fastest way to do the job, or why it has none. */
  command(job: Job): Command | string;
}

export const MISSING = 'missing';
export const UNSUPPORTED = 'not set up for this job';

/** The first version number that a command prints. */
export function versionFrom(program: string, ...args: string[]): string | undefined {
  return outputOf(program, ...args)?.match(/\d+(\.\d+)+/)?.[0];
}

export function pipVersion(python: string, name: string): string | undefined {
  return versionFrom(python, '-c', `from importlib.metadata import version; print(version('${name}'))`);
}

export function peerEntry(peer: Peer, job: Job): Entry {
  const command = peer.version ? peer.command(job) : MISSING;
  return { name: peer.name, role: 'peer', command, tables: tablesOf(job), check: checkJob(job) };
}
