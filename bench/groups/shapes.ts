// The same jobs on tables of other shapes, to show that rpart is not tuned to one.
import { checkCopy } from '../check/output.ts';
import { RESULT } from '../contenders/contender.ts';
import { rpartEntry } from '../contenders/rpart.ts';
import type { Contest, Entry } from '../contest.ts';
import type { Table } from '../data/tables.ts';
import { within, withinPerByte } from '../goals.ts';
import type { Group } from './group.ts';

/** A shape that takes more than this many times as long has fallen off a cliff. */
const CLIFF = 2;

function gzipAlone(flag: string, input: Table, stdout: string): Entry {
  const command = { argv: ['gzip', flag, input.path], stdout };
  return { name: `gzip ${flag} alone`, role: 'floor', command, tables: [input], check: checkCopy(input) };
}

export const shapes: Group = ({ rows, table }) => {
  const plain = table('e.csv');
  const zipped = table('e.csv.gz');
  const variants = [
    { name: 'byte-order mark and CRLF', input: table('bom-crlf.csv'), goal: within(1.3) },
    { name: '200 columns, a tenth of the rows', input: table('wide.csv', rows / 10) },
    { name: 'all cells quoted', input: table('quoted.csv') },
    { name: 'long keys with a shared prefix', input: table('long-keys.csv') },
    { name: 'one key in 90% of the rows', input: table('hot-key.csv') },
    { name: 'sorted input', input: table('sorted.csv') },
  ];
  const everyShape = (kind: 'partition' | 'sort', by: string): Contest => ({
    title: `${kind} --by ${by}`,
    entries: [
      rpartEntry({ kind, input: plain, by }, { name: 'the plain table' }),
      ...variants.map(({ name, input, goal = withinPerByte(CLIFF) }) => rpartEntry({ kind, input, by }, { name, goals: [goal] })),
    ],
  });
  const partition = (input: Table, ...flags: string[]): Entry =>
    rpartEntry({ kind: 'partition', input, by: 'country' }, { flags, goals: [within(CLIFF)] });

  return [
    everyShape('partition', 'country'),
    everyShape('sort', 'user'),
    { title: 'partition e.csv.gz --by country', entries: [gzipAlone('-dc', zipped, RESULT), partition(zipped)] },
    { title: 'partition --by country --gzip', entries: [gzipAlone('-c', plain, `${RESULT}.gz`), partition(plain, '--gzip')] },
  ];
};
