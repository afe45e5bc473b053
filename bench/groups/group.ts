// A group is a set of contests that can be run, and published, apart from the others.
import type { Peers } from '../contenders/peers.ts';
import type { Contest } from '../contest.ts';
import type { Table, TableName } from '../data/tables.ts';
import type { Tools } from '../tools.ts';

export interface Setting {
  /** The size of the events table. */
  rows: number;
  /** TPC-H's scale factor. */
  scale: number;
  dir: string;
  python: string;
  peers: Peers;
  tools: Tools;
  table(name: TableName, rows?: number): Table;
}

export type Group = (setting: Setting) => Contest[];

export const spelled = (count: number): string => count.toLocaleString('en-US');
