// What a scan needs of a Parquet file: the columns that its program reads, and the row groups that its filter can match.
import type { ColumnFacts } from '../../expressions/index.ts';
import type { ColumnStatistics, RowGroup } from '../../formats/parquet/types.ts';
import type { CompiledProgram } from '../../formats/scan/compiled-program.ts';
import type { Part, ScanNeeds } from './source.ts';
import type { Table } from './table.ts';

type StatisticBounds = NonNullable<ColumnStatistics['bounds']>;

function rangesOf({ order, min, max }: StatisticBounds, hasDecimalComma: boolean): object {
  if (order === 'number') return hasDecimalComma ? {} : { number: { min, max } };
  if (order === 'text') return { text: { min, max } };
  // As text, `Z` comes after the point, and so a whole second after its own fractions.
  return { time: { min, max }, text: { min: min.replace(/Z$/, ''), max: max.replace(/\.\d+Z$/, 'Z') } };
}

function factsOf({ context, schema }: Table, { nulls, bounds }: ColumnStatistics, rows: number): ColumnFacts {
  // To a filter, the empty string and the `--null` words are null too.
  const mayBeBlank = !bounds || bounds.min < '!' || context.settings.nulls.length > 0;
  return {
    hasNulls: nulls !== 0 || mayBeBlank,
    hasValues: nulls !== rows,
    ...(bounds && rangesOf(bounds, schema.decimal === ',')),
  };
}

/** `onSkipped` is called for each row group that is left unread. */
export function scanNeeds(table: Table, part: Part, program: CompiledProgram, onSkipped: () => void): ScanNeeds {
  const { fields, pathFields } = program.layout;
  const { expressions } = table;
  const constants = table.constantsOf(part);
  function factsAbout(field: string, group: RowGroup): ColumnFacts | undefined {
    if (fields.includes(field)) return factsOf(table, group.statistics(fields.indexOf(field)), group.rows);
    const value = constants[pathFields.indexOf(field)];
    return value === undefined ? undefined : { value, isExact: true };
  }
  function accepts(group: RowGroup): boolean {
    const mayMatch = expressions?.mayMatch((field) => factsAbout(field, group)) !== false;
    if (!mayMatch) onSkipped();
    return mayMatch;
  }
  const columns = program.cellsRead();
  return { columns, accepts: program.filters ? accepts : undefined, quotesBlankRows: !columns && !program.writesTyped };
}
