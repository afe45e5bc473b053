// Jobs that are far larger than the memory that they are given.
import { checkText } from '../check/output.ts';
import { nodeProgram } from '../contenders/programs.ts';
import { DEFAULT_MEMORY_MB, rpartEntry } from '../contenders/rpart.ts';
import type { Contest } from '../contest.ts';
import type { Table } from '../data/tables.ts';
import { peakUnder, sameBytes } from '../goals.ts';
import type { Job } from '../job.ts';
import { type Group, spelled } from './group.ts';

const VALUE_BYTES = 1000;

function capped(title: string, job: Job): Contest {
  const entry = (memory: string) => rpartEntry(job, { name: `--memory ${memory}`, piped: true, flags: ['--memory', memory] });
  const entries = [entry('4GB'), { ...entry('128MB'), goals: [peakUnder(128), sameBytes] }];
  return { title: `cat e.csv | ${title}`, entries, runs: 1, fingerprints: true };
}

function directoryPerRow(input: Table): Contest {
  const entry = rpartEntry({ kind: 'partition', input, by: 'id' }, { goals: [peakUnder(DEFAULT_MEMORY_MB)] });
  return { title: `partition --by id (${spelled(input.rows)} distinct values)`, entries: [entry], runs: 1 };
}

function oneGroup(count: number): Contest {
  const heap = '--max-old-space-size=200';
  const command = { argv: [process.execPath, heap, nodeProgram('one-group'), `${count}`, `${VALUE_BYTES}`], stdout: 'count' };
  const finishes = { text: 'finishes', met: () => true };
  return {
    title: `mapGroups on one group of ${spelled(count)} values of ${spelled(VALUE_BYTES)} bytes`,
    entries: [{ name: heap, role: 'rpart', command, tables: [], check: checkText(`${count}\n`), goals: [finishes] }],
    runs: 1,
  };
}

export const memory: Group = ({ rows, table }) => {
  const input = table('e.csv');
  const fifth = Math.ceil(rows / 5);
  return [
    capped('partition --by country --sort user,amount:desc', { kind: 'partition', input, by: 'country', sorted: true }),
    capped('aggregate --by id --count --sum amount', { kind: 'aggregate', input, by: 'id' }),
    capped('join - e.csv --on id', { kind: 'join', input, right: input, by: 'id' }),
    capped('subtract - every-fifth.csv', { kind: 'subtract', input, right: table('every-fifth.csv') }),
    directoryPerRow(table('e.csv', fifth)),
    oneGroup(fifth),
  ];
};
