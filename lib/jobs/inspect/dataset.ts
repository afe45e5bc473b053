// Inspects a dataset by its manifest alone. Its partitions are listed as they are needed, since there may be a million.
import { describePartitioning } from '../../dataset/compatibility.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { counted, listed, printable } from '../../errors.ts';
import { formatSize } from '../../sizes.ts';
import { chart } from './chart.ts';
import { type DatasetFindings, type PartitionSize, skewOf } from './findings.ts';

export function* sizesOf(dataset: Dataset): Generator<PartitionSize> {
  let size: PartitionSize | undefined;
  for (const { partition, path, values, rows, bytes } of dataset.entries()) {
    if (size && size.partition !== partition) yield size;
    if (size?.partition !== partition) {
      const named = values
        ? { name: dataset.manifest.template === undefined ? path.replace(/\/[^/]*$/, '') : path, values }
        : { name: path };
      size = { partition, ...named, files: 0, rows: 0, bytes: 0 };
    }
    size.files++;
    size.rows += rows;
    size.bytes += bytes;
  }
  if (size) yield size;
}

export function summaryOf(dataset: Dataset): Omit<DatasetFindings, 'partitions'> {
  const { schema, partitioner, sort } = dataset.manifest;
  const { rows, bytes, files } = dataset.totals;
  const { dialect, columns } = schema;
  return {
    kind: 'dataset',
    format: dialect.format,
    columns,
    partitioner,
    sort,
    rows,
    bytes,
    files,
    skew: skewOf(sizesOf(dataset)),
  };
}

export async function describeDataset(dataset: Dataset): Promise<string[]> {
  const { manifest, totals, directory } = dataset;
  const { schema, partitioner, sort } = manifest;
  const order = sort?.by.map(
    ({ column, type, descending }) => `${column}${type === 'any' ? '' : `:${type}`}${descending ? ':desc' : ''}`,
  );
  const files = `${counted(totals.files, 'file')} in ${counted(totals.partitions, 'partition')}`;
  const sorted = order ? `, sorted by ${listed(order)}` : '';
  return [
    printable(`${directory}: ${counted(totals.rows, 'row')}, ${formatSize(totals.bytes)}, ${files}`),
    printable(`${schema.dialect.format}, partitioned ${describePartitioning(partitioner)}${sorted}`),
    ...(await chart(sizesOf(dataset), totals)),
  ];
}
