// Ten times the rows, in the same memory. The users, and so the groups and the right side of the join, grow tenfold too.
import fs from 'node:fs';
import { DEFAULT_MEMORY_MB, rpartEntry } from '../contenders/rpart.ts';
import type { Contest } from '../contest.ts';
import { peakUnder, within } from '../goals.ts';
import type { Job } from '../job.ts';
import { type Group, spelled } from './group.ts';

/** A row is on the disk as input, as spill and as output, with some room over. */
const DISK_BYTES_PER_ROW = 400;
/** The model keeps an entry per user in a Map, which holds at most 2^24. */
const MOST_ROWS = 80_000_000;

export const scaling: Group = ({ rows, dir, table }) => {
  const { bavail, bsize } = fs.statfsSync(dir);
  const fits = 10 * rows <= Math.min((bavail * bsize) / DISK_BYTES_PER_ROW, MOST_ROWS);
  const small = fits ? rows : Math.ceil(rows / 10);

  const contest = (title: string, jobOf: (count: number) => Job): Contest => {
    const entry = (count: number) => rpartEntry(jobOf(count), { name: `${spelled(count)} rows` });
    return { title, entries: [entry(small), { ...entry(10 * small), goals: [within(12), peakUnder(DEFAULT_MEMORY_MB)] }] };
  };
  const input = (count: number) => table('e.csv', count);
  return [
    contest('partition --by country', (count) => ({ kind: 'partition', input: input(count), by: 'country' })),
    contest('sort --by user', (count) => ({ kind: 'sort', input: input(count), by: 'user' })),
    contest('aggregate --by user --count --sum amount', (count) => ({ kind: 'aggregate', input: input(count), by: 'user' })),
    contest('join --on user', (count) => ({ kind: 'join', input: input(count), right: table('users.csv', count), by: 'user' })),
  ];
};
