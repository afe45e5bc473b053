import assert from 'node:assert/strict';
import { subtract } from 'rpart';
import t from 'tap';
import { budgets, holds, inputOf, printed, rowsOf, stream, table, tables } from '../support/jobs.js';

await holds(t, 'left rows whose key is not on the right', [tables(), tables(5000), budgets], async (a, b, memory) => {
  const [left, right] = [table(a), table(b)];
  const keys = new Set(right.map(([key]) => key).filter(Boolean));
  const { text } = await printed(subtract, { left: inputOf(left), right: inputOf(right), on: 'k', memory });
  assert.deepEqual(
    rowsOf(text),
    left.filter(([key]) => !keys.has(key)),
  );
});

await holds(t, 'whole rows, with repeats kept', [tables(), budgets], async (shape, memory) => {
  const rows = table(shape);
  const [gone, kept] = [rows.filter((_, index) => index % 3), rows.filter((_, index) => index % 3 === 0)];
  const { text } = await printed(subtract, { left: inputOf([...rows, ...rows]), right: inputOf(gone), memory });
  assert.deepEqual(rowsOf(text), [...kept, ...kept]);
});

t.test('whole rows meet across formats and orders of columns', async (t) => {
  const { text } = await printed(subtract, { left: stream('a,b\n1,\n1,x\n2,x\n'), right: stream('{"b":"x","a":1}\n{"a":1}\n') });
  t.equal(text, 'a,b\n2,x\n');
});
