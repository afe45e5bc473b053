import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sort } from 'rpart';
import t from 'tap';
import { listTree, scratch } from '../support/command.js';
import { budgets, holds, inputOf, printed, rowsOf, stream, table, tables, untyped } from '../support/jobs.js';

await holds(t, 'sort is stable at any budget', [tables(), budgets, fc.boolean()], async (shape, memory, descending) => {
  const rows = table(shape);
  const { text } = await printed(sort, { input: inputOf(rows), by: descending ? 'k:desc' : 'k', memory });
  assert.deepEqual(
    rowsOf(text),
    rows.toSorted((a, b) => untyped(a[0], b[0], descending ? -1 : 1)),
  );
});

await holds(t, 'each column has its own direction', [tables(), budgets], async (shape, memory) => {
  const rows = table(shape);
  const { text } = await printed(sort, { input: inputOf(rows), by: ['k', 'n:num:desc'], memory });
  assert.deepEqual(
    rowsOf(text),
    rows.toSorted((a, b) => untyped(a[0], b[0]) || untyped(a[1], b[1], -1)),
  );
});

t.test('a small budget spills, and leaves nothing behind', async (t) => {
  const { tmp } = scratch(t);
  const stats = await printed(sort, { input: inputOf(table({ count: 5000, keys: 300 })), by: 'k', memory: '64KB', tmp });
  t.ok(stats.spilledBytes > 300_000);
  t.strictSame(listTree(tmp), []);
});

t.test('rows larger than the budget', async (t) => {
  const rows = ['c', 'a', 'b'].map((key) => [key, '1', key, key.repeat(500_000)]);
  const { text } = await printed(sort, { input: inputOf(rows), by: 'pad', memory: '64KB' });
  t.ok(rowsOf(text).join() === [rows[1], rows[2], rows[0]].join());
});

t.test('a value that does not fit its type is named', async (t) => {
  await t.rejects(printed(sort, { input: stream('v\n1\nten\n'), by: 'v:num' }), {
    code: 'BAD_VALUE',
    line: 3,
    column: 'v',
    value: 'ten',
  });
});
