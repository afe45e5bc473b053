// A group is a set of contests that can be run, and published, apart from the others.
import type { Peers } from '../contenders/peers.ts';
import type { Contest } from '../contest.ts';
import type { Table, TableName } from '../data/tables.ts';

export interface Setting {
  /** The size of the main table. */
  rows: number;
  dir: string;
  peers: Peers;
  table(name: TableName, rows?: number): Table;
}

export type Group = (setting: Setting) => Contest[];

export const spelled = (count: number): string => count.toLocaleString('en-US');
