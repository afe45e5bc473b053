// JSON has no header, so where the columns must be known ahead of the rows, a first pass lists them.
import { listed } from '../../errors.ts';
import { scanTable } from './reader.ts';
import { KEY_ONLY, membersOf, NAME_STEPS, sampleMembers } from './sample.ts';
import { keyColumnsOf, type Table } from './table.ts';

const listedTables = new WeakSet<Table>();

function noteDifference(table: Table, members: string[], fields: string[]): void {
  const own = new Set([...members, ...table.jsonSources.flatMap(keyColumnsOf)]);
  const isSame = own.size === fields.length && fields.every((field) => own.has(field));
  if (isSame || members.length === 0 || fields.length === 0) return;
  table.context.notices.notice(
    `the JSON has the members ${listed([...own])}, and the other inputs ${listed(fields)}; they are aligned by name`,
  );
}

/** Where JSON meets tables, compares its top with their columns. Only some jobs go on to list all its members. */
export async function compareMembers(table: Table): Promise<void> {
  if (table.schema.fields.length > 0) noteDifference(table, await sampleMembers(table), table.schema.fields);
}

/** Adds every JSON member to the table's columns, in order of first sight, and then the keys in its paths. */
export async function listMembers(table: Table): Promise<void> {
  const sources = table.jsonSources;
  if (sources.length === 0 || listedTables.has(table)) return;
  listedTables.add(table);
  const prePass = (): Promise<string[]> =>
    membersOf(
      table.context.workspace.heap,
      scanTable({ table, program: { steps: () => NAME_STEPS } }, true, table.parts(sources)),
    );
  const before = table.inputFields;
  const members = await table.context.findings.get(`members of ${table.name}`, prePass);
  for (const name of members) table.addColumn(name);
  noteDifference(table, members, before);
  for (const name of sources.flatMap(keyColumnsOf)) table.addColumn(name);
  if (table.inputFields.length > before.length) table.schema.headerLine = null;
}

export async function hasJsonRecords(table: Table): Promise<boolean> {
  const blocks = scanTable({ table, program: { steps: () => KEY_ONLY } }, true, table.parts(table.jsonSources));
  for await (const { count } of blocks) if (count > 0) return true;
  return false;
}
