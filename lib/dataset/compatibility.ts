// Whether new rows may be added to a dataset, and what it is once they are.
import { counted, listed, quoted, RpartError } from '../errors.ts';
import {
  type Dialect,
  isSameList,
  isSameSyntax,
  isSelfDescribing,
  isTyped,
  type Schema,
  uniqueNames,
} from '../formats/schema.ts';
import { alignNames, type OrderColumn } from '../keys/columns.ts';
import { type Description, keyFields, type Partitioning } from './manifest.ts';
import { uncoalesced } from './partitioning.ts';
import type { Mode } from './placement.ts';

export interface AdditionRules {
  directory: string;
  mode: Mode;
  /** Whether columns may come and go. */
  mergeColumns: boolean;
}

/** What must be the same, and how it differs. */
type Difference = [needs: string, detail: string];

export function describePartitioning(partitioner: Partitioning): string {
  const by = `${listed(keyFields(partitioner))}${'exactKeys' in partitioner && partitioner.exactKeys ? ', with exact keys' : ''}`;
  if (partitioner.type === 'value')
    return `by value of ${by}${partitioner.dropKeys ? ', dropped from the rows' : ''}${partitioner.escaped ? ', with formulas escaped' : ''}`;
  if (partitioner.type === 'hash') return `in ${counted(partitioner.partitions, 'part')} by ${partitioner.hash} hash of ${by}`;
  if (partitioner.type === 'coalesced')
    return `${describePartitioning(uncoalesced(partitioner))}, coalesced into ${partitioner.starts.length}`;
  if (partitioner.type === 'range') return `in ${counted(partitioner.bounds.length + 1, 'part')} by range of ${by}`;
  return partitioner.type === 'numbered' ? `in ${counted(partitioner.partitions, 'part')}, by no key` : 'by no key';
}

function describeDialect(dialect: Dialect): string {
  if (isSelfDescribing(dialect) || isTyped(dialect) || dialect.delimiter === '') return dialect.format;
  const traits = [
    `${dialect.format} with the separator ${quoted(dialect.delimiter + (dialect.spaced ? ' ' : ''))}`,
    !dialect.quote && 'no quoting',
    dialect.escape !== null && `the escape ${quoted(dialect.escape)}`,
    !dialect.header && 'no header',
    dialect.ragged && 'ragged rows',
  ];
  return traits.filter(Boolean).join(', ');
}

/** A dataset that was made from an input of no bytes has no format to keep to. */
export function isSchemaless({ dialect, columns }: Schema): boolean {
  return !isSelfDescribing(dialect) && columns.length === 0;
}

/** The columns in the files, and then the keys that are only in the paths. */
function allFields({ schema, partitioner }: Description): string[] {
  const dropped = partitioner.type === 'value' && partitioner.dropKeys ? keyFields(partitioner) : [];
  return [...schema.fields, ...dropped];
}

/** The partitioning and the order of new rows, with their columns spelled as the dataset spells them. */
function inSpellingOf(old: Description, added: Description): Pick<Description, 'partitioner' | 'sort'> {
  const { partitioner, sort } = added;
  if (isSelfDescribing(added.schema.dialect)) return { partitioner, sort };
  const own = allFields(added);
  const aligned = alignNames(allFields(old), own);
  const spell = (field: string): string => aligned[own.indexOf(field)] ?? field;
  const spellOrder = (by: OrderColumn[]): OrderColumn[] => by.map((order) => ({ ...order, column: spell(order.column) }));
  const spellKeys = (): Partitioning => {
    if ('hash' in partitioner) return { ...partitioner, by: partitioner.by.map(spell) };
    return 'by' in partitioner ? { ...partitioner, by: spellOrder(partitioner.by) } : partitioner;
  };
  return { partitioner: spellKeys(), sort: sort && { ...sort, by: spellOrder(sort.by) } };
}

function isSameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

function partitioningDifference(directory: string, old: Partitioning, added: Partitioning): Difference | undefined {
  if (isSameJson(old, added) || (old.type === 'coalesced' && isSameJson(uncoalesced(old), added))) return undefined;
  const [has, gets] = [old, added].map(describePartitioning);
  const rest = has === gets ? 'differ in the types, directions, bounds or --null words of their keys' : `are ${gets}`;
  return ['partitioning', `${directory} is partitioned ${has}, and the new rows ${rest}`];
}

