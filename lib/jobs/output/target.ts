// The shape in which a table's rows are written.
import { quoted, usage } from '../../errors.ts';
import type { Plan, Step } from '../../formats/plan.ts';
import { emitRow } from '../../formats/rewrite.ts';
import {
  type Dialect,
  headOf,
  isJson,
  isSameList,
  isSameSyntax,
  NO_COLUMNS,
  type Shape,
  shapeOf,
  standardDialect,
} from '../../formats/shape.ts';
import { hasJsonRecords, listMembers } from '../input/members.ts';
import type { Table } from '../input/table.ts';
import type { Output } from './output.ts';

type Wishes = Pick<Output, 'options' | 'named' | 'base'>;

/** The first table's own dialect, unless another is asked for or it could not hold the cells of the rest. */
export function targetDialect({ options, named }: Wishes, tables: readonly Table[]): Dialect {
  const own = (tables.find(({ filled }) => filled.length > 0) ?? (tables[0] as Table)).shape.dialect;
  const format = options.to ?? (named === own.format ? undefined : named) ?? (isJson(own) ? 'ndjson' : undefined);
  const ragged = tables.some(({ isRagged }) => isRagged);
  if (format) return { ...standardDialect(format, own.header || isJson(own)), ragged: ragged && format !== 'ndjson' };
  const sources = tables.flatMap(({ filled }) => filled);
  const holdsAll =
    own.quote || sources.every(({ shape, pathColumns }) => isSameSyntax(shape.dialect, own) && pathColumns.length === 0);
  if (holdsAll) return { ...own, ragged };
  return own.format === 'lines' ? standardDialect('csv', false) : { ...own, quote: true, ragged };
}

/** Finishes a shape for writing: its header is made safe if asked, and it follows a dataset that it is added to. */
export function finishShape({ options, base }: Wishes, shape: Shape): Shape {
  const old = base?.manifest.shape;
  const isReordered = old && !isSameList(old.fields, shape.fields) && isSameList(old.fields.toSorted(), shape.fields.toSorted());
  const aligned = isReordered ? { ...shape, columns: old.columns, fields: old.fields, headerLine: null } : shape;
  const safe = aligned.columns.map((name) =>
    options.escapeFormulas && /^[=+\-@\t\r]/.test(name) && Number.isNaN(Number(name)) ? `'${name}` : name,
  );
  if (!shape.dialect.header || isSameList(safe, aligned.columns)) return aligned;
  return { ...aligned, headerLine: headOf(shapeOf(shape.dialect, safe)).slice(0, -1) };
}

function checkDroppable({ shape, jsonSources }: Table, dropped: readonly string[]): void {
  const nested = jsonSources.length > 0 && dropped.find((field) => field.includes('.') && !shape.fields.includes(field));
  if (nested) throw usage(`--drop-keys cannot take ${quoted(nested)} out of the object that it is nested in`);
  const nameOf = (field: string): string | undefined => shape.columns[shape.fields.indexOf(field)];
  const repeated = dropped.find((field) => shape.columns.filter((name) => name === nameOf(field)).length > 1);
  if (repeated !== undefined) throw usage(`--drop-keys could not put ${quoted(repeated)} back, since two columns have its name`);
}

/** The table's columns, less any that are dropped. For CSV from JSON this takes a pass over the input. */
export async function targetShape(
  wishes: Wishes,
  table: Table,
  dropped: readonly string[] = [],
  dialect = targetDialect(wishes, [table]),
): Promise<Shape> {
  if (!isJson(dialect) || dropped.some((field) => field.includes('.'))) await listMembers(table);
  checkDroppable(table, dropped);
  const { columns, fields, headerLine, comments } = table.shape;
  const isKept = (_: string, index: number): boolean => !dropped.includes(fields[index] as string);
  if (!isJson(dialect) && fields.length > 0 && !fields.some(isKept))
    throw usage('--drop-keys would leave the rows with no columns');
  if (!isJson(dialect) && fields.length === 0 && (await hasJsonRecords(table))) throw usage(NO_COLUMNS);
  const isAsWritten = dropped.length === 0 && isSameSyntax(dialect, table.shape.dialect);
  const kept = { columns: columns.filter(isKept), fields: fields.filter(isKept) };
  return finishShape(wishes, {
    dialect,
    ...kept,
    headerLine: isAsWritten ? headerLine : null,
    comments: isJson(dialect) ? [] : comments,
  });
}

/** A plan that gives each row a key, and the row in the target's shape as its value. */
export function rowPlan(
  { options }: Pick<Output, 'options'>,
  target: Shape,
  key: readonly Step[],
  dropped: readonly string[] = [],
): Plan {
  const { escapeFormulas } = options;
  return {
    target: target.dialect,
    escapeFormulas,
    steps: (layout) => [...key, ...emitRow(layout, { target, dropped, escapeFormulas })],
  };
}
