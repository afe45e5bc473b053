import assert from 'node:assert/strict';
import { distinct } from 'rpart';
import t from 'tap';
import { budgets, csvOf, holds, inputOf, printed, rowsOf, stream, table, tables } from '../support/jobs.js';

function firsts(rows, keyOf) {
  const seen = new Set();
  return rows.filter((row) => !seen.has(keyOf(row)) && seen.add(keyOf(row)));
}

await holds(t, 'the first row of each key, in input order', [tables(5000), budgets], async (shape, memory) => {
  const rows = table(shape);
  const { text } = await printed(distinct, { input: inputOf(rows), by: 'k', memory });
  assert.deepEqual(
    rowsOf(text),
    firsts(rows, ([key]) => key),
  );
});

await holds(t, 'or of each whole row', [tables(5000, [4, 15, 300]), budgets], async (shape, memory) => {
  const rows = table(shape).map(([key, , , pad]) => [key, `p${pad}`]);
  const { text } = await printed(distinct, { input: stream(csvOf(['k', 'pad'], rows)), memory });
  assert.deepEqual(rowsOf(text), firsts(rows, JSON.stringify));
});

t.test('whole rows are compared by their exact cells, however they are spelled', async (t) => {
  const text = async (...inputs) => (await printed(distinct, { input: inputs.map(stream) })).text;
  t.equal(await text('a,b\n1,x\n"1",x\n1,x \n', 'b,a\nx,1\n'), 'a,b\n1,x\n1,x \n');
  t.equal(await text('{"a":1,"b":"x"}\n{"b":"\\u0078","a":1}\n'), '{"a":1,"b":"x"}\n');
});
