// Carries out a plan in one commit. A file that is written anew keeps its path, and so its format and its compression.

import type { Dataset } from '../../dataset/dataset.ts';
import { keyFields, type PartEntry } from '../../dataset/manifest.ts';
import type { NextVersion } from '../../dataset/next-version.ts';
import { PartFiles, type StagedFile } from '../../dataset/part-files.ts';
import type { Compression } from '../../formats/compression/compression.ts';
import { compressionOfName } from '../../formats/compression/index.ts';
import { preambleOf } from '../../formats/schema.ts';
import { NO_PREFIX } from '../../plan/partitioning.ts';
import { Counters } from '../../runtime/counters.ts';
import { Reader } from '../../tables/read/reader.ts';
import type { Table } from '../../tables/read/table.ts';
import type { DatasetOutput } from '../../tables/write/dataset-output.ts';
import { rowProgram } from '../../tables/write/target.ts';
import { EMPTIED, KEPT, REMOVED, REWRITTEN } from './fates.ts';

const ONE_FILE = { prefix: NO_PREFIX, grouped: true, holdsRows: false };

/** Stages a file for each that is written anew, in order. */
async function* stageFiles(
  survivors: Table,
  dataset: Dataset,
  output: DatasetOutput,
  fates: Uint8Array,
): AsyncGenerator<StagedFile> {
  const { workspace } = survivors.context;
  const { schema, partitioner } = dataset.manifest;
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  // The rows were counted when their matches were.
  const reader = new Reader({ table: survivors, program: rowProgram({}, schema, [], dropped) }, false, undefined, new Counters());
  const writers = new Map<Compression | undefined, PartFiles>();
  let index = 0;
  for await (const part of workspace.abortable(survivors.parts())) {
    const fate = fates[index++];
    if (fate !== REWRITTEN && fate !== EMPTIED) continue;
    const compression = compressionOfName((part.entry as PartEntry).path);
    const rules = { compression, threads: workspace.threads.count, prefix: `${compression?.name ?? 'text'}-` };
    const files = writers.get(compression) ?? new PartFiles(output.writer.folder, preambleOf(schema), rules);
    writers.set(compression, files);
    let file: StagedFile | undefined;
    if (fate === REWRITTEN) for await (const staged of output.stage(files, ONE_FILE, () => reader.read([part]))) file = staged;
    yield file ?? (await files.empty(0));
  }
}

/** Lists the files that stay, numbering their partitions with no gaps. Returns how many rows the new files have. */
async function listFiles(
  next: NextVersion,
  entries: AsyncIterable<PartEntry>,
  fates: Uint8Array,
  staged: AsyncIterator<StagedFile>,
): Promise<number> {
  let [index, rowsWritten] = [0, 0];
  let [oldPartition, partition] = [-1, -1];
  for await (const entry of entries) {
    const fate = fates[index++];
    if (fate !== KEPT) next.remove(entry);
    if (fate === REMOVED) continue;
    if (entry.partition !== oldPartition) [oldPartition, partition] = [entry.partition, partition + 1];
    if (fate === KEPT) {
      next.list({ ...entry, partition });
      continue;
    }
    const { key: _, ...file }: StagedFile = (await staged.next()).value;
    next.list({ ...entry, ...file, partition, width: undefined });
    rowsWritten += file.rows;
  }
  return rowsWritten;
}

/** `survivors` is the dataset, filtered to the rows that stay. */
export async function commitDrop(survivors: Table, dataset: Dataset, output: DatasetOutput, fates: Uint8Array): Promise<void> {
  const { workspace, counters } = survivors.context;
  const { manifest } = dataset;
  counters.filesWritten = await output.writer.revise(async (next) => {
    counters.enter('writing');
    const texts = stageFiles(survivors, dataset, output, fates);
    const { staged } = await output.store(manifest, output.writer.partFiles(manifest), texts, dataset);
    const files = staged[Symbol.asyncIterator]();
    counters.rowsOut = await listFiles(next, workspace.abortable(dataset.entries()), fates, files).finally(() =>
      files.return?.(),
    );
    counters.enter('committing');
    return manifest;
  });
}
