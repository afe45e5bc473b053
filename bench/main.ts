// `npm run bench`. The method is in docs/performance.md. Exits 1 if rpart fails or gives wrong output.
import os from 'node:os';
import { MISSING } from './contenders/contender.ts';
import { findPeers } from './contenders/peers.ts';
import { compilePrograms } from './contenders/programs.ts';
import { type Contest, type Entry, hasFailed, inputsOf, missingTool, type Outcome, runContest } from './contest.ts';
import { Table } from './data/tables.ts';
import { judge } from './goals.ts';
import { GROUPS } from './groups/all.ts';
import type { Setting } from './groups/group.ts';
import { GNU_TIME } from './measure.ts';
import { parseOptions } from './options.ts';
import { publish } from './report/page.ts';
import { type Machine, SavedGroup, savedMachines } from './report/saved.ts';
import { textTable } from './report/tables.ts';
import { withScratch } from './scratch.ts';
import { findTools, howToInstall } from './tools.ts';

const options = parseOptions(Object.keys(GROUPS));
const { rows, scale, dir, python } = options;
const peers = findPeers(python);
const table: Setting['table'] = (name, count = rows) => new Table(dir, name, count);
const setting: Setting = { rows, scale, dir, python, peers, tools: findTools(python, peers), table };

function isWanted({ name, role, goals }: Entry, index: number): boolean {
  if (index === 0 || role === 'rpart') return true;
  return options.peers.some((word) => {
    if (word === 'target') return goals !== undefined;
    return word === 'all' || name.toLowerCase().includes(word);
  });
}

function isChosen({ title }: Contest): boolean {
  const has = (text: string): boolean => title.includes(text);
  return options.words.every(has) && (options.job?.some(has) ?? true) && !options.skip?.some(has);
}

/** The groups that the command line asks for, each with the contests and entries that it asks for. */
function plan() {
  const named = Object.entries(GROUPS).filter(([group]) => options.groups.length === 0 || options.groups.includes(group));
  return named.map(([group, listing]) => {
    const all = listing.contests(setting);
    const size = `--${listing.sizedBy} ${setting[listing.sizedBy]}`;
    const titles = all.map(({ title }) => title);
    const contests = all.filter(isChosen).map((contest) => ({ ...contest, entries: contest.entries.filter(isWanted) }));
    return { group, size, data: listing.data(setting), saved: new SavedGroup(options.results, group, size, titles), contests };
  });
}

function machineFor(entries: Entry[]): Machine {
  const processor = `${os.cpus()[0]?.model.trim()}, ${os.availableParallelism()} cores`;
  const used = Object.values(peers).filter((peer) => peer.version && entries.some(({ name }) => name === peer.name));
  return {
    hardware: `${processor}, ${Math.round(os.totalmem() / 2 ** 30)} GB, ${os.type()} ${os.machine()}`,
    versions: [`Node ${process.versions.node}`, ...used.map(({ name, version }) => `${name} ${version}`)],
  };
}

function reportMissing(entries: Entry[]): void {
  const names = entries.flatMap((entry) => (entry.command === MISSING ? entry.name : (missingTool(entry) ?? [])));
  for (const name of new Set(names)) console.log(`${name} is missing: ${howToInstall(name)}`);
}

function conclude(outcomes: Outcome[]): void {
  const verdicts = outcomes.flatMap(({ results }) => results.flatMap((result) => judge(result, results)));
  const tally = ['met', 'missed', 'not measured'].map(
    (kind) => `${verdicts.filter(({ state }) => state === kind).length} ${kind}`,
  );
  console.log(`\nGoals: ${tally.join(', ')}. The results are in ${options.results}.`);
  for (const { entry, problem } of outcomes.flatMap(({ results }) => results).filter(hasFailed)) {
    console.log(`rpart ${problem}\n  ${JSON.stringify(entry.command)}`);
    process.exitCode = 1;
  }
}

function refuse(message: string): void {
  console.error(`error: ${message}`);
  process.exitCode = 2;
}

function publishSaved(): void {
  const sections = plan()
    .map((group) => ({ ...group, outcomes: group.saved.read() }))
    .filter(({ outcomes }) => outcomes.length > 0);
  if (sections.length > 0) publish(options.page, sections, savedMachines(options.results));
  else refuse(`${options.results} has no results for these groups at --rows ${rows} and --scale ${scale}`);
}

await withScratch(dir, async (scratch, signal) => {
  if (options.publish) return publishSaved();
  const groups = plan();
  const entries = groups.flatMap(({ contests }) => contests).flatMap((contest) => contest.entries);
  if (entries.length === 0) return refuse('no contest has such a title');
  reportMissing(entries);
  if (options.prepare) {
    for (const input of inputsOf(entries)) if (!signal.aborted) await input.create();
    return signal.throwIfAborted();
  }
  if (!GNU_TIME) return refuse('GNU time measures the memory; install the package "time", or "gnu-time" on macOS');

  await compilePrograms();
  const { hardware, versions } = machineFor(entries);
  console.log(`${hardware}. ${versions.join(', ')}.`);
  const outcomes: Outcome[] = [];
  for (const { group, saved, contests } of groups) {
    for (const contest of contests) {
      console.log(`\n${group}: ${contest.title}`);
      const outcome = await runContest(contest, { ...options, scratch, signal });
      console.log(textTable(outcome));
      if (outcome.results.some((result) => result.summary || hasFailed(result))) saved.add(outcome, machineFor(contest.entries));
      outcomes.push(outcome);
    }
  }
  conclude(outcomes);
});
