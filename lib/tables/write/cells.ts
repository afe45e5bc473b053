// Takes written rows apart again, for what shows them to a person.
import { splitRows } from '../../formats/csv/split.ts';
import { splitMembers } from '../../formats/json/members.ts';
import { isSelfDescribing, type Schema, uniqueNames } from '../../formats/schema.ts';
import { type Block, endOf, nextRow, valueText } from '../../kernel/blocks.ts';
import type { Heap } from '../../kernel/heap.ts';

/** A row's cells, each with its field. From JSON, a cell is a value as it was written, with its quotes. */
export type NamedCells = [field: string, cell: string][];

function* rowTexts(heap: Heap, block: Block): Generator<string> {
  for (let row = block.rows; row < endOf(block); row = nextRow(row)) yield valueText(heap, row);
}

/** The cells of a row that is wider than the header are named by their numbers. */
function named(fields: readonly string[], cells: readonly string[]): NamedCells {
  const names = cells.length > fields.length ? uniqueNames(cells.map((_, index) => fields[index] ?? String(index + 1))) : fields;
  return cells.map((cell, index) => [names[index] as string, cell]);
}

export function* cellsOf(heap: Heap, { dialect, fields }: Schema, block: Block): Generator<NamedCells> {
  if (isSelfDescribing(dialect)) {
    for (const text of rowTexts(heap, block)) yield splitMembers(text);
    return;
  }
  const lines = Buffer.from(Array.from(rowTexts(heap, block), (text) => `${text}\n`).join(''));
  for (const { cells } of splitRows(heap, lines, dialect, true, {})) yield named(fields, cells);
}

/** What a JSON value would be as a cell of a table. */
export function textOfToken(token: string): string {
  if (token === 'null') return '';
  return token.startsWith('"') ? (JSON.parse(token) as string).toWellFormed() : token;
}
