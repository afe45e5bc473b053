import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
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

await holds(t, 'or the last row of each key, in input order', [tables(5000), budgets], async (shape, memory) => {
  const rows = table(shape);
  const { text } = await printed(distinct, { input: inputOf(rows), by: 'k', keep: 'last', memory });
  assert.deepEqual(rowsOf(text), firsts(rows.toReversed(), ([key]) => key).reverse());
});

const CELLS = ['', 'a', 'a ', 'x,y', 'say "hi"', '"', 'up\ndown', '\0', '\x01\x01', 'é', 'a cell of more than sixteen bytes'];

await holds(
  t,
  'beyond the memory too, a whole row is its cells and not their quotes',
  [
    fc.integer({ min: 1, max: 1e6 }),
    fc.constantFrom('first', 'last'),
    fc.constantFrom({}, { to: 'tsv' }, { escapeFormulas: true }),
  ],
  async (seed, keep, options) => {
    let state = seed;
    const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
    const rows = Array.from({ length: 4000 }, () => [CELLS[below(CELLS.length)], `${below(30)}`, CELLS[below(CELLS.length)]]);
    const spell = (cell) => (/[",\n]/.test(cell) || below(3) === 0 ? `"${cell.replaceAll('"', '""')}"` : cell);
    const input = stream(`a,b,c\n${rows.map((row) => `${row.map(spell)}\n`).join('')}`);
    const result = await printed(distinct, { input, keep, memory: '64KB', format: 'csv', encoding: 'utf8', ...options });
    const kept = keep === 'first' ? firsts(rows, JSON.stringify) : firsts(rows.toReversed(), JSON.stringify).reverse();
    assert.deepEqual(parse(result.text, { delimiter: options.to ? '\t' : ',', from: 2 }), kept);
    assert.ok(result.spilledBytes > 0);
  },
  8,
);

t.test('rows that are all different are spilled once, without their keys', async (t) => {
  const csv = `id,pad\n${Array.from({ length: 20_000 }, (_, id) => `${id},${'p'.repeat(200)}\n`).join('')}`;
  const result = await printed(distinct, { input: stream(csv), memory: '1MB' });
  t.ok(result.text === csv);
  t.ok(result.spilledBytes > 0 && result.spilledBytes < 1.1 * csv.length);
});

t.test('a row larger than the memory is kept like any other', async (t) => {
  const large = 'x'.repeat(200_000);
  const text = async (keep) =>
    (await printed(distinct, { input: stream(`k,v\n${large},1\na,2\n${large},3\n`), by: 'k', keep, memory: '64KB' })).text;
  t.ok((await text('first')) === `k,v\n${large},1\na,2\n`);
  t.ok((await text('last')) === `k,v\na,2\n${large},3\n`);
});

t.test('only the first or the last row can be kept', async (t) => {
  await t.rejects(printed(distinct, { input: stream('k\na\n'), keep: 'any' }), { code: 'BAD_OPTION', message: /--keep/ });
});
