import assert from 'node:assert/strict';
import fc from 'fast-check';
import { aggregate } from 'rpart';
import t from 'tap';
import {
  budgets,
  byCodePoint,
  groupsOf,
  holds,
  inputOf,
  printed,
  rowsOf,
  stream,
  table,
  tables,
  untyped,
} from '../support/jobs.js';

function decimal(hundredths) {
  const digits = String(hundredths < 0n ? -hundredths : hundredths).padStart(3, '0');
  return `${hundredths < 0n ? '-' : ''}${digits.slice(0, -2)}.${digits.slice(-2)}`.replace(/\.?0*$/, '');
}

function model([key, rows]) {
  const cells = rows.map(([, cell]) => cell).filter(Boolean);
  if (cells.length === 0) return [key, rows.length, '', '', '', '', '', '', 0].map(String);
  const sum = cells.reduce((total, cell) => total + BigInt(cell.replace('.', '')), 0n);
  const sorted = cells.toSorted((a, b) => untyped(a, b) || byCodePoint(a, b));
  const mean = Number(sum) / (100 * cells.length);
  return [key, rows.length, decimal(sum), mean, sorted[0], sorted.at(-1), cells[0], cells.at(-1), new Set(cells).size].map(
    String,
  );
}

const FUNCTIONS = { count: true, sum: 'n', mean: 'n', min: 'n', max: 'n', first: 'n', last: 'n', distinct: 'n' };
const text = async (csv, options) => (await printed(aggregate, { input: stream(csv), ...options })).text;

await holds(
  t,
  'every function agrees with BigInts at any budget',
  [tables(4000), budgets],
  async (shape, memory) => {
    const rows = table(shape);
    const result = await printed(aggregate, { input: inputOf(rows), by: 'k', ...FUNCTIONS, memory });
    assert.deepEqual(rowsOf(result.text), groupsOf(rows).map(model));
  },
  30,
);

t.test('columns come in the order asked, and with none it counts', async (t) => {
  t.equal(await text('k,a,b\nx,1,2\n', { max: 'b,a', count: true, sum: 'a' }), 'b_max,a_max,count,a_sum\n2,1,1,1\n');
  t.equal(await text('k\nb\na\nb\n', { by: 'k' }), 'k,count\na,1\nb,2\n');
});

t.test('sums neither round nor overflow', async (t) => {
  t.equal(
    await text(`n\n${'9223372036854775807\n'.repeat(3)}1e-20\n`, { sum: 'n' }),
    'n_sum\n27670116110564327421.00000000000000000001\n',
  );
});

t.test('with no key, no rows are one group', async (t) => {
  t.equal(await text('n\n', { count: true, sum: 'n', distinct: 'n' }), 'count,n_sum,n_distinct\n0,,0\n');
});

t.test('in NDJSON, counts, sums and means are numbers', async (t) => {
  const result = await text('{"k":"a","n":"1"}\n{"k":"a","n":2}\n', { by: 'k', count: true, sum: 'n', mean: 'n' });
  t.equal(result, '{"k":"a","count":2,"n_sum":3,"n_mean":1.5}\n');
});

t.test('a word among numbers is bad data, unless it means no value', async (t) => {
  await t.rejects(text('n\n1\nn/a\n', { sum: 'n' }), {
    code: 'BAD_VALUE',
    line: 3,
    column: 'n',
    value: 'n/a',
    message: /--null/,
  });
  t.equal(await text('n\n1\nn/a\n', { mean: 'n', null: 'n/a' }), 'n_mean\n1\n');
});

t.test('one column under two orders gives two columns, and under one order one', async (t) => {
  t.equal(await text('v\n9\n10\n', { max: ['v:num', 'v:text', 'v:num'] }), 'v_max,v_max_2\n10,9\n');
});

t.test('the least and the greatest value are printed as they were spelled', async (t) => {
  const csv = 'n,w,d\n1e3,a10,2026-01-02\n 007 ,a9,2025-12-31T23:00:00+01:00\n12.50,,\n';
  const columns = 'n:num,w:natural,d:date';
  t.equal(
    (await text(csv, { min: columns, max: columns })).split('\n')[1],
    '007,a9,2025-12-31T23:00:00+01:00,1e3,a10,2026-01-02',
  );
  t.equal(await text('{"v":5}\n{"v":"7"}\n', { min: 'v', max: 'v' }), '{"v_min":5,"v_max":"7"}\n');
});

await holds(
  t,
  'a mean is spelled as JavaScript spells the nearest double',
  [fc.integer({ min: 1, max: 1e6 })],
  async (seed) => {
    let state = seed;
    const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
    const digits = () => Array.from({ length: 1 + below(15) }, () => below(10)).join('');
    const groups = Array.from({ length: 3000 }, (_, index) => ({
      units: (below(2) ? -1 : 1) * (index < 53 ? 2 ** index : Number(digits())),
      scale: below(12),
      count: 1 + below(7),
    }));
    const lines = groups.map(({ units, scale, count }, key) => `${key},${units}e-${scale}\n${`${key},0\n`.repeat(count - 1)}`);
    assert.deepEqual(
      rowsOf(await text(`k,n\n${lines.join('')}`, { by: 'k', mean: 'n' })),
      groups.map(({ units, scale, count }, key) => [String(key), String(units / (10 ** scale * count))]),
    );
  },
  5,
);
