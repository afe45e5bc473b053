// What becomes of each file of a dataset that rows are dropped from.

import type { Dataset } from '../../dataset/dataset.ts';
import { fixedPartitions, type PartEntry } from '../../dataset/manifest.ts';
import { quoted, RpartError } from '../../errors.ts';
import { drain, tapped } from '../../kernel/blocks.ts';
import { Reader } from '../../tables/read/reader.ts';
import { KEY_ONLY } from '../../tables/read/sample.ts';
import type { Part } from '../../tables/read/source.ts';
import type { Table } from '../../tables/read/table.ts';

export const KEPT = 0;
export const REMOVED = 1;
/** Written anew, with the rows that do not match. */
export const REWRITTEN = 2;
/** Written anew with no rows, because a numbered partition must have a file. */
export const EMPTIED = 3;

export interface DropPlan {
  /** One of the constants above for each file, in reading order. */
  fates: Uint8Array;
  rowsDropped: number;
  filesRemoved: number;
  filesRewritten: number;
}

/** The new manifest would vouch for the keys and the order of rows that someone has changed. */
async function checkRewritable(dataset: Dataset, entry: PartEntry): Promise<void> {
  const { partitioner, sort } = dataset.manifest;
  if ((!('by' in partitioner) && !sort) || (await dataset.isIntact(entry))) return;
  const problem = `${quoted(entry.path)} in the dataset ${dataset.directory} has changed since it was written`;
  const advice = 'to accept that, first write the dataset anew from itself, with partition and --mode overwrite';
  throw new RpartError('DATASET_DAMAGED', `${problem}; ${advice}`, { file: dataset.pathOf(entry) });
}

/** Counts a file's matches. It is read only if its key does not settle them. */
async function countMatches(table: Table, reader: Reader, part: Part): Promise<{ matches: number; rows: number }> {
  const { rows } = part.entry as PartEntry;
  if (!table.expressions) return { matches: 0, rows };
  if (await table.isAllMatching?.(part)) return { matches: rows, rows };
  let matches = 0;
  const before = reader.counts.records;
  await drain(tapped(reader.read([part]), ({ count }) => (matches += count)));
  // The reader passes over the files, and the row groups, that it knows to have no match.
  return { matches, rows: Math.max(reader.counts.records - before, rows) };
}

/** Leaves each numbered partition a file, and a dataset of loose files one. */
function keepPlaceholders(dataset: Dataset, fates: Uint8Array): void {
  const { partitioner } = dataset.manifest;
  if (partitioner.type === 'value') return;
  const isNumbered = fixedPartitions(partitioner) !== undefined;
  let [start, end, partition] = [0, 0, 0];
  const closePartition = (): void => {
    if (end > start && fates.subarray(start, end).every((fate) => fate === REMOVED)) fates[start] = EMPTIED;
    start = end;
  };
  for (const entry of dataset.entries()) {
    if (isNumbered && entry.partition !== partition) closePartition();
    partition = entry.partition;
    end++;
  }
  closePartition();
}

/** `table` is the dataset, filtered to the rows that are to go. With `forgetsMissing`, the files that are gone go too. */
export async function planDrop(table: Table, dataset: Dataset, forgetsMissing: boolean): Promise<DropPlan> {
  const fates = new Uint8Array(dataset.totals.files);
  const reader = new Reader({ table, program: { steps: () => KEY_ONLY } });
  let [index, rowsDropped] = [0, 0];
  try {
    for await (const part of table.context.workspace.abortable(table.parts())) {
      const entry = part.entry as PartEntry;
      const isGone = forgetsMissing && !dataset.stat(entry);
      const { matches, rows } = isGone ? { matches: entry.rows, rows: entry.rows } : await countMatches(table, reader, part);
      if (isGone || matches > 0) fates[index] = matches === rows ? REMOVED : REWRITTEN;
      if (fates[index++] === REWRITTEN) await checkRewritable(dataset, entry);
      rowsDropped += matches;
    }
    await reader.checkFields();
  } finally {
    reader.free();
  }
  keepPlaceholders(dataset, fates);
  const count = (wanted: number): number => fates.reduce((sum, fate) => sum + Number(fate === wanted), 0);
  return { fates, rowsDropped, filesRemoved: count(REMOVED), filesRewritten: count(REWRITTEN) + count(EMPTIED) };
}
