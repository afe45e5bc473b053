// The short way from CSV rows to objects. `JSON.parse` enters every short string in V8's table of names, which for
// millions of ids takes longer than all else, so rows that simply have every column are cut up here instead.
import { isSelfDescribing } from '../../formats/schema.ts';
import { textsOf } from '../../keys/steps.ts';
import type { Table } from '../../tables/read/table.ts';
import type { Fields } from './fields.ts';

/** V8 makes a slice of this length or more a view, and a cell that is kept would then keep its whole row. */
const SHORTEST_VIEW = 13;
/** Keeping a row this short costs about as much as the entry that keeps it, so its cells are not copied. */
const SHORT_ROW = 128;

/** Whether each record has a string for every column, and nothing else. */
export function isAllText(table: Table): boolean {
  return table.sources.every(
    ({ schema: { dialect, fields }, pathColumns }) =>
      !isSelfDescribing(dialect) && !dialect.ragged && pathColumns.length === 0 && fields.length === table.schema.fields.length,
  );
}

/** Returns what makes a record of the text that `textSteps` writes for these fields. */
export function cellParser(fields: readonly string[]): (text: string) => Fields {
  const blank = Object.fromEntries(fields.map((field) => [field, '']));
  return (text) => {
    if (text.includes('\x01')) return Object.fromEntries(textsOf(text).map((cell, index) => [fields[index], cell]));
    const record = { ...blank };
    let start = 0;
    for (const field of fields) {
      const end = text.indexOf('\0', start);
      const cell = text.slice(start, end);
      record[field] = cell.length < SHORTEST_VIEW || text.length <= SHORT_ROW ? cell : ` ${cell}`.slice(1);
      start = end + 1;
    }
    return record;
  };
}
