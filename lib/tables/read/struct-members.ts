// A dotted name reaches into a Parquet struct as it does into JSON. The decoder gives such a member a cell of its own, after
// those of the columns, and so decodes nothing else of the struct.
import { jsonFormOf, type TypeTree, typeName, typeTree } from '../../formats/parquet/column-type.ts';
import type { ColumnType, StructMember } from '../../formats/parquet/types.ts';
import type { Layout } from '../../formats/scan/row-program.ts';
import type { Schema } from '../../formats/schema.ts';

export interface NamedMember extends StructMember {
  field: string;
  type: ColumnType;
}

/** A name may itself have dots, so each field is tried as the start of the path. */
function descend(fields: readonly { name: string; type: TypeTree }[], path: string): [number[], TypeTree] | undefined {
  for (const [index, { name, type }] of fields.entries()) {
    if (name === path) return [[index], type];
    const below = type.kind === 'struct' && path.startsWith(`${name}.`) && descend(type.fields, path.slice(name.length + 1));
    if (below) return [[index, ...below[0]], below[1]];
  }
  return undefined;
}

export function findStructMember({ fields, types }: Schema, field: string): NamedMember | undefined {
  if (!types || !field.includes('.')) return undefined;
  const found = descend(
    fields.map((name) => ({ name, type: typeTree(types.get(name) ?? 'text') })),
    field,
  );
  const [column = 0, ...path] = found?.[0] ?? [];
  return found && { field, column, path, type: typeName(found[1]) };
}

/** The layout of a file that has the first `width` of a source's columns, and then the members that are in those. */
export function narrowedLayout(whole: Layout, width: number, members: readonly NamedMember[] = []): Layout {
  const own = members.filter(({ column }) => column < width);
  const fields = [...whole.fields.slice(0, width), ...own.map(({ field }) => field)];
  const cellForms = whole.cellForms?.toSpliced(width, whole.fields.length - width, ...own.map(({ type }) => jsonFormOf(type)));
  return { ...whole, fields, cellForms };
}
