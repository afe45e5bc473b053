// Finds the columns that a user names, and settles how their values are read.
import { quoted } from '../../errors.ts';
import {
  type Columns,
  indexOfColumn,
  indexOfName,
  loosely,
  type OrderColumn,
  parseOrder,
  splitColumns,
  unknownColumn,
} from '../../keys/columns.ts';
import { dateTypesFor } from '../../keys/dates.ts';
import { isDoubtful, isGrouped, markShownBy, plainNumber } from '../../keys/numbers.ts';
import type { InferredColumn } from '../../keys/steps.ts';
import { sampleColumns, sampleMembers, sampleValues } from './sample.ts';
import type { Table } from './table.ts';

/** How many values a notice about a column's type goes by. */
const LOOKS = 100;

/** A JSON member is looked for among those of the sample. One that is not there may still come later. */
async function findMember(table: Table, name: string): Promise<string> {
  const members = await sampleMembers(table);
  const member = members[indexOfName(name, members)] ?? name;
  table.unproven.add(member);
  return member;
}

export async function findField(table: Table, name: string): Promise<string> {
  const { columns, fields, dialect } = table.schema;
  if (table.filled.length === 0) return name;
  const onlyJson = table.jsonSources.length === table.filled.length;
  const index = onlyJson ? -1 : indexOfColumn(name, columns);
  if (index >= 0) return fields[index] as string;
  if (fields.includes(name)) return name;
  if (table.jsonSources.length > 0) return findMember(table, name);
  throw unknownColumn(
    name,
    columns,
    columns.length === 1 && dialect.format !== 'lines' ? '; if the separator is wrong, use --delimiter' : '',
  );
}

/** Tells real names from lists. Only a name with a comma or a colon needs the members looked up. */
async function nameTest(table: Table, columns: Columns): Promise<(text: string) => boolean> {
  const names = new Set((/[,:]/.test(String(columns)) ? await sampleColumns(table) : []).map(loosely));
  return (text) => names.has(loosely(text));
}

export async function findFields(table: Table, columns: Columns, flag: string): Promise<string[]> {
  const names = splitColumns(columns, flag, await nameTest(table, columns));
  return Promise.all(names.map((name) => findField(table, name)));
}

/** Year-first dates sort as text if every field has its full width, and all have one offset. */
function sortAsText(dates: readonly string[]): boolean {
  const matches = dates.map((date) =>
    /^\d{4}(?:[-/.]\d\d){1,2}(?:[T _]\d\d(?::\d\d)*(?:[.,]\d+)?)? ?(Z|UTC|[+-][\d:]+)?$/i.exec(date),
  );
  return matches.every(Boolean) && new Set(matches.flatMap((match) => match?.[1] ?? [])).size < 2;
}

/** The notice for a column that looks as if an untyped order would be wrong for it. */
function doubtAbout({ column, decimal }: OrderColumn, sample: string[]): string | undefined {
  const mark = decimal === ',' ? ',' : '.';
  const advice = (looks: string, types: string[]): string => {
    const ask = types.map((type) => `${column}:${type}`).join(' or ');
    return `column ${quoted(column)} looks like ${looks}, which sort as text; to sort them by value, ask for ${ask}`;
  };
  // A few values such as `n/a` or `00/00/0000` don't change what a column is.
  const isMost = (values: string[]): boolean => values.length * 2 > sample.length;
  const numbers = sample.filter((value) => plainNumber(value, mark) !== undefined);
  if (!isMost(numbers)) {
    const dates = sample.filter((value) => dateTypesFor([value]).length > 0);
    if (!isMost(dates) || sortAsText(dates)) return undefined;
    const types = dateTypesFor(dates);
    return advice('dates', types.length > 0 ? types : ['dmy', 'mdy']);
  }
  if (numbers.some((value) => isGrouped(value, mark))) return advice('grouped numbers', ['num']);
  if (numbers.some((value) => value.startsWith('\u2212'))) return advice('numbers with a typeset minus', ['num']);
  const example = decimal === '?' ? numbers.find(isDoubtful) : undefined;
  return (
    example &&
    `${quoted(example)} in column ${quoted(column)} sorts as a fraction; if its dot marks thousands, ask for ${column}:num with --decimal ,`
  );
}

/** The top of the inputs that have one separator, and so are likely to spell their numbers alike. */
interface Sample {
  delimiter: string;
  values: string[];
}

/** The first mark shown is the column's, but inputs with another separator must show it too before `1.250` is trusted. */
function markOf(columnSamples: readonly Sample[]): Pick<InferredColumn, 'decimal' | 'isMarkKnown'> {
  const shown = columnSamples.map(({ values }) => markShownBy(values.find((value) => markShownBy(value)) ?? ''));
  const mark = shown.find(Boolean);
  const silent = columnSamples.filter((_, index) => shown[index] === undefined);
  const isInDoubt = silent.some(({ delimiter }) => delimiter === ';');
  return { decimal: mark === ',' ? mark : isInDoubt ? '?' : '.', isMarkKnown: mark !== undefined && silent.length === 0 };
}

/** Gives each column its decimal mark. `forOrder` adds a notice where an untyped order looks like a mistake. */
export async function inferMarks(table: Table, columns: readonly OrderColumn[], forOrder = false): Promise<InferredColumn[]> {
  const given = table.context.settings.decimal;
  const fields = columns.map(({ column }) => column);
  const samples: [string, string[][]][] = [];
  for (const delimiter of new Set(table.filled.map(({ schema }) => schema.dialect.delimiter))) {
    const sources = table.filled.filter(({ schema }) => schema.dialect.delimiter === delimiter);
    samples.push([delimiter, await sampleValues(table, fields, sources)]);
  }
  return columns.map((column, index) => {
    const columnSamples = samples.map(([delimiter, values]) => ({ delimiter, values: values[index] ?? [] }));
    const isNumeric = column.type === 'any' || column.type === 'num';
    const mark = given
      ? { decimal: given, isMarkKnown: true }
      : markOf(isNumeric ? columnSamples : columnSamples.map((sample) => ({ ...sample, values: [] })));
    const isMarkKnown = { ...column, ...mark };
    if (!forOrder || column.type !== 'any') return isMarkKnown;
    const doubt = doubtAbout(
      isMarkKnown,
      columnSamples.flatMap(({ values }) => values.slice(0, LOOKS)),
    );
    if (doubt) table.context.notices.notice(doubt);
    return { ...isMarkKnown, watched: !doubt };
  });
}

export async function findOrder(table: Table, order: Columns, flag: string): Promise<InferredColumn[]> {
  const columns = parseOrder(order, flag, await nameTest(table, order));
  const found = columns.map(async (column) => ({ ...column, column: await findField(table, column.column) }));
  return inferMarks(table, await Promise.all(found), true);
}

/** Fields as ascending columns of one type. */
export function inferColumns(table: Table, fields: readonly string[], type: 'any' | 'num'): Promise<InferredColumn[]> {
  return inferMarks(
    table,
    fields.map((column) => ({ column, type, descending: false, decimal: '.' })),
  );
}
