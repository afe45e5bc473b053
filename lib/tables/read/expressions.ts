// Binds `--add` and `--where` to a table's columns. It is loaded only by jobs that have them.
import { bindExpressions, parseAssignment, parseExpression } from '../../expressions/index.ts';
import { indexOfName } from '../../keys/columns.ts';
import { findField, inferColumns } from './columns.ts';
import { isAllMatching, pruningTest } from './pruning.ts';
import { sampleMembers } from './sample.ts';
import type { Table } from './table.ts';

/** The column that an assignment replaces, or else the name of the new one. */
async function fieldToAssign(table: Table, name: string): Promise<string> {
  const { columns, fields } = table.schema;
  const members = await sampleMembers(table);
  return fields[indexOfName(name, columns)] ?? members[indexOfName(name, members)] ?? name;
}

export async function addExpressions(table: Table): Promise<void> {
  const { rowOptions, settings } = table.context;
  const add = [rowOptions.add ?? []].flat().map((text) => parseAssignment(text, '--add'));
  const where = [rowOptions.where ?? []].flat().map((text) => parseExpression(text, '--where'));
  const expressions = await bindExpressions(
    { add, where },
    {
      findField: (name) => findField(table, name),
      fieldToAssign: (name) => fieldToAssign(table, name),
      inferNumbers: (fields) => inferColumns(table, fields, 'num'),
      nulls: settings.nulls,
      decimal: table.schema.decimal,
    },
  );
  table.setExpressions(expressions);
  if (!expressions.hasFilter) return;
  table.isPruned = pruningTest(table, expressions);
  table.isAllMatching = (part) => isAllMatching(table, expressions, part);
}
