// The schema in which a table's rows are written.

import { quoted, usage } from '../../errors.ts';
import { escapeFormula } from '../../formats/csv/formulas.ts';
import type { FormatName } from '../../formats/format.ts';
import { isTypedFormat } from '../../formats/index.ts';
import { jsonFormOf } from '../../formats/parquet/column-type.ts';
import { emitRow } from '../../formats/scan/rewrite.ts';
import type { RowProgram, Step } from '../../formats/scan/row-program.ts';
import {
  type Dialect,
  isSameList,
  isSameSyntax,
  isSelfDescribing,
  isTyped,
  NO_COLUMNS,
  preambleOf,
  type Schema,
  schemaOf,
  standardDialect,
} from '../../formats/schema.ts';
import { hasJsonRecords, listMembers } from '../read/members.ts';
import { keyColumnsOf, type Table } from '../read/table.ts';
import { dialectForBase, schemaForBase } from './additions.ts';
import { withOrigins } from './column-origins.ts';
import type { Target } from './output.ts';
import { findProjection, project } from './projection.ts';

/** Parquet stays Parquet in a dataset, and prints as text. Rows that are added to a dataset are converted either way. */
function formatBesideParquet({ base, isDataset }: Target, own: Dialect, tables: readonly Table[]): FormatName | undefined {
  const old = base?.manifest.schema.dialect;
  if (old && (isTyped(old) || isTyped(own))) return old.format === 'lines' ? 'csv' : old.format;
  if (!isTyped(own)) return undefined;
  if (isDataset) return own.format;
  const schemas = new Set(tables.flatMap(({ sources }) => sources.map(({ schema }) => schema)));
  const hasNested = [...schemas].some(({ types }) => [...(types?.values() ?? [])].some((type) => jsonFormOf(type) === 'nested'));
  return hasNested ? 'ndjson' : 'csv';
}

/** The first table's own dialect, unless another is asked for or it could not hold the cells of the rest. */
function ownDialect(target: Target, tables: readonly Table[]): Dialect {
  const { to, named } = target;
  const own = (tables.find(({ filled }) => filled.length > 0) ?? (tables[0] as Table)).schema.dialect;
  const chosen = to ?? named ?? formatBesideParquet(target, own, tables);
  if (isTypedFormat(chosen)) return standardDialect(chosen as FormatName);
  const format =
    (isTyped(own) ? chosen : to) ?? (named === own.format ? undefined : named) ?? (isSelfDescribing(own) ? 'ndjson' : undefined);
  const ragged = tables.some(({ isRagged }) => isRagged);
  if (format) return { ...standardDialect(format, own.header || isSelfDescribing(own)), ragged: ragged && format !== 'ndjson' };
  const sources = tables.flatMap(({ filled }) => filled);
  const addsCells =
    sources.some((source) => keyColumnsOf(source).length > 0) ||
    tables.some(({ addedFields, expressions }) => addedFields.length > 0 || expressions?.outputs.length);
  const holdsAll = own.quote || (!addsCells && sources.every(({ schema }) => isSameSyntax(schema.dialect, own)));
  if (holdsAll) return { ...own, ragged };
  return own.format === 'lines' ? standardDialect('csv', false) : { ...own, quote: true, ragged };
}

/** The dialect in which a result's rows are written. */
export function targetDialect(target: Target, tables: readonly Table[]): Dialect {
  return dialectForBase(target, ownDialect(target, tables));
}

/** Finishes a schema for writing: its header is made safe if asked, and it follows a dataset that it is added to. */
export function finishSchema(target: Target, schema: Schema): Schema {
  const { escapeFormulas } = target;
  const aligned = schemaForBase(target, schema);
  const safe = aligned.columns.map((name) => (escapeFormulas ? escapeFormula(name) : name));
  if (!schema.dialect.header || isSameList(safe, aligned.columns)) return aligned;
  return { ...aligned, headerLine: preambleOf(schemaOf(schema.dialect, safe)).slice(0, -1) };
}

function checkDroppable({ schema, jsonSources }: Table, dropped: readonly string[]): void {
  const nested = jsonSources.length > 0 && dropped.find((field) => field.includes('.') && !schema.fields.includes(field));
  if (nested) throw usage(`--drop-keys cannot take ${quoted(nested)} out of the object that it is nested in`);
  const nameOf = (field: string): string | undefined => schema.columns[schema.fields.indexOf(field)];
  const repeated = dropped.find((field) => schema.columns.filter((name) => name === nameOf(field)).length > 1);
  if (repeated !== undefined) throw usage(`--drop-keys could not put ${quoted(repeated)} back, since two columns have its name`);
}

function schemaIn(dialect: Dialect, { schema }: Table): Schema {
  const { columns, fields, headerLine, comments } = schema;
  return {
    dialect,
    columns: [...columns],
    fields: [...fields],
    headerLine: isSameSyntax(dialect, schema.dialect) ? headerLine : null,
    comments: isSelfDescribing(dialect) || isTyped(dialect) ? [] : comments,
    decimal: schema.decimal,
  };
}

/** All of a table's columns, in a dialect. For CSV from JSON this takes a pass over the input. */
export async function wholeSchema(table: Table, dialect: Dialect): Promise<Schema> {
  if (isSelfDescribing(dialect)) return schemaIn(dialect, table);
  await listMembers(table);
  if (table.schema.fields.length === 0 && (await hasJsonRecords(table))) throw usage(NO_COLUMNS);
  return { ...schemaIn(dialect, table), isFlattened: table.jsonSources.length > 0 };
}

async function withoutKeys(table: Table, schema: Schema, dropped: readonly string[]): Promise<Schema> {
  if (dropped.length === 0) return schema;
  if (dropped.some((field) => field.includes('.'))) await listMembers(table);
  checkDroppable(table, dropped);
  const isKept = (_: string, index: number): boolean => !dropped.includes(schema.fields[index] as string);
  if (!isSelfDescribing(schema.dialect) && schema.fields.length > 0 && !schema.fields.some(isKept))
    throw usage(
      isTyped(schema.dialect)
        ? 'Parquet files in value directories leave out their key, and these rows have no other column; use --name or -n'
        : '--drop-keys would leave the rows with no columns',
    );
  return { ...schema, columns: schema.columns.filter(isKept), fields: schema.fields.filter(isKept), headerLine: null };
}

/** The schema of a result that has a table's own rows: the columns that are asked for, less the keys that are dropped. */
export async function targetSchema(request: Target, table: Table, dropped: readonly string[] = []): Promise<Schema> {
  const dialect = targetDialect(request, [table]);
  const projection = await findProjection(table);
  // A selection names the columns, so the members of JSON need not be listed.
  const whole = projection && !projection.isExclusion ? schemaIn(dialect, table) : await wholeSchema(table, dialect);
  const schema = await withoutKeys(table, project(whole, projection), dropped);
  return finishSchema(
    request,
    withOrigins(schema, (field) => [table, field], dropped),
  );
}

/** A program that gives each row a key, and the row in the target's schema as its value. */
export function rowProgram(
  { escapeFormulas }: Target,
  target: Schema,
  key: readonly Step[],
  dropped: readonly string[] = [],
): RowProgram {
  return {
    target: target.dialect,
    escapeFormulas,
    steps: (layout) => [...key, ...emitRow(layout, { target, dropped, escapeFormulas })],
  };
}
