// Checks the `key,value` rows that a pipeline gives for the quantities of each key.
import { join } from 'node:path';
import type { Table } from '../data/tables.ts';
import { dataFiles } from './files.ts';
import type { Check } from './output.ts';
import { columnIndex, Mismatch, readRows } from './rows.ts';

type Reduce = (count: number, sum: number) => number;

async function expectedLines(input: Table, by: string, reduce: Reduce): Promise<string[]> {
  const groups = new Map<string, { count: number; sum: number }>();
  await readRows(input.path, (columns) => {
    const [keyAt, qtyAt] = [columnIndex(columns, by), columnIndex(columns, 'qty')];
    return (row) => {
      const key = row.text(keyAt);
      let group = groups.get(key);
      if (!group) groups.set(key, (group = { count: 0, sum: 0 }));
      group.count++;
      group.sum += Number(row.text(qtyAt));
    };
  });
  return [...groups].sort(([a], [b]) => (a < b ? -1 : 1)).map(([key, { count, sum }]) => `${key},${reduce(count, sum)}`);
}

/** Each value of `by` must come once, in order, with `reduce` of its rows' count and their sum of `qty`. */
export function checkPerKey(input: Table, by: string, reduce: Reduce): Check {
  let expected: string[] | undefined;
  return async (directory) => {
    expected ??= await expectedLines(input, by, reduce);
    const lines: string[] = [];
    for (const path of dataFiles(directory)) {
      await readRows(join(directory, path), (columns) => {
        if (String(columns) !== 'key,value') throw new Mismatch(`the columns are ${columns}`);
        return (row) => lines.push(`${row.text(0)},${row.text(1)}`);
      });
    }
    if (lines.length !== expected.length) throw new Mismatch(`${lines.length} rows instead of ${expected.length}`);
    const wrong = expected.findIndex((line, index) => line !== lines[index]);
    if (wrong >= 0) throw new Mismatch(`${lines[wrong]} instead of ${expected[wrong]}`);
    return [];
  };
}
