// The groups on TPC-H's lineitem and orders. rpart has its default memory, and each peer all that it wants.
import fs from 'node:fs';
import { checkSameFile } from '../check/output.ts';
import { MISSING } from '../contenders/contender.ts';
import { DEFAULT_MEMORY_MB } from '../contenders/rpart.ts';
import type { Contest, Entry } from '../contest.ts';
import type { Input } from '../data/input.ts';
import { beatsFastest, type Goal, peakUnder, sizeWithin, spillsAtMost, within, withinFloor } from '../goals.ts';
import { Answer, checkTpch } from '../tpch/check.ts';
import { PEER_COMMANDS, rpartCommand, type TpchPeer } from '../tpch/contenders.ts';
import { tpchFiles } from '../tpch/files.ts';
import { type TpchJob, tpchJobs } from '../tpch/jobs.ts';
import type { RowOrder } from '../tpch/schema.ts';
import type { Group, Setting } from './group.ts';

const ENGINES: TpchPeer[] = ['newestDuckdb', 'polars', 'clickhouse'];
const DUCKDBS: TpchPeer[] = ['newestDuckdb', 'duckdb'];

/** What `statfs` calls ext4 and tmpfs. On other file systems, `cat` may share the input's blocks and copy nothing. */
const COPYING_FILE_SYSTEMS = [0xef53, 0x01021994];

/** Rounded, since ten times 0.07 is not 0.7. */
export const largeScale = (scale: number): number => Number((10 * scale).toPrecision(12));

function contestsOn({ dir, python, peers, tools }: Setting, scale: number, order: RowOrder) {
  const files = tpchFiles(dir, scale, order, tools);
  const answerTo = (job: TpchJob): Answer => new Answer(files.folder, job, tools.duckdb);

  const rpart = (job: TpchJob, goals: Goal[], inputs = Object.values(job.tables)): Entry => ({
    name: 'rpart',
    role: 'rpart',
    command: rpartCommand(job, inputs),
    tables: inputs,
    answer: answerTo(job),
    check: checkTpch(job, answerTo(job), python, true),
    goals: [...goals, peakUnder(DEFAULT_MEMORY_MB)],
  });
  const peer = (job: TpchJob, id: TpchPeer): Entry => ({
    name: peers[id].name,
    role: 'peer',
    command: peers[id].version ? PEER_COMMANDS[id](job, python) : MISSING,
    tables: Object.values(job.tables),
    answer: answerTo(job),
    check: checkTpch(job, answerTo(job), python, false),
  });
  /** `rival` is the peer that has been the fastest, and the one that `--peers target` runs. */
  const contest = (job: TpchJob, rival: TpchPeer, others: TpchPeer[], ...goals: Goal[]): Contest => ({
    title: job.title,
    compareSizes: job.parquet,
    entries: [
      rpart(job, goals),
      { ...peer(job, rival), goals: [] },
      ...others.filter((id) => id !== rival).map((id) => peer(job, id)),
    ],
  });
  return { files, jobs: tpchJobs(files), rpart, contest };
}

function engines(setting: Setting, order: RowOrder): Contest[] {
  const { jobs, contest } = contestsOn(setting, setting.scale, order);
  return [
    contest(jobs.partition, 'polars', ENGINES, beatsFastest(4)),
    contest(jobs.sort, 'clickhouse', ENGINES, beatsFastest(3.5)),
    contest(jobs.fewGroups, 'polars', ENGINES, beatsFastest(2)),
    contest(jobs.manyGroups, 'newestDuckdb', ENGINES, beatsFastest(1.5)),
    contest(jobs.countDistinct, 'newestDuckdb', ENGINES, beatsFastest(2)),
    contest(jobs.distinct, 'newestDuckdb', ENGINES, beatsFastest(2.5)),
    contest(jobs.join, 'newestDuckdb', ENGINES, beatsFastest(2)),
    contest(jobs.smallJoin, 'newestDuckdb', ENGINES, beatsFastest(2)),
  ];
}

export const tpch: Group = (setting) => engines(setting, 'generated');

/** The same jobs, to show that no result rests on the tables being in key order. */
export const shuffled: Group = (setting) => engines(setting, 'shuffled');

export const expressions: Group = (setting) => {
  const { jobs, contest } = contestsOn(setting, setting.scale, 'generated');
  return [
    contest(jobs.query6, 'newestDuckdb', DUCKDBS, beatsFastest(2)),
    contest(jobs.byMonth, 'newestDuckdb', DUCKDBS, beatsFastest(4)),
  ];
};

export const formats: Group = (setting) => {
  const { files, jobs, rpart, contest } = contestsOn(setting, setting.scale, 'generated');
  const compressed = [
    { ...rpart(jobs.toParquet, [], [files.gzip]), name: 'from .gz' },
    { ...rpart(jobs.toParquet, [within(1)], [files.zstd]), name: 'from .zst' },
  ];
  return [
    contest(jobs.toParquet, 'newestDuckdb', DUCKDBS, beatsFastest(1.5), sizeWithin(1.15)),
    contest(jobs.fromParquet, 'newestDuckdb', DUCKDBS, beatsFastest(1)),
    { title: 'the same partition, compressed input', entries: compressed },
  ];
};

function cat(input: Input, dir: string): Entry {
  const direct = COPYING_FILE_SYSTEMS.includes(fs.statfsSync(dir).type);
  const command = direct ? { argv: ['cat', input.path] } : { argv: ['cat'], stdin: input.path };
  const check = checkSameFile(input.path);
  return { name: 'cat', role: 'floor', command: { ...command, stdout: 'copy' }, tables: [input], check, goals: [] };
}

/** Ten times the scale, where no job's state fits in rpart's memory. */
export const large: Group = (setting) => {
  const { files, jobs, rpart, contest } = contestsOn(setting, largeScale(setting.scale), 'generated');
  const besideCat = (job: TpchJob, times: number): Contest => ({
    title: job.title,
    entries: [rpart(job, [withinFloor(times)]), cat(files.lineitem, setting.dir)],
  });
  return [
    contest(jobs.manyGroups, 'newestDuckdb', ENGINES, beatsFastest(1.2)),
    contest(jobs.join, 'newestDuckdb', ENGINES, beatsFastest(1.5), spillsAtMost(1.2)),
    besideCat(jobs.sort, 2.5),
    besideCat(jobs.partition, 1.3),
  ];
};
