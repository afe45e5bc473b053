import { keyFields } from '../lib/dataset/manifest.ts';
import { keyText } from '../lib/kernel/blocks.ts';
import { keyOfCells } from '../lib/keys/hash.ts';
import { textSteps, textsOf } from '../lib/keys/steps.ts';
import { type Entry, entryOf } from '../lib/streams/entry.ts';
import type { Surroundings } from '../lib/streams/node/operator.ts';
import type { ChunkBatch } from '../lib/streams/node/pump.ts';
import { source } from '../lib/streams/node/source.ts';
import type { Source } from '../lib/streams/node/types.ts';
import type { Fields } from '../lib/streams/records/fields.ts';
import { checkReadOptions, RecordScan, reading } from '../lib/streams/records/read.ts';
import { rowAt } from '../lib/streams/rows/heap-rows.ts';
import type { Lines } from '../lib/streams/rows/lines.ts';
import { inputsOf } from '../lib/tables/read/inputs.ts';
import { openTable } from '../lib/tables/read/open.ts';
import type { JobOptions } from '../lib/tables/read/options.ts';
import { Reader } from '../lib/tables/read/reader.ts';
import type { Partition, Table } from '../lib/tables/read/table.ts';

type PartKey = ReturnType<typeof keyOfCells>;

async function* entriesOf<V>(table: Table, surroundings: Surroundings): AsyncGenerator<ChunkBatch<Entry<PartKey, V>>> {
  const { heap } = table.context.workspace;
  const { dataset, pathColumns = [] } = table.sources[0] ?? {};
  const columns = dataset ? keyFields(dataset.manifest.partitioner) : pathColumns;
  const keyColumns = columns.length > 0 ? columns : undefined;
  const numPartitions = dataset?.totals.partitions ?? [...table.partitions()].length;
  const records = await RecordScan.open(table, textSteps(columns, table.hasExactKeys));
  const reader = new Reader(records.scan);

  function* entriesIn(lines: Lines, { index: partition, values }: Partition): Generator<Entry<PartKey, V>> {
    let index = 0;
    for (const record of records.recordsOf(lines, surroundings)) {
      const cells = values.length > 0 ? values : textsOf(keyText(heap, rowAt(lines.block, index++)));
      yield entryOf(keyColumns ? keyOfCells(cells) : null, record as V, { partition, numPartitions, keyColumns });
    }
  }

  for (const partition of table.partitions()) {
    for await (const block of reader.read(partition.parts)) {
      const lines = records.linesOf(block);
      const labels = { keyColumns, numPartitions, partitions: new Int32Array(block.count).fill(partition.index) };
      yield Object.assign(entriesIn(lines, partition), { rows: { lines, labels } });
    }
  }
  reader.noteUneven();
}

/**
 * Reads a dataset as entries, partition by partition, a block at a time. A key is the text of the columns that the dataset
 * is partitioned by, or null if there are none. It fails rather than mix versions if a commit overtakes it.
 */
export function readParts<V = Fields>(directory: string | URL, options: JobOptions = {}): Source<Entry<PartKey, V>> {
  checkReadOptions(options, 'readParts');
  const inputs = inputsOf({ input: directory });
  const work = (surroundings: Surroundings): AsyncGenerator<ChunkBatch<Entry<PartKey, V>>> =>
    reading({ name: 'readParts', inputs, options }, surroundings.closed, async function* (context) {
      yield* entriesOf<V>(await openTable(context, inputs), surroundings);
    });
  return source(work, options.signal);
}
