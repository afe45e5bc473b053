// Finds the columns that a user names, and settles how their values are read.
import { isNoValueWord } from '../../formats/csv/cell-kinds.ts';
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
import { type Mark, markShownBy, plainNumber } from '../../keys/numbers.ts';
import { doubtAboutNumbers, doubtAboutSample, isColumnOfNumbers } from '../../keys/order-doubts.ts';
import type { InferredColumn } from '../../keys/steps.ts';
import { amountOf, ColumnUnit } from '../../keys/units.ts';
import { sampleColumns, sampleMatches, sampleMembers, sampleValues } from './sample.ts';
import type { TableSource } from './source.ts';
import type { Table } from './table.ts';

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
  if (fields.includes(name) || table.addStructMember(name)) return name;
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

/** The top of the inputs that have one separator, and so are likely to spell their numbers alike. */
interface Sample {
  values: string[];
  /** The mark that the values show beyond doubt. */
  shown: Mark | undefined;
  /** Whether they show none, in inputs that are likely to have decimal commas. */
  isInDoubt: boolean;
}

/** Whether any column at the top of some TSV inputs is of numbers that show a decimal comma. */
async function showsDecimalComma(table: Table, sources: TableSource[]): Promise<boolean> {
  if (!(await sampleMatches(table, sources, /\d,\d/))) return false;
  const columns = await sampleValues(table, table.schema.fields, sources);
  const fits = (value: string): boolean => isNoValueWord(value) || plainNumber(amountOf(value)?.number ?? '', ',') !== undefined;
  return columns.some(
    (values) => values.some((value) => value.includes(',') && markShownBy(value) === ',') && values.every(fits),
  );
}

/** Each column's sample from the inputs that have this separator. */
async function samplesOf(table: Table, columns: readonly OrderColumn[], delimiter: string): Promise<Sample[]> {
  const sources = table.filled.filter(({ schema }) => schema.dialect.delimiter === delimiter);
  const fields = columns.map(({ column }) => column);
  const samples = (await sampleValues(table, fields, sources)).map((values, index) => ({
    values,
    shown: mayBeNumeric(columns[index] as OrderColumn) ? markShownBy(values.find(markShownBy) ?? '') : undefined,
  }));
  const isUnsettled = samples.some(({ shown }) => shown === undefined);
  const hasCommas = delimiter === ';' || (delimiter === '\t' && isUnsettled && (await showsDecimalComma(table, sources)));
  return samples.map((sample) => ({ ...sample, isInDoubt: hasCommas && sample.shown === undefined }));
}

function mayBeNumeric({ type }: OrderColumn): boolean {
  return type === 'any' || type === 'num';
}

/** The first mark shown is the column's, but inputs with another separator must show it too before `1.250` is trusted. */
function inferMark(samples: readonly Sample[]): Pick<InferredColumn, 'decimal' | 'isMarkKnown'> {
  const mark = samples.find(({ shown }) => shown)?.shown;
  const isMarkKnown = mark !== undefined && samples.every(({ shown }) => shown);
  if (mark === ',') return { decimal: mark, isMarkKnown };
  return { decimal: samples.some(({ isInDoubt }) => isInDoubt) ? '?' : '.', isMarkKnown };
}

/** Gives a notice if the sample shows that an untyped order is a mistake. If not, the rest of the column is watched. */
function checkUntyped(
  { context }: Table,
  column: InferredColumn,
  values: readonly string[],
  kept: readonly string[],
): InferredColumn {
  const typical = kept.length > 0 ? kept : values;
  const hasNumbers = isColumnOfNumbers(column, typical);
  const doubt = doubtAboutSample(column, typical) ?? (hasNumbers ? doubtAboutNumbers(column, kept) : undefined);
  if (doubt === undefined) return { ...column, watch: hasNumbers ? 'text' : 'mark' };
  context.notices.notice(doubt);
  return column;
}

/** Gives each column its decimal mark and its unit. `forOrder` adds a notice where an untyped order looks like a mistake. */
export async function inferMarks(table: Table, columns: readonly OrderColumn[], forOrder = false): Promise<InferredColumn[]> {
  const given = table.schema.decimal;
  const bySeparator: Sample[][] = [];
  for (const delimiter of new Set(table.filled.map(({ schema }) => schema.dialect.delimiter)))
    bySeparator.push(await samplesOf(table, columns, delimiter));
  // The decimal mark is the whole column's. Signs and doubts concern only the rows that the filter keeps.
  const fields = columns.map(({ column }) => column);
  const filtered = table.expressions?.hasFilter ? await sampleValues(table, fields, table.filled, false) : [];
  return columns.map((column, index) => {
    const samples = bySeparator.map((all) => all[index] as Sample);
    const values = samples.flatMap((sample) => sample.values);
    const kept = filtered[index] ?? values;
    const computed = table.expressions?.columns.find(({ field, kind }) => field === column.column && kind === 'number');
    const known = computed?.decimal ?? given;
    const inferred = { ...column, ...(known ? { decimal: known, isMarkKnown: true } : inferMark(samples)) };
    if (column.type === 'num') return { ...inferred, unit: new ColumnUnit(kept) };
    return forOrder && column.type === 'any' ? checkUntyped(table, inferred, values, kept) : inferred;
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
