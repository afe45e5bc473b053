// Whether new rows may be added to a dataset.
import { counted, listed, RpartError } from '../errors.ts';
import { isSameList, isSameSyntax, isSelfDescribing, type Schema } from '../formats/schema.ts';
import { type Description, keyFields, type Partitioning } from './manifest.ts';
import type { Mode } from './placement.ts';

export function describePartitioning(partitioner: Partitioning): string {
  const by = `${listed(keyFields(partitioner))}${'exactKeys' in partitioner && partitioner.exactKeys ? ', with exact keys' : ''}`;
  if (partitioner.type === 'value')
    return `by value of ${by}${partitioner.dropKeys ? ', dropped from the rows' : ''}${partitioner.escaped ? ', with formulas escaped' : ''}`;
  if (partitioner.type === 'hash') return `in ${counted(partitioner.partitions, 'part')} by ${partitioner.hash} hash of ${by}`;
  if (partitioner.type === 'range') return `in ${counted(partitioner.bounds.length + 1, 'part')} by range of ${by}`;
  return partitioner.type === 'numbered' ? `in ${counted(partitioner.partitions, 'part')}, by no key` : 'by no key';
}

function describeSchema({ dialect, columns }: Schema): string {
  if (isSelfDescribing(dialect)) return dialect.format;
  const traits = [
    dialect.quote ? '' : ', no quoting',
    dialect.header ? '' : ', no header',
    dialect.ragged ? ', ragged rows' : '',
  ];
  return `${dialect.format} with the separator ${listed([dialect.delimiter + (dialect.spaced ? ' ' : '')])}${traits.join('')} and the columns ${listed(columns)}`;
}

/** A dataset that was made from an input of no bytes has no format to keep to. */
export function isSchemaless({ dialect, columns }: Schema): boolean {
  return !isSelfDescribing(dialect) && columns.length === 0;
}

function isSameSchema(a: Schema, b: Schema): boolean {
  if (!isSameSyntax(a.dialect, b.dialect)) return false;
  return (
    isSelfDescribing(a.dialect) ||
    (isSameList(a.columns, b.columns) && a.dialect.header === b.dialect.header && (a.dialect.ragged || !b.dialect.ragged))
  );
}

export function checkAddition(directory: string, mode: Mode, old: Description, added: Description): void {
  const refuse = (needs: string, has: string, gets: string): never => {
    const message = `--mode ${mode} needs the same ${needs}, but ${directory} is ${has}, and the new rows are ${gets}; --mode overwrite replaces it`;
    throw new RpartError('DATASET_MISMATCH', message);
  };
  if (isSchemaless(added.schema)) return;
  if (JSON.stringify(old.partitioner) !== JSON.stringify(added.partitioner)) {
    refuse('partitioning', `partitioned ${describePartitioning(old.partitioner)}`, describePartitioning(added.partitioner));
  }
  if (!isSchemaless(old.schema) && !isSameSchema(old.schema, added.schema))
    refuse('format and columns', describeSchema(old.schema), describeSchema(added.schema));
}
