// Finds inputs that are already partitioned alike, so that a job can take them a partition at a time.
import { keyFields, type Partitioning } from '../dataset/manifest.ts';
import { partitionOrder } from '../dataset/placement.ts';
import { encoderOf } from '../keys/encoder.ts';
import type { TableScan } from '../tables/read/reader.ts';
import type { Part } from '../tables/read/source.ts';
import type { Partition, Table } from '../tables/read/table.ts';

/** Whether two partitioners put equal keys in the same place. With `anyNames`, their columns may be named otherwise. */
export function isSamePartitioning(a: Partitioning, b: Partitioning, anyNames = false): boolean {
  const essence = (partitioner: Partitioning): string => {
    const by =
      'by' in partitioner &&
      partitioner.by.map((column) => (!anyNames ? column : typeof column === 'string' ? '' : { ...column, column: '' }));
    return JSON.stringify({ ...partitioner, by, dropKeys: undefined });
  };
  return essence(a) === essence(b);
}

/** For each partition of any dataset, in order, each side's parts of it. */
function* zip(scans: readonly TableScan[], partitioner: Partitioning): Generator<Part[][]> {
  const cursors = scans.flatMap(({ table }, side) =>
    table.sources.map((source) => {
      const partitions = table.partitions([source]);
      const cursor = { side, parts: [] as Part[], order: undefined as Buffer | undefined, advance };
      function advance(): void {
        const next: Partition | undefined = partitions.next().value;
        const key = partitioner.type === 'value' ? next?.values : next?.index;
        cursor.parts = next?.parts ?? [];
        cursor.order =
          key === undefined ? undefined : Buffer.from(partitionOrder(encoderOf(table.context.workspace.heap), partitioner, key));
      }
      advance();
      return cursor;
    }),
  );
  while (true) {
    const [first] = cursors.flatMap(({ order }) => order ?? []).sort(Buffer.compare);
    if (!first) return;
    const due = cursors.filter(({ order }) => order?.equals(first));
    yield scans.map((_, index) => due.flatMap(({ side, parts }) => (side === index ? parts : [])));
    for (const cursor of due) cursor.advance();
  }
}

/** Whether every file that will be read has its checksum. */
async function arePartsIntact(table: Table): Promise<boolean> {
  for (const part of table.parts()) {
    if (await table.isPruned?.(part)) continue;
    if (!part.entry || !(await part.source.dataset?.isIntact(part.entry))) return false;
  }
  return true;
}

/** Returns nothing unless every input is a dataset, all are partitioned alike, and all files have their checksums. */
export async function coPartitioned(plan: {
  scans: TableScan[];
  isCoPartitioned?(partitioners: Partitioning[]): boolean;
}): Promise<{ partitioner: Partitioning; partitions: Iterable<Part[][]> } | undefined> {
  const { scans, isCoPartitioned } = plan;
  const partitioners: Partitioning[] = [];
  for (const { table, finaliseKeys } of scans) {
    const [first, ...others] = table.sources.map(({ dataset }) => dataset?.manifest.partitioner);
    // Taking several datasets side by side changes the order of rows with different keys, which a key finaliser may record.
    if (!first || 'escaped' in first || keyFields(first).some((field) => table.isComputed(field))) return undefined;
    if (others.some((other) => finaliseKeys || !other || !isSamePartitioning(first, other))) return undefined;
    partitioners.push(first);
  }
  const partitioner = partitioners[0] as Partitioning;
  if (!isCoPartitioned?.(partitioners) || !partitioners.every((other) => isSamePartitioning(partitioner, other, true)))
    return undefined;
  for (const { table } of scans) if (!(await arePartsIntact(table))) return undefined;
  return { partitioner, partitions: zip(scans, partitioner) };
}
