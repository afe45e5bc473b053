import { keyFields } from '../lib/dataset/manifest.ts';
import { keyText } from '../lib/kernel/blocks.ts';
import { keyOfCells } from '../lib/keys/hash.ts';
import { textSteps, textsOf } from '../lib/keys/steps.ts';
import { type Entry, entryOf } from '../lib/streams/entry.ts';
import { type Source, source } from '../lib/streams/node/source.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { parseBlock, reading, recordScan } from '../lib/streams/records/read.ts';
import { openTable } from '../lib/tables/read/open.ts';
import type { JobOptions } from '../lib/tables/read/options.ts';
import { Reader } from '../lib/tables/read/reader.ts';
import type { Table } from '../lib/tables/read/table.ts';

type TextKey = ReturnType<typeof keyOfCells>;

async function* entriesOf<V>(table: Table): AsyncGenerator<Iterable<Entry<TextKey, V>>> {
  const { heap } = table.context.workspace;
  const { dataset, pathColumns = [] } = table.sources[0] ?? {};
  const columns = dataset ? keyFields(dataset.manifest.partitioner) : pathColumns;
  const keyColumns = columns.length > 0 ? columns : undefined;
  const numPartitions = dataset?.totals.partitions ?? [...table.partitions()].length;
  const reader = new Reader(recordScan(table, textSteps(columns, table.hasExactKeys)));
  for (const { index: partition, values, parts } of table.partitions()) {
    const cellsOf = (row: number): string[] => (values.length > 0 ? values : textsOf(keyText(heap, row)));
    const toEntry = (record: Fields, row: number): Entry<TextKey, V> =>
      entryOf(keyColumns ? keyOfCells(cellsOf(row)) : null, record as V, { partition, numPartitions, keyColumns });
    for await (const block of reader.read(parts)) yield parseBlock(table, block, toEntry);
  }
  reader.noteUneven();
}

/**
 * Reads a dataset as entries, partition by partition, a block at a time. A key is the text of the columns that the dataset
 * is partitioned by, or null if there are none. It fails rather than mix versions if a commit overtakes it.
 */
export function readParts<V = Fields>(directory: string, options: JobOptions = {}): Source<Entry<TextKey, V>> {
  const work = (closed: AbortSignal): AsyncGenerator<Iterable<Entry<TextKey, V>>> =>
    reading(options, [directory], closed, async function* (context) {
      yield* entriesOf<V>(await openTable(context, [directory]));
    });
  return source(work, options.signal);
}
