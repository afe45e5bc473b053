// What the contenders are asked to do, in no tool's own terms.
import type { Table } from './data/tables.ts';

export type Job =
  /** A file per value of `by`. With `sorted`, each is ordered by `user` and then by descending `amount`. */
  | { kind: 'partition'; input: Table; by: string; sorted?: boolean }
  | { kind: 'sort'; input: Table; by: string }
  /** `count` and `amount_sum` for each value of `by`, in the order of those values. */
  | { kind: 'aggregate'; input: Table; by: string }
  /** An inner join. No two rows of `right` have the same value of `by`. */
  | { kind: 'join'; input: Table; right: Table; by: string }
  /** The rows of `input` that are not in `right`. */
  | { kind: 'subtract'; input: Table; right: Table };

export function tablesOf(job: Job): Table[] {
  return 'right' in job ? [job.input, job.right] : [job.input];
}
