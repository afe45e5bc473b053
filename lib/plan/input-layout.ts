// How the files of one input directory are partitioned.
import type { Description, Partitioning } from '../dataset/manifest.ts';
import { partitionOrder } from '../dataset/placement.ts';
import { isSameList } from '../formats/schema.ts';
import { encoderOf } from '../keys/encoder.ts';
import { sampleColumns } from '../tables/read/sample.ts';
import type { Table } from '../tables/read/table.ts';

/** What the input says of its own partitioning. Another tool's value directories are put in reading order. */
export async function describeLayout(table: Table): Promise<Pick<Description, 'partitioner' | 'sort'>> {
  const [first] = table.sources;
  if (first?.dataset) return first.dataset.manifest;
  const columns = first?.pathColumns ?? [];
  if (columns.length === 0 || !table.sources.every(({ pathColumns }) => isSameList(pathColumns, columns)))
    return { partitioner: { type: 'none' }, sort: null };
  const inRows = table.jsonSources.length > 0 ? await sampleColumns(table) : table.sources.flatMap(({ schema }) => schema.fields);
  const by = columns.map((column) => ({ column, type: 'any', descending: false, decimal: '.' }) as const);
  const partitioner: Partitioning = {
    type: 'value',
    by,
    exactKeys: true,
    dropKeys: !columns.some((column) => inRows.includes(column)),
  };
  const encoder = encoderOf(table.context.workspace.heap);
  const orders = new Map(
    [...table.parts()].map(({ source, values }) => [source, Buffer.from(partitionOrder(encoder, partitioner, values))]),
  );
  table.sources.sort((a, b) => (orders.get(a) as Buffer).compare(orders.get(b) as Buffer));
  return { partitioner, sort: null };
}
