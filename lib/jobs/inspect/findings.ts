// What `inspect` finds, as data. `--json` prints the same.
import type { Description } from '../../dataset/manifest.ts';
import type { FormatName } from '../../formats/format.ts';

export interface PartitionSize {
  partition: number;
  /** Its directory, or the name of its first file. */
  name: string;
  values?: string[];
  files: number;
  rows: number;
  bytes: number;
}

interface CommonFindings {
  format: FormatName;
  columns: string[];
  files: number;
}

/** What a dataset's manifest says. */
export interface DatasetFindings extends CommonFindings, Pick<Description, 'partitioner' | 'sort'> {
  kind: 'dataset';
  rows: number;
  bytes: number;
  /** The rows of the largest partition, over the mean. */
  skew: number;
  partitions: PartitionSize[];
}

/** A column is `empty` if it has no value in the sample, and `text` if its values are of several kinds. */
export type SampledType = 'int' | 'decimal' | 'bool' | 'date' | 'timestamp' | 'object' | 'array' | 'text' | 'empty';

export interface ColumnFindings {
  name: string;
  /** For Parquet, the type that is stored, such as `decimal(9,2)`. */
  type: SampledType | (string & {});
  /** Cells that are empty, missing, null or a `null` word. */
  empty: number;
  /** Its first few different values, cut short if they are long. */
  examples: string[];
}

/** What was detected in the first of some files, and what their rows show. */
export interface FileFindings extends CommonFindings {
  kind: 'file';
  /** Such as `gzip`, `zip`, or `gzip in zip`. */
  compression: string | null;
  /** Null for Parquet. */
  encoding: string | null;
  delimiter: string | null;
  header: boolean;
  /** Null if no number in the sample shows one. */
  decimal: '.' | ',' | null;
  /** Null if only the sample was read. */
  rows: number | null;
  /** Null for a pipe. */
  bytes: number | null;
  sample: { rows: number; columns: ColumnFindings[] };
  /** With `by`: what partitioning would give, with bytes before compression. Null if there are too many keys to count. */
  skew?: number | null;
  partitions?: PartitionSize[] | null;
}

export type InspectFindings = DatasetFindings | FileFindings;

export function skewOf(partitions: Iterable<PartitionSize>): number {
  let [count, rows, largest] = [0, 0, 0];
  for (const partition of partitions) {
    count++;
    rows += partition.rows;
    largest = Math.max(largest, partition.rows);
  }
  return rows === 0 ? 1 : (largest * count) / rows;
}