function formatDifference(directory: string, { dialect: old }: Schema, { dialect: added }: Schema): Difference | undefined {
  const fits = isSelfDescribing(old) || (old.header === added.header && (old.ragged || !added.ragged));
  if (isSameSyntax(old, added) && isTyped(old) === isTyped(added) && fits) return undefined;
  const advice = old.format === added.format || old.format === 'lines' ? '' : `; --to ${old.format} converts them`;
  return ['format', `${directory} is ${describeDialect(old)}, and the new rows are ${describeDialect(added)}${advice}`];
}

function decimalDifference(directory: string, old: Schema, added: Schema): Difference | undefined {
  if (old.decimal === undefined || added.decimal === undefined || old.decimal === added.decimal) return undefined;
  return ['decimal mark', `${directory} has ${quoted(old.decimal)}, and the new rows have ${quoted(added.decimal)}`];
}

/** New rows must have the dataset's columns in its order. Under `mergeColumns` they may have more after those. */
function columnDifference({ directory, mergeColumns }: AdditionRules, old: Schema, added: Schema): Difference | undefined {
  if (isSelfDescribing(old.dialect)) return undefined;
  const fields = alignNames(old.fields, uniqueNames(added.columns));
  if (isSameList(mergeColumns ? fields.slice(0, old.fields.length) : fields, old.fields)) return undefined;
  const without = (names: string[], others: string[]): string[] => {
    const known = new Set(others);
    return names.filter((name) => !known.has(name));
  };
  const [extra, missing] = [without(fields, old.fields), without(old.fields, fields)];
  if (mergeColumns || extra.length + missing.length === 0)
    return ['columns', `${directory} has ${listed(old.columns)} in that order, and the new rows have ${listed(added.columns)}`];
  const facts = [
    extra.length > 0 && `the new rows have ${listed(extra)}, which ${directory} lacks`,
    missing.length > 0 && `the new rows lack ${listed(missing)}, which ${directory} has`,
  ];
  return ['columns', `${facts.filter(Boolean).join(', and ')}; --merge-columns lets columns come and go`];
}

function withColumnsOf(old: Schema, added: Schema): Schema {
  if (added.columns.length <= old.columns.length || isSelfDescribing(old.dialect)) return old;
  const columns = [...old.columns, ...added.columns.slice(old.columns.length)];
  return { ...old, columns, fields: uniqueNames(columns), headerLine: added.headerLine };
}

/** Once new rows are encoded, they have the types of all columns, which are the old ones as far as those go. */
function withTypesOf(old: Schema, added: Schema): Schema {
  return added.pageCompression === undefined ? old : { ...old, types: added.types };
}

/**
 * The description of a dataset with new rows in it. Its `sort` holds only if no partition has both old and new rows.
 * Throws, and says what differs, if the rows do not fit.
 */
export function describeAddition(rules: AdditionRules, old: Description, added: Description): Description {
  if (isSchemaless(added.schema)) return { ...old, sort: null };
  const { directory, mode } = rules;
  const { partitioner, sort } = inSpellingOf(old, added);
  const difference =
    partitioningDifference(directory, old.partitioner, partitioner) ??
    formatDifference(directory, old.schema, added.schema) ??
    columnDifference(rules, old.schema, added.schema) ??
    decimalDifference(directory, old.schema, added.schema);
  if (difference) throw refusal(mode, difference);
  return {
    ...old,
    schema: withTypesOf(withColumnsOf(old.schema, added.schema), added.schema),
    sort: isSameJson(old.sort, sort) ? sort : null,
  };
}

/** Throws unless a template that was asked for is the dataset's own. */
export function checkSameNames({ directory, mode }: AdditionRules, old: string | undefined, added: string | undefined): void {
  if (added === undefined || added === old) return;
  const has = old === undefined ? 'has the usual ones' : `is named by ${quoted(old)}`;
  throw refusal(mode, ['file names', `${directory} ${has}, and --name gives ${quoted(added)}; leave out --name`]);
}

function refusal(mode: Mode, [needs, detail]: Difference): RpartError {
  return new RpartError('DATASET_MISMATCH', `--mode ${mode} needs the same ${needs}, but ${detail}`);
}
