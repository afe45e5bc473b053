// rpart beside Spark's own DataFrame jobs, on one machine.
import { peerEntry } from '../contenders/contender.ts';
import { rpartEntry } from '../contenders/rpart.ts';
import type { Contest } from '../contest.ts';
import type { Job } from '../job.ts';
import type { Group } from './group.ts';

export const spark: Group = ({ peers, table }) => {
  const contest = (title: string, sorted: boolean): Contest => {
    const job: Job = { kind: 'partition', input: table('e.csv'), by: 'country', sorted };
    // Spark has no target, but it is the peer that the contest is about.
    return { title, entries: [rpartEntry(job), { ...peerEntry(peers.spark, job), goals: [] }] };
  };
  return [contest('partition --by country', false), contest('partition --by country --sort user,amount:desc', true)];
};
