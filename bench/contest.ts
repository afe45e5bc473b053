// A contest is a few commands that are timed side by side and compared with the first of them.
import { join } from 'node:path';
import { dataBytes, fingerprint } from './check/files.ts';
import type { Check } from './check/output.ts';
import { Mismatch } from './check/rows.ts';
import type { Input } from './data/input.ts';
import type { Goal } from './goals.ts';
import { type Command, Failure, measure, OUT, type Sample } from './measure.ts';

export interface Entry {
  name: string;
  /** A `floor` does less than the job, and shows what the machine allows. */
  role: 'rpart' | 'peer' | 'floor';
  /** Or why it cannot run. */
  command: Command | string;
  tables: Input[];
  /** A file that `check` compares the output with. */
  answer?: Input;
  check: Check;
  /** A peer that has this, even empty, is one that a goal names. */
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
  /** Note the size of each output. */
  compareSizes?: boolean;
}

/** What is saved of a result. */
export interface Measurement {
  entry: Pick<Entry, 'name' | 'role'>;
  samples: Sample[];
  /** The median time and the highest peak, if every run finished. */
  summary?: Sample;
  /** Why there is no summary, or what is wrong with the output. */
  problem?: string;
  flaws: string[];
  checked?: boolean;
  fingerprint?: string;
  inputBytes?: number;
  outputBytes?: number;
}

export interface Result extends Measurement {
  entry: Entry;
}

export interface Outcome {
  title: string;
  results: Result[];
}

/** How often commands are run, and whose outputs are checked. */
export interface Method {
  runs: number;
  peerRuns?: number;
  /** A run of this many seconds is not repeated: noise is a small part of it. */
  slow: number;
  check: 'all' | 'rpart';
}

export interface Conditions extends Method {
  scratch: string;
  signal: AbortSignal;
}

/** A peer that no goal names is not run again once it has taken this many times as long as the fastest peer. */
const FAR_BEHIND = 1.5;
/** How long to wait at least for a peer that no goal names, and how long for anything else. */
const PEER_LIMIT_SECONDS = 30;
const LIMIT_SECONDS = 1800;

const filesOf = ({ tables, answer }: Entry): Input[] => (answer ? [...tables, answer] : tables);

/** The tool without which the entry has no input or no check. */
export function missingTool(entry: Entry): string | undefined {
  return filesOf(entry).find((file) => file.missingTool)?.missingTool;
}

/** The entry's command, or why it cannot run. */
function commandOf(entry: Entry): Command | string {
  const tool = missingTool(entry);
  return tool ? `needs ${tool}` : entry.command;
}

const canRun = (entry: Entry): boolean => typeof commandOf(entry) !== 'string';

/** The files that these entries need, each once. */
export function inputsOf(entries: Entry[]): Input[] {
  const files = entries.filter(canRun).flatMap(filesOf);
  return [...new Map(files.map((file) => [file.path, file])).values()];
}

/** Whether this is rpart, and it ran and failed or gave wrong output. */
export function hasFailed({ entry, problem }: Result): boolean {
  return entry.role === 'rpart' && problem !== undefined && canRun(entry);
}

function summarise(samples: Sample[]): Sample {
  const times = samples.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const middle = (times.length - 1) / 2;
  const seconds = ((times[Math.floor(middle)] as number) + (times[Math.ceil(middle)] as number)) / 2;
  return { ...samples[0], seconds, peakBytes: Math.max(...samples.map(({ peakBytes }) => peakBytes)) };
}

const isBystander = ({ role, goals }: Entry): boolean => role === 'peer' && !goals;

/** Infinite if no peer has finished. */
function fastestPeerSeconds(results: Result[]): number {
  return Math.min(...results.flatMap(({ entry, summary }) => (entry.role === 'peer' && summary ? summary.seconds : [])));
}

/** A peer is never stopped while it may still turn out to be the fastest. */
function limitFor(entry: Entry, results: Result[]): number {
  if (!isBystander(entry)) return LIMIT_SECONDS;
  return Math.min(LIMIT_SECONDS, Math.max(PEER_LIMIT_SECONDS, Math.ceil(fastestPeerSeconds(results))));
}

function isWorthRepeating({ entry, samples, summary }: Result, results: Result[], { slow, peerRuns }: Method): boolean {
  if (!summary || summary.seconds >= slow) return false;
  if (entry.role === 'peer' && peerRuns !== undefined && samples.length >= peerRuns) return false;
  return !isBystander(entry) || summary.seconds < FAR_BEHIND * fastestPeerSeconds(results);
}

async function examine(result: Result, contest: Contest, { scratch, check }: Conditions): Promise<void> {
  const { entry } = result;
  const out = join(scratch, OUT);
  result.inputBytes = entry.tables.reduce((sum, table) => sum + table.bytes, 0);
  if (contest.compareSizes) result.outputBytes = dataBytes(out);
  if (contest.fingerprints) result.fingerprint = await fingerprint(out);
  if (check === 'rpart' && entry.role !== 'rpart') return;
  result.checked = true;
  const flaws = await entry.check(out);
  if (entry.role === 'rpart' && flaws.length > 0) throw new Mismatch(flaws.join(', '));
  result.flaws = flaws;
}

/** Adds a run to a result. The first run's output is checked. */
async function runOnce(result: Result, command: Command, limit: number, contest: Contest, conditions: Conditions): Promise<void> {
  const { samples } = result;
  try {
    samples.push(await measure(command, conditions.scratch, limit, conditions.signal));
    result.summary = summarise(samples);
    if (samples.length === 1) await examine(result, contest, conditions);
  } catch (error) {
    if (error instanceof Mismatch) result.problem = `wrong output: ${error.message}`;
    else if (error instanceof Failure) Object.assign(result, { problem: error.message, summary: undefined });
    else throw error;
  }
}

/** The entries take turns, so that a busy spell on the machine falls on them all. */
export async function runContest(contest: Contest, conditions: Conditions): Promise<Outcome> {
  const results = contest.entries.map((entry): Result => ({ entry, samples: [], flaws: [] }));
  for (const input of inputsOf(contest.entries)) await input.prepare();
  for (let round = 0; round < (contest.runs ?? conditions.runs); round++) {
    for (const result of results) {
      const command = commandOf(result.entry);
      if (typeof command === 'string') {
        result.problem = command;
      } else if (round === 0 || isWorthRepeating(result, results, conditions)) {
        await runOnce(result, command, limitFor(result.entry, results), contest, conditions);
      }
    }
  }
  return { title: contest.title, results };
}
