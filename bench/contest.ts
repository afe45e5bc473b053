// A contest is a few commands that are timed side by side and compared with the first of them.
import { join } from 'node:path';
import { fingerprint } from './check/files.ts';
import type { Check } from './check/output.ts';
import { Mismatch } from './check/rows.ts';
import type { Table } from './data/tables.ts';
import type { Goal } from './goals.ts';
import { type Command, Failure, measure, OUT, type Sample } from './measure.ts';

export interface Entry {
  name: string;
  /** A `floor` does less than the job, and shows what the machine allows. */
  role: 'rpart' | 'peer' | 'floor';
  /** Or why it cannot run. */
  command: Command | string;
  tables: Table[];
  check: Check;
  goals?: Goal[];
}

export interface Contest {
  title: string;
  /** The first is the baseline. */
  entries: Entry[];
  /** Overrides `--runs`. */
  runs?: number;
  /** Take a fingerprint of each output, for goals that compare bytes. */
  fingerprints?: boolean;
}

export interface Result {
  entry: Entry;
  samples: Sample[];
  /** The median time and the highest peak, if every run finished. */
  summary?: Sample;
  /** Why there is no summary, or what is wrong with the output. */
  problem?: string;
  flaws: string[];
  fingerprint?: string;
}

export interface Outcome {
  title: string;
  results: Result[];
}

export interface Conditions {
  runs: number;
  scratch: string;
  signal: AbortSignal;
}

/** A run this long is not repeated: noise is a small part of it. */
const SLOW_SECONDS = 10;
/** How long to wait for a peer that no goal depends on, and for anything else. */
const PEER_LIMIT_SECONDS = 30;
const LIMIT_SECONDS = 1800;

function summarise(samples: Sample[]): Sample {
  const times = samples.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const middle = (times.length - 1) / 2;
  const seconds = ((times[Math.floor(middle)] as number) + (times[Math.ceil(middle)] as number)) / 2;
  return { seconds, peakBytes: Math.max(...samples.map(({ peakBytes }) => peakBytes)) };
}

/** Adds a run to a result. The first run's output is checked. */
async function runOnce(result: Result, command: Command, contest: Contest, { scratch, signal }: Conditions): Promise<void> {
  const { entry, samples } = result;
  const limit = entry.role === 'peer' && !entry.goals ? PEER_LIMIT_SECONDS : LIMIT_SECONDS;
  try {
    samples.push(await measure(command, scratch, limit, signal));
    result.summary = summarise(samples);
    if (samples.length > 1) return;
    if (contest.fingerprints) result.fingerprint = await fingerprint(join(scratch, OUT));
    const flaws = await entry.check(join(scratch, OUT));
    if (entry.role === 'rpart' && flaws.length > 0) throw new Mismatch(flaws.join(', '));
    result.flaws = flaws;
  } catch (error) {
    if (error instanceof Mismatch) result.problem = `wrong output: ${error.message}`;
    else if (error instanceof Failure) Object.assign(result, { problem: error.message, summary: undefined });
    else throw error;
  }
}

/** The entries take turns, so that a busy spell on the machine falls on them all. */
export async function runContest(contest: Contest, conditions: Conditions): Promise<Outcome> {
  const results = contest.entries.map((entry): Result => ({ entry, samples: [], flaws: [] }));
  const inputs = contest.entries.flatMap(({ command, tables }) => (typeof command === 'string' ? [] : tables));
  for (const table of new Set(inputs)) await table.prepare();
  for (let round = 0; round < (contest.runs ?? conditions.runs); round++) {
    for (const result of results) {
      const { command } = result.entry;
      if (typeof command === 'string') {
        result.problem = command;
      } else if (round === 0 || (result.summary && result.summary.seconds < SLOW_SECONDS)) {
        await runOnce(result, command, contest, conditions);
      }
    }
  }
  return { title: contest.title, results };
}
