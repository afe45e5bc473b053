// `--select` and `--exclude`: which columns a result has.
import { quoted, usage } from '../../errors.ts';
import { isSameList, isSelfDescribing, type Projection, type Schema, uniqueNames } from '../../formats/schema.ts';
import { type Columns, indexOfColumn, loosely, splitColumns, unknownColumn } from '../../keys/columns.ts';
import { findFields } from '../read/columns.ts';
import type { RowOptions } from '../read/row-options.ts';
import type { Table } from '../read/table.ts';

function askedIn({ select, exclude }: RowOptions): { columns: Columns; flag: string; isExclusion: boolean } | undefined {
  if (select !== undefined) return { columns: select, flag: '--select', isExclusion: false };
  return exclude === undefined ? undefined : { columns: exclude, flag: '--exclude', isExclusion: true };
}

/** The projection for a job whose result has a table's own rows. An input of no bytes has no columns to pick from. */
export async function findProjection(table: Table): Promise<Projection | undefined> {
  const asked = askedIn(table.context.rowOptions);
  if (!asked || table.filled.length === 0) return undefined;
  return { isExclusion: asked.isExclusion, fields: [...new Set(await findFields(table, asked.columns, asked.flag))] };
}

/** The projection for a job that makes new rows in a schema. If they may have more members, `unproven` gets the other names. */
export function findResultProjection(
  options: RowOptions,
  { dialect, columns, fields }: Schema,
  unproven?: Set<string>,
): Projection | undefined {
  const asked = askedIn(options);
  if (!asked) return undefined;
  const known = new Set(columns.map(loosely));
  const found = splitColumns(asked.columns, asked.flag, (text) => known.has(loosely(text))).map((name) => {
    const field = fields[indexOfColumn(name, columns)];
    if (field !== undefined) return field;
    const isPath = isSelfDescribing(dialect) && fields.some((top) => name.startsWith(`${top}.`));
    if (isPath || unproven?.add(name)) return name;
    throw unknownColumn(name, columns, `; ${asked.flag} picks from the result's columns`);
  });
  return { isExclusion: asked.isExclusion, fields: [...new Set(found)] };
}

function checkExcludable({ dialect, fields }: Schema, excluded: readonly string[]): void {
  if (isSelfDescribing(dialect)) return;
  const nested = excluded.find((path) => !fields.includes(path) && fields.some((top) => path.startsWith(`${top}.`)));
  if (nested !== undefined)
    throw usage(`--exclude cannot take ${quoted(nested)} out of a cell of a table; exclude the whole column, or write NDJSON`);
  if (fields.length > 0 && fields.every((field) => excluded.includes(field)))
    throw usage('--exclude would leave the rows with no columns');
}

/** The schema of the rows that a projection makes of a schema's. */
export function project(schema: Schema, projection: Projection | undefined): Schema {
  if (!projection) return schema;
  const { isExclusion } = projection;
  if (isExclusion) checkExcludable(schema, projection.fields);
  const excluded = new Set(isExclusion ? projection.fields : []);
  const fields = isExclusion ? schema.fields.filter((field) => !excluded.has(field)) : projection.fields;
  const nameOf = new Map(schema.fields.map((field, index) => [field, schema.columns[index]]));
  const names = fields.map((field) => nameOf.get(field) ?? field);
  // Of columns that share a name, a later one must not be taken for an earlier one that is gone.
  const columns = isSameList(uniqueNames(names), fields) ? names : fields;
  const dialect = { ...schema.dialect, ragged: schema.dialect.ragged && isExclusion };
  return { ...schema, dialect, columns, fields, headerLine: null, projection };
}
