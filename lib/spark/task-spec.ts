// What the driver tells every task: enough to build the same job plan, and how the work is shared out.

import type { FormatName } from '../formats/format.ts';
import type { PlannedJobOptions } from '../plan/engine.ts';

/** One of a table's parts, or some whole rows of it. */
export interface SplitPiece {
  /** Its place among the table's parts. */
  part: number;
  range?: { path: string; start: number; end: number };
  /** Of a Parquet file: some of its row groups. */
  share?: { start: number; end: number };
}

/** What one map task reads: neighbouring rows of one side. */
export interface Split {
  side: number;
  pieces: SplitPiece[];
  /** How many rows the side's plan makes before it, and of it. */
  ordinal: number;
  rows: number;
}

export interface TaskSpec {
  command: string;
  inputs: string[];
  /** What relative paths start from. */
  cwd: string;
  options: PlannedJobOptions;
  /** `base` is the directory of the dataset that is added to. */
  output: { isDataset: boolean; named?: FormatName; base?: string };
  findings: [string, unknown][];
  /** The last side's first, and each side's in input order. A reduce task gets its rows in this order. */
  splits: Split[];
  reducers: number;
  /** Where each attempt at a reduce task makes a folder for its result. */
  exchange: string;
}
