import { describePartitioning } from '../../dataset/compatibility.ts';
import type { Dataset } from '../../dataset/dataset.ts';
import { counted, listed, printable } from '../../errors.ts';
import { runJob } from '../../plan/run.ts';
import type { Stats } from '../../runtime/counters.ts';
import { libraryOption, switchOption } from '../../runtime/options.ts';
import { RESOURCE_OPTIONS } from '../../runtime/runtime.ts';
import { formatSize, KB } from '../../sizes.ts';
import type { Signature } from '../../tables/read/context.ts';
import { inputsOf } from '../../tables/read/inputs.ts';
import { openDataset } from '../../tables/read/open.ts';
import type { JobOptions } from '../../tables/read/options.ts';
import { openSink } from '../../tables/write/open.ts';
import type { OutputOptions } from '../../tables/write/options.ts';
import { chart, type PartitionSize } from './chart.ts';

export interface InspectOptions extends JobOptions {
  input: string;
  out: NonNullable<OutputOptions['out']>;
  /** One JSON document, with every partition, in place of the chart. */
  json?: boolean;
}

function* sizesOf(dataset: Dataset): Generator<PartitionSize> {
  let size: PartitionSize | undefined;
  for (const { partition, path, values, rows, bytes } of dataset.entries()) {
    if (size && size.partition !== partition) yield size;
    if (size?.partition !== partition)
      size = { partition, name: values ? path.replace(/\/[^/]*$/, '') : path, values, files: 0, rows: 0, bytes: 0 };
    size.files++;
    size.rows += rows;
    size.bytes += bytes;
  }
  if (size) yield size;
}

function* asJson(dataset: Dataset): Generator<string> {
  const { manifest, totals } = dataset;
  const { schema, partitioner, sort } = manifest;
  let largest = 0;
  for (const { rows } of sizesOf(dataset)) largest = Math.max(largest, rows);
  const skew = totals.rows === 0 ? 1 : (largest * totals.partitions) / totals.rows;
  const head = {
    format: schema.dialect.format,
    columns: schema.columns,
    partitioner,
    sort,
    rows: totals.rows,
    bytes: totals.bytes,
    files: totals.files,
    skew,
  };
  yield `${printable(JSON.stringify(head)).slice(0, -1)},"partitions":[`;
  for (const size of sizesOf(dataset))
    yield printable(JSON.stringify(size)) + (size.partition + 1 < totals.partitions ? ',' : '');
  yield ']}';
}

function asText(dataset: Dataset): string[] {
  const { manifest, totals, directory } = dataset;
  const { schema, partitioner, sort } = manifest;
  const order = sort?.by.map(
    ({ column, type, descending }) => `${column}${type === 'any' ? '' : `:${type}`}${descending ? ':desc' : ''}`,
  );
  return [
    printable(
      `${directory}: ${counted(totals.rows, 'row')}, ${formatSize(totals.bytes)}, ${counted(totals.files, 'file')} in ${counted(totals.partitions, 'partition')}`,
    ),
    printable(
      `${schema.dialect.format}, partitioned ${describePartitioning(partitioner)}${order ? `, sorted by ${listed(order)}` : ''}`,
    ),
    ...chart(sizesOf(dataset), totals),
  ];
}

export const inspectJob: Signature = {
  name: 'inspect',
  options: {
    input: libraryOption(),
    out: libraryOption(),
    json: switchOption('--json', 'print one JSON document, with every partition'),
    ...RESOURCE_OPTIONS,
  },
};

/** Writes a dataset's rows, bytes and skew to `out`. It reads the manifest alone. */
export function inspect(options: InspectOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(inspectJob, options, inputs, async (context) => {
    const dataset = openDataset(context, inputs, 'inspect');
    const sink = await openSink(context.workspace, options);
    let text = '';
    for (const line of options.json ? asJson(dataset) : asText(dataset)) {
      text += `${line}\n`;
      if (text.length < 64 * KB) continue;
      await sink.write(Buffer.from(text));
      text = '';
    }
    await sink.write(Buffer.from(text));
    await sink.finish();
  });
}
