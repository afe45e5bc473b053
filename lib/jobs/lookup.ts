import type { Dataset } from '../dataset/dataset.ts';
import { holderTest, isChanged, type Keyed } from '../dataset/locate.ts';
import { keyFields, type PartEntry } from '../dataset/manifest.ts';
import { parseDirectoryName } from '../dataset/names.ts';
import { counted, listed, usage } from '../errors.ts';
import { isSameList } from '../formats/schema.ts';
import { type Block, filterBlock } from '../kernel/blocks.ts';
import type { Heap } from '../kernel/heap.ts';
import { loosely } from '../keys/columns.ts';
import { encoderOf } from '../keys/encoder.ts';
import { normaliseKey, textSteps } from '../keys/steps.ts';
import { NO_PREFIX } from '../plan/partitioning.ts';
import { runJob } from '../plan/run.ts';
import type { Stats } from '../runtime/counters.ts';
import { libraryOption } from '../runtime/options.ts';
import type { ReadContext, Signature } from '../tables/read/context.ts';
import { checkNothingLost, datasetSource } from '../tables/read/dataset-source.ts';
import { inputsOf } from '../tables/read/inputs.ts';
import { keyTest } from '../tables/read/key-filter.ts';
import { createTable, openDataset } from '../tables/read/open.ts';
import { JOB_OPTIONS, type JobOptions } from '../tables/read/options.ts';
import { Reader } from '../tables/read/reader.ts';
import type { Part, TableSource } from '../tables/read/source.ts';
import { openOutput } from '../tables/write/open.ts';
import { OUTPUT_OPTIONS, type OutputOptions } from '../tables/write/options.ts';
import { rowProgram, targetSchema } from '../tables/write/target.ts';

export interface LookupOptions extends JobOptions, OutputOptions {
  /** A dataset that is partitioned by a key. */
  input: string;
  /** The key: a value for each of its columns. */
  values: string | readonly string[];
}

/** The parts to read, each with whether it may hold other keys too. */
async function partsToRead(
  context: ReadContext,
  source: TableSource,
  dataset: Dataset,
  partitioner: Keyed,
  key: readonly string[],
): Promise<Map<Part, boolean>> {
  const canHold = holderTest(encoderOf(context.workspace.heap), partitioner, key);
  const isAnywhere = 'escaped' in partitioner && key.some((value) => value.startsWith("'"));
  const parts = new Map<Part, boolean>();
  for (const part of source.parts()) {
    const entry = part.entry as PartEntry;
    const inDoubt = isAnywhere || (await isChanged(dataset, entry));
    // All of a value directory's rows have its key, even where conversion has buried that in a cell.
    if (inDoubt || canHold(entry)) parts.set(part, inDoubt || partitioner.type !== 'value');
    await context.workspace.yieldAndCheckAbort();
  }
  await checkNothingLost(
    context.workspace,
    dataset,
    [...parts.keys()].flatMap(({ entry }) => entry ?? []),
  );
  return parts;
}

async function* matching(heap: Heap, reader: Reader, parts: Map<Part, boolean>, key: readonly string[]): AsyncGenerator<Block> {
  const { matches } = keyTest(heap, key);
  for (const [part, isMixed] of parts)
    for await (const block of reader.read([part])) yield isMixed ? filterBlock(heap, block, matches) : block;
}

/** A key may have been given as its directory is named, as in `k=a`. That can be a real value too, so it is only a hint. */
function hintAtValues({ notices }: ReadContext, fields: readonly string[], key: readonly string[]): void {
  const values = key.map((value, index) => {
    const named = parseDirectoryName(value);
    return named && loosely(named.column) === loosely(fields[index] as string) ? named.value : value;
  });
  if (!isSameList(values, key))
    notices.hint(`no row has the key ${listed(key)}; lookup takes values without their columns' names, as in ${listed(values)}`);
}

export const lookupJob: Signature = { name: 'lookup', options: { values: libraryOption(), ...OUTPUT_OPTIONS, ...JOB_OPTIONS } };

/** The rows that have a key, in order. It reads only the parts that can hold it, and any that were changed. */
export function lookup(options: LookupOptions): Promise<Stats> {
  const inputs = inputsOf(options);
  return runJob(lookupJob, options, inputs, async (context) => {
    const output = await openOutput(context, options);
    const dataset = await openDataset(context, inputs, 'lookup').checkEntries();
    const { partitioner } = dataset.manifest;
    if (!('by' in partitioner))
      throw usage(`${dataset.directory} is not partitioned by a key; make one that is with partition --by`);
    const fields = keyFields(partitioner);
    const key = [options.values ?? []].flat().map((value) => normaliseKey(String(value ?? ''), partitioner.exactKeys));
    if (key.length !== fields.length)
      throw usage(`${dataset.directory} is partitioned by ${listed(fields)}, so lookup takes ${counted(fields.length, 'value')}`);
    if (options.partitions !== undefined) throw usage('lookup finds one key, so -n has nothing to divide');
    const source = datasetSource(context, dataset);
    const parts = await partsToRead(context, source, dataset, partitioner, key);
    source.parts = () => parts.keys();
    const table = await createTable(context, dataset.directory, [{ input: dataset.directory, sources: [source] }]);
    if (fields.some((field) => table.isComputed(field)))
      throw usage('--add cannot change the key that lookup finds; give the column another name');
    const schema = await targetSchema(output, table);
    const reader = new Reader({ table, program: rowProgram(output, schema, textSteps(fields, partitioner.exactKeys)) });
    const result = {
      schema,
      partitioner: { type: 'none' },
      sort: null,
      prefix: NO_PREFIX,
      grouped: true,
      holdsRows: false,
    } as const;
    await output.write(result, () => matching(context.workspace.heap, reader, parts, key));
    if (context.counters.rowsOut === 0) hintAtValues(context, fields, key);
  });
}
