// Finds the columns that a user names, and settles how their values are read.
import { quoted } from '../../errors.ts';
import {
  type Columns,
  indexOfColumn,
  loosely,
  type OrderColumn,
  parseOrder,
  splitColumns,
  unknownColumn,
} from '../../keys/columns.ts';
import { dateTypesFor } from '../../keys/dates.ts';
import { isDoubtful, isGrouped, markShownBy, plainNumber } from '../../keys/numbers.ts';
import type { SettledColumn } from '../../keys/steps.ts';
import type { Table } from './table.ts';
import { topMembers, topValues } from './top.ts';

/** How many values a notice about a column's type goes by. */
const LOOKS = 100;

function findField(table: Table, name: string): string {
  const { columns, fields, dialect } = table.shape;
  if (table.filled.length === 0) return name;
  const onlyJson = table.jsonSources.length === table.filled.length;
  const index = onlyJson ? -1 : indexOfColumn(name, columns);
  if (index >= 0) return fields[index] as string;
  if (fields.includes(name)) return name;
  if (table.jsonSources.length > 0) {
    table.unproven.add(name);
    return name;
  }
  throw unknownColumn(
    name,
    columns,
    columns.length === 1 && dialect.format !== 'lines' ? '; if the separator is wrong, use --delimiter' : '',
  );
}

/** Tells real names from lists. Only a name with a comma or a colon needs the members looked up. */
async function nameTest(table: Table, columns: Columns): Promise<(text: string) => boolean> {
  const names = new Set((/[,:]/.test(String(columns)) ? await topMembers(table) : []).map(loosely));
  return (text) => names.has(loosely(text));
}

export async function findFields(table: Table, columns: Columns, flag: string): Promise<string[]> {
  return splitColumns(columns, flag, await nameTest(table, columns)).map((name) => findField(table, name));
}

/** Year-first dates sort as text if every field has its full width, and all have one offset. */
function sortAsText(dates: readonly string[]): boolean {
  const matches = dates.map((date) =>
    /^\d{4}(?:[-/.]\d\d){1,2}(?:[T _]\d\d(?::\d\d)*(?:[.,]\d+)?)? ?(Z|UTC|[+-][\d:]+)?$/i.exec(date),
  );
  return matches.every(Boolean) && new Set(matches.flatMap((match) => match?.[1] ?? [])).size < 2;
}

function noteLooks(table: Table, { column, decimal }: OrderColumn, top: string[]): void {
  const mark = decimal === ',' ? ',' : '.';
  const advise = (looks: string, types: string[]): void => {
    const ask = types.map((type) => `${column}:${type}`).join(' or ');
    table.job.notice(`column ${quoted(column)} looks like ${looks}, which sort as text; to sort them by value, ask for ${ask}`);
  };
  // A few words such as `n/a` don't change what a column is.
  const values = top.filter((value) => /\d/.test(value));
  if (values.length * 2 <= top.length) return;
  if (!values.every((value) => plainNumber(value, mark) !== undefined)) {
    const types = sortAsText(values) ? [] : dateTypesFor(values);
    if (types.length > 0) advise('dates', types);
  } else if (values.some((value) => isGrouped(value, mark))) {
    advise('grouped numbers', ['num']);
  } else if (values.some((value) => value.startsWith('\u2212'))) {
    advise('numbers with a typeset minus', ['num']);
  } else if (decimal === '?' && values.some(isDoubtful)) {
    const example = quoted(values.find(isDoubtful) as string);
    table.job.notice(
      `${example} in column ${quoted(column)} sorts as a fraction; if its dot marks thousands, ask for ${column}:num with --decimal ,`,
    );
  }
}

/** Gives each column its decimal mark. `forOrder` adds a notice where an untyped order looks like a mistake. */
export async function settle(table: Table, columns: readonly OrderColumn[], forOrder = false): Promise<SettledColumn[]> {
  const given = table.job.settings.decimal;
  const unsettled = table.shape.dialect.delimiter === ';' ? '?' : '.';
  const tops = await topValues(
    table,
    columns.map(({ column }) => column),
  );
  return columns.map((column, index) => {
    const values = tops[index] ?? [];
    const telling = column.type === 'any' || column.type === 'num' ? values.find((value) => markShownBy(value)) : undefined;
    const mark = given ?? markShownBy(telling ?? '');
    const settled: SettledColumn = { ...column, decimal: mark ?? unsettled, settled: mark !== undefined };
    if (forOrder && column.type === 'any') noteLooks(table, settled, values.slice(0, LOOKS));
    return settled;
  });
}

export async function findOrder(table: Table, order: Columns, flag: string): Promise<SettledColumn[]> {
  const columns = parseOrder(order, flag, await nameTest(table, order));
  return settle(
    table,
    columns.map((column) => ({ ...column, column: findField(table, column.column) })),
    true,
  );
}

/** Fields as ascending columns of one type. */
export function settleFields(table: Table, fields: readonly string[], type: 'any' | 'num'): Promise<SettledColumn[]> {
  return settle(
    table,
    fields.map((column) => ({ column, type, descending: false, decimal: '.' })),
  );
}
