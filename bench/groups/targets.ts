// The eight jobs that have a speed target, each against every peer that can do it.
import { checkCopy, checkJob } from '../check/output.ts';
import { type Peer, peerEntry } from '../contenders/contender.ts';
import { nodeProgram } from '../contenders/programs.ts';
import { DEFAULT_MEMORY_MB, rpartEntry } from '../contenders/rpart.ts';
import type { Contest, Entry } from '../contest.ts';
import type { Table } from '../data/tables.ts';
import { beatenBy, peakUnder } from '../goals.ts';
import type { Job } from '../job.ts';
import { OUT } from '../measure.ts';
import { type Group, spelled } from './group.ts';

function floor(input: Table): Entry {
  // Through a pipe, because between two files cat may have the kernel share the blocks and copy nothing.
  const command = { argv: ['cat'], stdin: input.path, stdout: input.name };
  return { name: 'cat', role: 'floor', command, tables: [input], check: checkCopy(input) };
}

function library(input: Table): Contest {
  const job: Job = { kind: 'partition', input, by: 'country' };
  const run = (program: string) => ({ command: { argv: [process.execPath, program, input.path, OUT] }, tables: [input] });
  return {
    title: `library: readRecords, keyBy, partitionBy, writeParts (${spelled(input.rows)} rows)`,
    entries: [
      { name: 'rpart', role: 'rpart', ...run(nodeProgram('library')), check: checkJob(job, { placement: 'hashed' }) },
      { name: 'csv-parse', role: 'peer', ...run(nodeProgram('csv-streams')), check: checkJob(job), goals: [beatenBy(3)] },
    ],
  };
}

export const targets: Group = ({ rows, peers, table }) => {
  const { duckdb, newestDuckdb, polars, xan, miller, sort } = peers;
  const input = table('e.csv');
  const ndjson = table('e.ndjson', (rows * 3) / 5);

  const contest = (
    title: string,
    job: Job,
    rival: Peer,
    times: number,
    { piped = false, more = [] as Entry[] } = {},
  ): Contest => ({
    title,
    entries: [
      rpartEntry(job, { piped, goals: [peakUnder(DEFAULT_MEMORY_MB)] }),
      { ...peerEntry(rival, job), goals: [beatenBy(times)] },
      ...more,
      ...[duckdb, newestDuckdb, polars, xan, miller].filter((peer) => peer !== rival).map((peer) => peerEntry(peer, job)),
      floor(job.input),
    ],
  });
  // GNU sort tears a row that has a line break in a cell, so it also gets a table that it can sort correctly.
  const fairSort = {
    ...peerEntry(sort, { kind: 'sort', input: table('no-breaks.csv'), by: 'user' }),
    name: 'GNU sort, no breaks',
  };

  return [
    contest('cat e.csv | partition --by country', { kind: 'partition', input, by: 'country' }, duckdb, 5, { piped: true }),
    contest('partition e.csv --by store', { kind: 'partition', input, by: 'store' }, miller, 5),
    contest(
      `partition e.ndjson --by country (${spelled(ndjson.rows)} rows)`,
      { kind: 'partition', input: ndjson, by: 'country' },
      miller,
      15,
    ),
    contest('sort e.csv --by user', { kind: 'sort', input, by: 'user' }, sort, 2, { more: [fairSort] }),
    contest('aggregate e.csv --by country --count --sum amount', { kind: 'aggregate', input, by: 'country' }, duckdb, 2),
    contest('aggregate e.csv --by user --count --sum amount', { kind: 'aggregate', input, by: 'user' }, duckdb, 1),
    contest('join e.csv users.csv --on user', { kind: 'join', input, right: table('users.csv'), by: 'user' }, duckdb, 1.5),
    library(table('e.csv', rows / 5)),
  ];
};
