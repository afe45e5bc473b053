// What a manifest says of a dataset and of its files.

import type { Schema } from '../formats/schema.ts';
import type { OrderColumn } from '../keys/columns.ts';
import type { HashName } from '../keys/hash.ts';

/**
 * How rows were assigned to partitions. `numbered` promises only their count, and `none` makes each file one. `escaped`
 * says that a row's key may have a `'` before it that its directory's has not. `coalesced` is `hash` with neighbouring partitions
 * joined: keys hash to `buckets`, and `starts` has the first bucket of each partition.
 */
export type Partitioning =
  | { type: 'value'; by: OrderColumn[]; exactKeys: boolean; dropKeys: boolean; escaped?: true }
  | { type: 'hash'; by: string[]; exactKeys: boolean; hash: HashName; partitions: number }
  | { type: 'coalesced'; by: string[]; exactKeys: boolean; hash: HashName; buckets: number; starts: number[] }
  | { type: 'range'; by: OrderColumn[]; exactKeys: boolean; nulls: string[]; keyEncoding: number; bounds: string[] }
  | { type: 'numbered'; partitions: number }
  | { type: 'none' };

export interface SortOrder {
  by: OrderColumn[];
  exactKeys: boolean;
  nulls: string[];
}

export interface Description {
  schema: Schema;
  partitioner: Partitioning;
  /** The order within each partition. */
  sort: SortOrder | null;
  /** The template that names the files, if they are not named as Spark's are. */
  template?: string;
  /** Whether some row's key is not spelled as its directory or range has it, because it was trimmed or composed. */
  hasNormalisedKeys?: boolean;
}

export interface PartEntry {
  path: string;
  partition: number;
  /** The key, in a value partition. An empty string is the empty key. */
  values?: string[];
  rows: number;
  bytes: number;
  /** How many bytes of comments and header come before the rows, uncompressed. */
  head: number;
  crc32: string;
  /** How many of the dataset's columns it has, if the others were added after it was written. */
  width?: number;
  /** Its name among a commit's staged files, until it is moved to `path`. */
  staged?: string;
}
