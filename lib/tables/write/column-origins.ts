// What a result's columns were in its inputs, which decides their types in Parquet.
import type { ColumnType } from '../../formats/parquet/types.ts';
import { isTyped, type Schema } from '../../formats/schema.ts';
import { keyColumnsOf, type Table } from '../read/table.ts';

/** A field of an input table, whose values a column of the result has unchanged. */
export type ColumnOrigin = [table: Table, field: string];

/** Where files disagree on a column's type, these hold the most. */
const WIDEST = ['text', 'double', 'int'];

/** The type of each field that a Parquet file or dataset among the table's sources has. */
function typesIn(table: Table): Map<string, ColumnType> {
  const found = new Map<string, Set<ColumnType>>();
  for (const source of new Map(table.sources.map((one) => [table.layoutOf({ source: one }), one])).values()) {
    const { fields, pathFields } = table.layoutOf({ source });
    const typeOf = (own: string): ColumnType | undefined => source.schema.types?.get(own);
    const ofMembers = source.members?.map(({ type }) => type) ?? [];
    const types = [...source.schema.fields.map(typeOf), ...ofMembers, ...keyColumnsOf(source).map(typeOf)];
    [...fields, ...pathFields].forEach((field, index) => {
      const type = types[index];
      if (type !== undefined) found.set(field, (found.get(field) ?? new Set()).add(type));
    });
  }
  return new Map(
    [...found].map(([field, types]) => [field, WIDEST.find((type) => types.has(type)) ?? ([...types][0] as string)]),
  );
}

function isFromJson([table, field]: ColumnOrigin): boolean {
  const hasMember = table.jsonSources.some((source) => !keyColumnsOf(source).includes(field));
  return hasMember && field !== table.context.rowOptions.filename;
}

/** Notes in a schema for Parquet which of its fields have a type already, JSON's strings or decimal commas. */
export function withOrigins(
  schema: Schema,
  originOf: (field: string) => ColumnOrigin | undefined,
  droppedKeys: readonly string[] = [],
): Schema {
  if (!isTyped(schema.dialect)) return schema;
  const known = new Map<Table, Map<string, ColumnType>>();
  const types = new Map<string, ColumnType>();
  const jsonFields = new Set<string>();
  const commaFields = new Set<string>();
  for (const field of [...schema.fields, ...droppedKeys]) {
    const origin = originOf(field);
    if (!origin || origin[0].isComputed(origin[1])) continue;
    const [table, own] = origin;
    if (!known.has(table)) known.set(table, typesIn(table));
    const type = known.get(table)?.get(own);
    if (type !== undefined) types.set(field, type);
    if (isFromJson(origin)) jsonFields.add(field);
    else if (type === undefined && table.schema.decimal === ',') commaFields.add(field);
  }
  return { ...schema, types, jsonFields, commaFields };
}
