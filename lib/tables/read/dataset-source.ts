// A dataset as an input. It is read by its manifest, never by detection.

import type { Dataset } from '../../dataset/dataset.ts';
import { isChanged } from '../../dataset/locate.ts';
import { keyFields, type PartEntry } from '../../dataset/manifest.ts';
import { quoted, RpartError } from '../../errors.ts';
import { type Chunks, Lookahead } from '../../formats/chunks.ts';
import { compressionOfName } from '../../formats/compression/index.ts';
import { isTyped, storedColumns } from '../../formats/schema.ts';
import type { Workspace } from '../../runtime/workspace.ts';
import type { ReadContext } from './context.ts';
import { isSameColumns, parquetReading, reserveForParquet } from './parquet-source.ts';
import { ByteCounter, type Part, type TableSource } from './source.ts';

function damaged(dataset: Dataset, entry: PartEntry, problem: string): RpartError {
  dataset.assertCurrent();
  const message = `${quoted(entry.path)} in the dataset ${dataset.directory} ${problem}; rpart verify lists all that is wrong`;
  return new RpartError('DATASET_DAMAGED', message, { file: dataset.pathOf(entry) });
}

/** Returns the text after the head, and the number of its first line. */
async function openBody(
  workspace: Workspace,
  dataset: Dataset,
  entry: PartEntry,
  stored: Chunks,
): Promise<{ chunks: Lookahead; line: number }> {
  const chunks = new Lookahead(compressionOfName(entry.path)?.decompress(stored, dataset.pathOf(entry), workspace) ?? stored);
  const head = await chunks.peek(entry.head);
  if (entry.head > 0 && head[entry.head - 1] !== 10) throw damaged(dataset, entry, 'has lost its header');
  chunks.drop(entry.head);
  return { chunks, line: head.toString('latin1').split(/\r\n|\r|\n/).length };
}

type PartAccess = Pick<Part, 'open' | 'peek'>;

/** Its pages have checksums of their own, so a file is checked as a whole only if it may have been replaced. */
function parquetPart(context: ReadContext, source: TableSource, entry: PartEntry, onChanged: () => void): PartAccess {
  const dataset = source.dataset as Dataset;
  const reading = parquetReading(context, {
    name: dataset.pathOf(entry),
    source,
    open: () => dataset.openFile(entry),
    checkColumns(found) {
      if (!isSameColumns(found, storedColumns(dataset.manifest.schema).slice(0, entry.width)))
        throw damaged(dataset, entry, 'has other columns or types than the manifest');
    },
  });
  return {
    ...reading,
    async open(again, needs) {
      if (await isChanged(dataset, entry)) onChanged();
      return reading.open(again, needs);
    },
  };
}

function textPart({ workspace }: ReadContext, dataset: Dataset, entry: PartEntry, onChanged: () => void): PartAccess {
  const name = dataset.pathOf(entry);
  return {
    async open() {
      const byteCounter = new ByteCounter();
      const { chunks, line } = await openBody(workspace, dataset, entry, byteCounter.count(dataset.read(entry, onChanged)));
      const offset = compressionOfName(entry.path) || entry.staged !== undefined ? undefined : entry.head;
      return { chunks, origin: { name, line }, blanks: 0, byteCounter, offset };
    },
    async peek(size) {
      const { chunks } = await openBody(workspace, dataset, entry, dataset.read(entry));
      return chunks.peek(size).finally(() => chunks.close());
    },
  };
}

function partOf(context: ReadContext, source: TableSource, dataset: Dataset, entry: PartEntry): Part {
  const onChanged = (): void =>
    context.notices.notice(`${dataset.pathOf(entry)} has changed since it was written, and is read as it is now`);
  const reading = isTyped(source.schema.dialect)
    ? parquetPart(context, source, entry, onChanged)
    : textPart(context, dataset, entry, onChanged);
  return { source, values: entry.values ?? [], bytes: entry.bytes, entry, ...reading };
}

export function datasetSource(context: ReadContext, dataset: Dataset): TableSource {
  const { schema, partitioner } = dataset.manifest;
  if (isTyped(schema.dialect)) reserveForParquet(context.workspace);
  const source: TableSource = {
    name: dataset.directory,
    schema,
    pathColumns: partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [],
    bytes: dataset.totals.bytes,
    dataset,
    *parts() {
      for (const entry of dataset.entries()) yield partOf(context, source, dataset, entry);
    },
  };
  return source;
}

/** Refuses files that are missing, or that together have less than was written. Other changes get a notice when read. */
export async function checkNothingLost(workspace: Workspace, dataset: Dataset, entries: Iterable<PartEntry>): Promise<void> {
  let gained = 0;
  let shrunk: PartEntry | undefined;
  for (const entry of entries) {
    const stat = dataset.stat(entry);
    if (!stat) throw dataset.missing(entry);
    gained += stat.size - entry.bytes;
    if (stat.size < entry.bytes) shrunk ??= entry;
    await workspace.yieldAndCheckAbort();
  }
  if (shrunk && gained < 0) throw damaged(dataset, shrunk, 'is shorter than it was written, so rows may be lost');
}

/** Whether every file has its checksum, so that what the manifest says of its rows can be relied on. */
export async function isTrusted(dataset: Dataset): Promise<boolean> {
  for (const entry of dataset.entries()) if (!(await dataset.isIntact(entry))) return false;
  return true;
}
