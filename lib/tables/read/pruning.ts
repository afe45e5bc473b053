// Partition pruning: finds the files in which a filter cannot match, from their paths and their dataset's manifest.
import type { Dataset } from '../../dataset/dataset.ts';
import { holderTest, isChanged, type Keyed } from '../../dataset/locate.ts';
import { keyFields, type PartEntry } from '../../dataset/manifest.ts';
import type { BoundExpressions, ColumnFacts } from '../../expressions/index.ts';
import { isSelfDescribing } from '../../formats/schema.ts';
import { type BoundValue, firstValueOf } from '../../keys/bounds.ts';
import { encoderOf } from '../../keys/encoder.ts';
import { normaliseKey } from '../../keys/steps.ts';
import type { Part, TableSource } from './source.ts';
import type { Table } from './table.ts';

type FactsByField = Map<string, ColumnFacts | undefined>;
type Ranges = Extract<Keyed, { type: 'range' }>;

/** A filter that allows more keys than this is not worth looking each of them up. */
const MAX_KEYS = 1000;

/** The values that a part's path gives to all its rows. A row's own cell would come before them. */
function constantFacts(table: Table, part: Part): FactsByField {
  const { dialect, fields, pathFields, keysDropped } = table.layoutOf(part);
  const values = table.constantsOf(part);
  const isConstant = (field: string): boolean =>
    isSelfDescribing(dialect) ? keysDropped === true || field === table.context.rowOptions.filename : !fields.includes(field);
  return new Map(
    pathFields.flatMap((field, at) => (isConstant(field) ? [[field, { value: values[at] ?? '', isExact: true }]] : [])),
  );
}

/** A nested JSON key has its members in another spelling than its rows have. */
const mayBeNested = (key: string): boolean => /^[[{]/.test(key);

function boundText(value: BoundValue | undefined, isUpper: boolean): string | undefined {
  if (value?.kind === 'time') return new Date(value.milliseconds + Number(isUpper)).toISOString();
  return value?.kind === 'empty' ? undefined : value?.text;
}

/** What a range's bounds say of its first column. An untyped order has numbers before text, and empty values are always last. */
function rangeFacts({ by: [column], bounds, nulls }: Ranges, partition: number): ColumnFacts | undefined {
  if (column?.decimal !== '.' || column.type === 'dmy' || column.type === 'mdy') return undefined;
  const [first, last] = [bounds[partition - 1], bounds[partition]].map((bound) => bound && firstValueOf(bound, column));
  const hasNulls = !last || last.kind === 'empty';
  // The words that the order read as empty may be text to the filter.
  if (hasNulls && nulls.length > 0) return undefined;
  const [low, high] = (column.descending ? [last, first] : [first, last]).map((value) => value || undefined);
  const limits = { min: boundText(low, false), max: boundText(high, true) };
  const known = { hasNulls, hasValues: true };
  if (column.type === 'date') return { ...known, time: limits };
  if (column.type === 'num' || high?.kind === 'number') return { ...known, number: limits };
  const isAllText = column.type === 'text' || low?.kind === 'text';
  return isAllText ? { ...known, text: limits } : undefined;
}

/** The keys that a filter allows, if it lists the values of every key column. */
function allowedKeys(expressions: BoundExpressions, fields: readonly string[], exact: boolean): string[][] | undefined {
  let keys: string[][] = [[]];
  for (const field of fields) {
    const values = expressions.allowedValues(field);
    if (!values || values.some(mayBeNested) || keys.length * values.length > MAX_KEYS) return undefined;
    keys = keys.flatMap((key) => values.map((value) => [...key, normaliseKey(value, exact)]));
  }
  return keys;
}

/** A dataset's partitioning with the table's fields for its key, unless it says nothing of the cells in the rows. */
function keyOf(table: Table, source: TableSource): { partitioner: Keyed; fields: string[] } | undefined {
  const { partitioner } = (source.dataset as Dataset).manifest;
  const layout = table.layoutOf({ source });
  // The table knows a column by the first input's spelling of its name.
  const fields = keyFields(partitioner).map((field) => layout.fields[source.schema.fields.indexOf(field)] ?? field);
  const isReadable = isSelfDescribing(layout.dialect) || fields.every((field) => layout.fields.includes(field));
  return 'by' in partitioner && !('escaped' in partitioner) && isReadable ? { partitioner, fields } : undefined;
}

/** Adds what a file's partition says of its key columns. */
function addKeyFacts(table: Table, key: ReturnType<typeof keyOf>, part: Part, facts: FactsByField): void {
  if (!key) return;
  const { partitioner, fields } = key;
  const isExact = !(part.source.dataset as Dataset).manifest.hasNormalisedKeys;
  if (partitioner.type === 'range' && isExact && table.schema.decimal !== ',')
    facts.set(fields[0] as string, rangeFacts(partitioner, (part.entry as PartEntry).partition));
  if (partitioner.type === 'value')
    part.values.forEach((value, at) => void (mayBeNested(value) || facts.set(fields[at] as string, { value, isExact })));
}

/** Returns a test for whether a dataset's partitioning lets a file have a match. */
function partitionTest(
  table: Table,
  expressions: BoundExpressions,
  source: TableSource,
): (part: Part, facts: FactsByField) => boolean {
  const key = keyOf(table, source);
  if (!key) return () => true;
  const { partitioner, fields } = key;
  const encoder = encoderOf(table.context.workspace.heap);
  const holders = allowedKeys(expressions, fields, partitioner.exactKeys)?.map((values) =>
    holderTest(encoder, partitioner, values),
  );
  return (part, facts) => {
    if (holders) return holders.some((canHold) => canHold(part.entry as PartEntry));
    addKeyFacts(table, key, part, facts);
    return expressions.mayMatch((field) => facts.get(field));
  };
}

/** Whether the filter keeps every row of a dataset's file, as far as its path and the manifest can tell. */
export async function isAllMatching(table: Table, expressions: BoundExpressions, part: Part): Promise<boolean> {
  const { dataset } = part.source;
  if (!dataset) return false;
  const facts = constantFacts(table, part);
  addKeyFacts(table, keyOf(table, part.source), part, facts);
  return expressions.mustMatch((field) => facts.get(field)) && !(await isChanged(dataset, part.entry as PartEntry));
}

/** Returns a test for whether the filter keeps no row of a part. A file that someone has changed could hold any key. */
export function pruningTest(table: Table, expressions: BoundExpressions): (part: Part) => Promise<boolean> {
  const datasets = table.sources.filter(({ dataset }) => dataset);
  const tests = new Map(datasets.map((source) => [source, partitionTest(table, expressions, source)]));
  return async (part) => {
    const facts = constantFacts(table, part);
    if (facts.size > 0 && !expressions.mayMatch((field) => facts.get(field))) return true;
    if (tests.get(part.source)?.(part, facts) ?? true) return false;
    return !(await isChanged(part.source.dataset as Dataset, part.entry as PartEntry));
  };
}
