// Pipelines of the library's streams: beside the command where they have no user function, and else beside a plain script.

import { type Check, checkJob } from '../check/output.ts';
import { checkPerKey } from '../check/per-key.ts';
import { MISSING } from '../contenders/contender.ts';
import { nodeProgram } from '../contenders/programs.ts';
import { DEFAULT_MEMORY_MB, rpartEntry } from '../contenders/rpart.ts';
import type { Contest, Entry } from '../contest.ts';
import type { Table } from '../data/tables.ts';
import { beatenBy, peakUnder, within } from '../goals.ts';
import type { Job } from '../job.ts';
import { OUT } from '../measure.ts';
import type { Group, Setting } from './group.ts';

/** The pipelines are timed on this share of `--rows`, and their memory is measured on all of them. */
export const timedRows = (rows: number): number => Math.ceil(rows / 5);

const BY_AMOUNT = [{ column: 'amount', descending: true }];

function contests({ table, peers }: Setting, rows: number): Contest[] {
  const input = table('e.csv', rows);
  const users = table('users.csv', rows);
  const run = (program: 'pipelines' | 'scripts', name: string, tables: Table[]) => ({
    argv: [process.execPath, nodeProgram(program), name, OUT, ...tables.map(({ path }) => path)],
  });
  const pipeline = (name: string, check: Check, tables = [input]): Entry => {
    const goals = [peakUnder(DEFAULT_MEMORY_MB)];
    return { name: 'rpart', role: 'rpart', command: run('pipelines', name, tables), tables, check, goals };
  };

  const partition: Job = { kind: 'partition', input, by: 'country' };
  const besideCommand = (name: string, title: string, flags: string[], check: Check): Contest => {
    const command = { ...rpartEntry(partition, { name: 'the command', flags: ['-n', '8', ...flags] }), check };
    const own = pipeline(name, check);
    return { title, entries: [command, { ...own, name: 'streams', goals: [within(1.5), ...(own.goals ?? [])] }] };
  };
  const besideScript = (name: string, title: string, times: number, own: Entry, check = own.check): Contest => {
    const command = peers.udsv.version ? run('scripts', name, name === 'join' ? [input, users] : [input]) : MISSING;
    return { title, entries: [own, { ...own, name: peers.udsv.name, role: 'peer', command, check, goals: [beatenBy(times)] }] };
  };

  const sums = checkPerKey(input, 'country', (_count, sum) => sum);
  const means = checkPerKey(input, 'user', (count, sum) => sum / count);
  const sorted = checkJob({ kind: 'sort', input, by: 'amount' }, { order: BY_AMOUNT });
  const join: Job = { kind: 'join', input, right: users, by: 'user' };
  const joinedByKey = checkJob(join, { order: [{ column: 'user' }] });
  return [
    besideCommand('partition', 'keyBy, partitionBy', [], checkJob(partition, { placement: 'hashed' })),
    besideCommand(
      'readme',
      'keyBy, partitionBy, sortWithinPartition',
      ['--sort', 'amount:desc'],
      checkJob(partition, { placement: 'hashed', order: BY_AMOUNT }),
    ),
    besideScript('fold', 'foldByKey on 50 keys', 1, pipeline('fold', sums)),
    besideScript('combine', 'combineByKey on a key per five rows', 1, pipeline('combine', means)),
    besideScript('join', 'joinByKey', 1, pipeline('join', joinedByKey, [input, users]), checkJob(join)),
    besideScript('sort', 'sortWithinPartition by a function', 3, pipeline('sort', sorted)),
  ];
}

export const streams: Group = (setting) => contests(setting, timedRows(setting.rows));

/** The pipelines alone, on five times the rows, for their peak memory. */
export const streamsMemory: Group = (setting) =>
  contests(setting, setting.rows).map(({ title, entries }) => {
    const pipeline = entries.findLast(({ role }) => role === 'rpart') as Entry;
    return { title, entries: [{ ...pipeline, name: 'rpart', goals: [peakUnder(DEFAULT_MEMORY_MB)] }], runs: 1 };
  });
