// `npm run bench`. The method is in docs/performance.md. Exits 1 if rpart fails or gives wrong output.
import { findPeers } from './contenders/peers.ts';
import { compilePrograms } from './contenders/programs.ts';
import { type Contest, type Entry, type Outcome, type Result, runContest } from './contest.ts';
import { Table } from './data/tables.ts';
import { judge } from './goals.ts';
import type { Group, Setting } from './groups/group.ts';
import { memory } from './groups/memory.ts';
import { scaling } from './groups/scaling.ts';
import { shapes } from './groups/shapes.ts';
import { spark } from './groups/spark.ts';
import { startup } from './groups/startup.ts';
import { targets } from './groups/targets.ts';
import { GNU_TIME } from './measure.ts';
import { parseOptions } from './options.ts';
import { describeMachine, publish } from './report/page.ts';
import { textTable } from './report/tables.ts';
import { withScratch } from './scratch.ts';

const GROUPS: Record<string, Group> = { targets, shapes, memory, scaling, startup, spark };

const options = parseOptions(Object.keys(GROUPS));
const { rows, dir, runs } = options;
const setting: Setting = {
  rows,
  dir,
  peers: findPeers(options.python),
  table: (name, count = rows) => new Table(dir, name, count),
};

function isWanted({ role, goals }: Entry, index: number): boolean {
  return index === 0 || role === 'rpart' || options.peers === 'all' || (options.peers === 'target' && goals !== undefined);
}

/** The contests of a group that the command line asks for. */
function chosen(name: string, group: Group): Contest[] {
  const groups = options.words.filter((word) => word in GROUPS);
  const words = options.words.filter((word) => !groups.includes(word));
  if (groups.length > 0 && !groups.includes(name)) return [];
  return group(setting)
    .filter(({ title }) => words.every((word) => title.includes(word)))
    .map((contest) => ({ ...contest, entries: contest.entries.filter(isWanted) }));
}

function conclude(outcomes: Outcome[]): void {
  const verdicts = outcomes.flatMap(({ results }) => results.flatMap((result) => judge(result, results[0] as Result)));
  const tally = ['met', 'missed', 'not measured'].map(
    (kind) => `${verdicts.filter(({ state }) => state === kind).length} ${kind}`,
  );
  console.log(`\nGoals: ${tally.join(', ')}.`);
  for (const { entry, problem } of outcomes.flatMap(({ results }) => results)) {
    if (entry.role !== 'rpart' || !problem) continue;
    console.log(`rpart ${problem}\n  ${JSON.stringify(entry.command)}`);
    process.exitCode = 1;
  }
}

function refuse(message: string): void {
  console.error(`error: ${message}`);
  process.exitCode = 2;
}

await withScratch(dir, async (scratch, signal) => {
  const plan = Object.entries(GROUPS)
    .map(([name, group]) => ({ name, contests: chosen(name, group) }))
    .filter(({ contests }) => contests.length > 0);
  if (plan.length === 0) return refuse(`no contest matches "${options.words.join(' ')}"`);
  if (!GNU_TIME) return refuse('GNU time measures the memory; install the package "time", or "gnu-time" on macOS');

  await compilePrograms();
  console.log(describeMachine(setting));
  const all: Outcome[] = [];
  for (const { name, contests } of plan) {
    const outcomes: Outcome[] = [];
    for (const contest of contests) {
      console.log(`\n${name}: ${contest.title}`);
      const outcome = await runContest(contest, { runs, scratch, signal });
      console.log(textTable(outcome));
      outcomes.push(outcome);
    }
    if (options.publish) publish(name, outcomes, setting);
    all.push(...outcomes);
  }
  conclude(all);
});
