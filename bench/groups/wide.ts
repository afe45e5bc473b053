// Tables whose rows are very wide or very long.
import { DEFAULT_MEMORY_MB, rpartEntry } from '../contenders/rpart.ts';
import type { Entry } from '../contest.ts';
import type { Table } from '../data/tables.ts';
import { type Goal, peakUnder, within } from '../goals.ts';
import type { Group } from './group.ts';

const WIDE_ROWS = 10;
/** At the default `--rows`, the long records add up to more than rpart's memory. */
const ROWS_PER_LONG_RECORD = 50_000;

export const wide: Group = ({ rows, table }) => {
  const fits = peakUnder(DEFAULT_MEMORY_MB);
  const selfJoin = (name: string, input: Table, ...goals: Goal[]): Entry =>
    rpartEntry({ kind: 'join', input, right: input, by: 'id' }, { name, goals });
  const long = table('long-records.csv', Math.max(2, rows / ROWS_PER_LONG_RECORD));
  return [
    {
      title: `join of ${WIDE_ROWS} rows with themselves`,
      entries: [
        selfJoin('10,000 columns', table('10k-columns.csv', WIDE_ROWS)),
        // Ten times the columns may take ten times as long, and not a hundred.
        selfJoin('100,000 columns', table('100k-columns.csv', WIDE_ROWS), within(10), fits),
      ],
    },
    {
      title: `${long.rows} records of 4 MB`,
      entries: [
        rpartEntry({ kind: 'sort', input: long, by: 'user' }, { name: 'sort', goals: [fits] }),
        rpartEntry({ kind: 'join', input: long, right: long, by: 'id' }, { name: 'join with themselves', goals: [fits] }),
      ],
      runs: 1,
    },
  ];
};
