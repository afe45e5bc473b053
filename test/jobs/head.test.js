import assert from 'node:assert/strict';
import fc from 'fast-check';
import { head } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, groupsOf, holds, inputOf, printed, rowsOf, table, tables, untyped } from '../support/jobs.js';
import { outcomeOf, runOn } from '../support/text.js';

const limits = fc.constantFrom(0, 1, 2, 7, 3000);
const byNumber = (a, b) => untyped(a[1], b[1], -1);

await holds(t, 'the first rows of each key, in input order', [tables(5000), budgets, limits], async (shape, memory, n) => {
  const rows = table(shape);
  const counts = new Map();
  const { text } = await printed(head, { input: inputOf(rows), by: 'k', n, memory });
  assert.deepEqual(
    rowsOf(text),
    rows.filter(([key]) => counts.set(key, (counts.get(key) ?? 0) + 1).get(key) <= n),
  );
});

await holds(
  t,
  'the top rows of each key, by key and then the order',
  [tables(5000), budgets, limits],
  async (shape, memory, n) => {
    const rows = table(shape);
    const { text } = await printed(head, { input: inputOf(rows), by: 'k', sort: 'n:desc', n, memory });
    assert.deepEqual(
      rowsOf(text),
      groupsOf(rows).flatMap(([, group]) => group.sort(byNumber).slice(0, n)),
    );
  },
);

await holds(
  t,
  'the top rows of all, the earlier of equal ones first',
  [tables(15_000), budgets, limits],
  async (shape, memory, n) => {
    const rows = table(shape).map(([key, number, id]) => [key, number.slice(0, 2).replace(/\.$/, ''), id, '']);
    const { text } = await printed(head, { input: inputOf(rows), sort: 'n:desc', n, memory });
    assert.deepEqual(rowsOf(text), rows.sort(byNumber).slice(0, n));
  },
  12,
);

t.test('a few top rows of few keys are found without a spill', async (t) => {
  const stats = await printed(head, { input: inputOf(table({ count: 30_000, keys: 4 })), by: 'k', sort: 'n', memory: '1MB' });
  t.match(stats, { rowsOut: 40, spilledBytes: 0 });
});

t.test('with no key or order it stops reading', async (t) => {
  async function* endless(first, row) {
    yield first;
    while (true) yield row.repeat(1000);
  }
  t.equal((await printed(head, { input: endless('v\n', '1\n') })).text, `v\n${'1\n'.repeat(10)}`);
  t.equal((await printed(head, { input: endless('{"a":1}\n', '{"b":2}\n'), n: 2, to: 'csv' })).text, 'a,b\n1,\n,2\n');
  t.equal((await printed(head, { input: endless('v\n1\n', '2\n'), n: 1, where: 'v > 1' })).text, 'v\n2\n');
  t.match(await printed(head, { input: endless('v\n', '1\n'), n: 0 }), { text: 'v\n', notices: { length: 0 } });
  t.equal(scratch(t).shell('(echo v; yes 1; true) | rpart head -n 2').stdout, 'v\n1\n1\n');
});

t.test('what comes after those rows does not matter, however the input is cut', async (t) => {
  const text = `a,b\n${'1,2\n'.repeat(20)}1\n1,2,3\n`;
  for (const chunkSize of [1, 9, 1000]) {
    t.equal((await runOn(head, text, { n: 20, chunkSize, strict: true })).stats.rowsOut, 20);
    t.match(await outcomeOf(head, text, { n: 22, chunkSize }), { error: { code: 'BAD_RECORD', line: 23 } });
  }
});
