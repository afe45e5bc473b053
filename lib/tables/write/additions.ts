// Rows that are added to a dataset take its separator, its quoting, and the order and spelling of its columns.

import type { Dataset } from '../../dataset/dataset.ts';
import { counted, quoted, RpartError } from '../../errors.ts';
import { type Dialect, isSameSyntax, isSelfDescribing, type Schema } from '../../formats/schema.ts';
import { type Blocks, endOf, nextRow, tapped, valueText } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';
import { alignNames } from '../../keys/columns.ts';
import type { Notices } from '../../runtime/notices.ts';
import type { Target } from './output.ts';

function isDelimited({ format }: Dialect): boolean {
  return format === 'csv' || format === 'tsv';
}

/** The dataset's dialect, if rows in `own` can be written in it and no other format is asked for. */
export function dialectForBase({ base, to, named }: Target, own: Dialect): Dialect {
  const old = base?.manifest.schema.dialect;
  if (!old || !isDelimited(old) || !isDelimited(own) || (to ?? named ?? old.format) !== old.format) return own;
  // With neither quotes nor a fixed width, nothing could tell a separator in a cell from one between cells.
  if (!old.quote && old.ragged && !isSameSyntax(old, own)) return own;
  return { ...old, header: own.header, ragged: own.ragged };
}

/** A field that no input has. A column that has gone must stay empty even if `--exclude` is why it has gone. */
function absentField(index: number): string {
  return `\0absent ${index}`;
}

/**
 * Puts the columns in the dataset's order, and spells them as it does. Under `mergeColumns`, those that the rows lack are
 * empty, and new ones come last. Columns that do not fit are left as they are, for the commit to refuse.
 */
export function schemaForBase({ base, mergeColumns }: Target, schema: Schema): Schema {
  const old = base?.manifest.schema;
  if (!old || isSelfDescribing(old.dialect) || isSelfDescribing(schema.dialect) || schema.fields.length === 0) return schema;
  const places = new Map(alignNames(old.fields, schema.fields).map((field, index) => [field, index]));
  const kept = old.fields.map((field) => places.get(field));
  for (const field of old.fields) places.delete(field);
  const added = [...places.values()];
  if (!mergeColumns && (added.length > 0 || kept.includes(undefined))) return schema;
  const isAsOld = added.length === 0 && isSameSyntax(old.dialect, schema.dialect);
  return {
    ...schema,
    columns: [...old.columns, ...added.map((place) => schema.columns[place] as string)],
    fields: [...kept, ...added].map((place, index) =>
      place === undefined ? absentField(index) : (schema.fields[place] as string),
    ),
    headerLine: isAsOld ? old.headerLine : null,
  };
}

/** A dataset with no quoting cannot hold a cell that has its separator or a line break, which rows from elsewhere may have. */
export function checkedForBase({ base }: Target, heap: Heap, { dialect, columns }: Schema, rows: Blocks): Blocks {
  if (!base || dialect.quote || dialect.ragged || !isDelimited(dialect)) return rows;
  return tapped(rows, (block) => {
    for (let row = block.rows; row < endOf(block); row = nextRow(row)) {
      const text = valueText(heap, row);
      if (text.split(dialect.delimiter).length === columns.length && !/[\r\n]/.test(text)) continue;
      const problem = `a cell has a line break or the separator, so the row would not be read back as ${counted(columns.length, 'cell')}`;
      throw new RpartError('BAD_VALUE', `${base.directory} has no quoting, and cannot take ${quoted(text)}: ${problem}`);
    }
  });
}

/** Of the rows that are added, this share or more going to one end of the ranges means that the keys have moved past them. */
const PILED_SHARE = 0.9;
/** A partition this many times the mean of the others is worth a word. */
const PILED_SIZE = 2;

/** Keys that only grow, such as times, send every new row to the last range, or under `:desc` to the first. */
export function hintAtPiling(notices: Notices, base: Dataset, addedRows: ReadonlyMap<unknown, number>, added: number): void {
  const { partitions, rows } = base.totals;
  const end = [partitions - 1, 0].find((partition) => (addedRows.get(partition) ?? 0) >= added * PILED_SHARE);
  if (end === undefined || partitions === 1 || added === 0) return;
  let size = addedRows.get(end) ?? 0;
  for (const entry of base.entries()) if (entry.partition === end) size += entry.rows;
  if (size < (PILED_SIZE * (rows + added - size)) / (partitions - 1)) return;
  notices.hint(
    `the new rows pile into the ${end === 0 ? 'first' : 'last'} range of ${base.directory}, which now has ${counted(size, 'row')} of ${rows + added}; ` +
      'ranges keep their bounds, so partition the dataset anew, or partition by value of a key such as the day',
  );
}
