// JSON has no header, so where the columns must be known ahead of the rows, a first pass lists them.
import { readSide } from './reader.ts';
import type { Table } from './table.ts';
import { membersOf, NAME_STEPS } from './top.ts';

const listed = new WeakSet<Table>();

/** Adds every JSON member to the table's columns, in order of first sight, and then the keys in its paths. */
export async function listMembers(table: Table): Promise<void> {
  const sources = table.jsonSources;
  if (sources.length === 0 || listed.has(table)) return;
  listed.add(table);
  const survey = (): Promise<string[]> =>
    membersOf(table.job.heap, readSide({ table, plan: { steps: () => NAME_STEPS } }, true, table.parts(sources)));
  const before = table.shape.fields.length;
  for (const name of await table.job.finding(`members of ${table.name}`, survey)) table.addColumn(name);
  for (const { pathColumns } of sources) for (const name of pathColumns) table.addColumn(name);
  if (table.shape.fields.length > before) table.shape.headerLine = null;
}
