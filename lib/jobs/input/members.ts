// JSON has no header, so where the columns must be known ahead of the rows, a first pass lists them.
import { listed } from '../../errors.ts';
import { readSide } from './reader.ts';
import type { Table } from './table.ts';
import { membersOf, NAME_STEPS } from './top.ts';

const surveyed = new WeakSet<Table>();

/** Adds every JSON member to the table's columns, in order of first sight, and then the keys in its paths. */
export async function listMembers(table: Table): Promise<void> {
  const sources = table.jsonSources;
  if (sources.length === 0 || surveyed.has(table)) return;
  surveyed.add(table);
  const survey = (): Promise<string[]> =>
    membersOf(table.job.heap, readSide({ table, plan: { steps: () => NAME_STEPS } }, true, table.parts(sources)));
  const before = [...table.shape.fields];
  const members = await table.job.finding(`members of ${table.name}`, survey);
  for (const name of members) table.addColumn(name);
  const differs = members.length !== before.length || table.shape.fields.length > before.length;
  if (differs && members.length > 0 && sources.length < table.filled.length) {
    table.job.notice(
      `the JSON has the members ${listed(members)}, and the other inputs ${listed(before)}; they are aligned by name`,
    );
  }
  for (const { pathColumns } of sources) for (const name of pathColumns) table.addColumn(name);
  if (table.shape.fields.length > before.length) table.shape.headerLine = null;
}
