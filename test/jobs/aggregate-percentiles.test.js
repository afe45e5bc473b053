import assert from 'node:assert/strict';
import fc from 'fast-check';
import { aggregate } from 'rpart';
import t from 'tap';
import { budgets, csvOf, groupsOf, holds, inputOf, printed, rowsOf, stream, table, tables } from '../support/jobs.js';

const text = async (csv, options) => (await printed(aggregate, { input: stream(csv), ...options })).text;

/** The model counts in units of 10^-SCALE. */
const SCALE = 400;

function unitsOf(number) {
  const [digits, exponent = 0] = number.split('e');
  const [whole, fraction = ''] = digits.split('.');
  return BigInt(whole + fraction) * 10n ** BigInt(SCALE - fraction.length + Number(exponent));
}

function decimal(units) {
  const digits = String(units < 0n ? -units : units).padStart(SCALE + 1, '0');
  const fraction = digits.slice(-SCALE).replace(/0+$/, '');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -SCALE)}${fraction && '.'}${fraction}`;
}

function percentile(cells, percent) {
  const sorted = cells
    .filter(Boolean)
    .map(unitsOf)
    .sort((a, b) => Number(a > b) - Number(a < b));
  if (sorted.length === 0) return '';
  const whole = unitsOf('100');
  const position = BigInt(sorted.length - 1) * unitsOf(percent);
  const [lower, upper = lower] = sorted.slice(Number(position / whole));
  return decimal(lower + ((upper - lower) * (position % whole)) / whole);
}

const percents = fc.constantFrom('0', '0.0000001', '1', '25', '33.3333333', '50', '90', '99.9', '100');

await holds(
  t,
  'percentiles agree with BigInts at any budget, beside other functions',
  [tables(4000), budgets, percents],
  async (shape, memory, percent) => {
    const rows = table(shape).map(([key, number, ...rest], index) => [key, index % 3 ? number : String(index % 5), ...rest]);
    const functions = { distinct: 'n', median: 'n', last: 'id', percentile: `n:${percent}`, count: true };
    const result = await printed(aggregate, { input: inputOf(rows), by: 'k', ...functions, memory });
    const expected = groupsOf(rows).map(([key, group]) => {
      const cells = group.map(([, cell]) => cell);
      const different = new Set(cells.filter(Boolean)).size;
      return [key, different, percentile(cells, '50'), group.at(-1)[2], percentile(cells, percent), group.length].map(String);
    });
    assert.deepEqual(rowsOf(result.text), expected);
  },
);

const numbers = fc
  .tuple(fc.constantFrom('', '-'), fc.stringMatching(/^\d{1,25}(\.\d{1,25})?$/), fc.constantFrom('', '', 'e3', 'e-150', 'e300'))
  .map((parts) => parts.join(''));

await holds(
  t,
  'and stay exact for numbers of any size',
  [fc.array(fc.array(numbers, { minLength: 1, maxLength: 5 }), { minLength: 40, maxLength: 40 }), percents],
  async (groups, percent) => {
    const rows = groups.flatMap((cells, key) => cells.map((cell) => [key, cell, '1']));
    assert.deepEqual(
      rowsOf(await text(csvOf(['k', 'n', 'one'], rows), { by: 'k', percentile: `n:${percent}`, median: 'n,one' })),
      groups.map((cells, key) => [String(key), percentile(cells, percent), percentile(cells, '50'), '1']),
    );
  },
  10,
);

t.test('one group larger than the memory spills', async (t) => {
  const count = 100_000;
  const csv = `n\n${Array.from({ length: count }, (_, index) => `${(index * 7919) % count}\n`).join('')}`;
  const result = await printed(aggregate, { input: stream(csv), median: 'n', percentile: 'n:99', memory: '256KB' });
  t.equal(result.text, 'n_median,n_p99\n49999.5,98999.01\n');
  t.ok(result.spilledBytes > 0);
});

t.test('a column is named for its percentile, however that is spelled', async (t) => {
  const result = await text('a,"b,c:1"\n1,10\n3,30\n', { percentile: ['a:050.0,b,c:1:99.90', '1:.5'] });
  t.equal(result.split('\n')[0], 'a_p50,"b,c:1_p99.9",a_p0.5');
});

t.test('no values give an empty cell, and results keep the decimal mark', async (t) => {
  t.equal(await text('n\n', { count: true, median: 'n' }), 'count,n_median\n0,\n');
  t.equal(await text('k;n\na;1,5\na;2\nb;NA\n', { by: 'k', median: 'n', null: 'NA' }), 'k;n_median\na;1,75\nb;\n');
  t.equal(await text('{"n":"1"}\n{"n":2}\n{"n":null}\n', { median: 'n' }), '{"n_median":1.5}\n');
});

t.test('a word is bad data, and a bad percentile is a bad option', async (t) => {
  await t.rejects(text('n\n1\nn/a\n', { median: 'n' }), { code: 'BAD_VALUE', line: 3, column: 'n', message: /--null/ });
  for (const percentile of ['n', 'n:', 'n:101', 'n:-1', 'n:50,', 'n:50,90', 'n:1.00000001', ':50', [], 50])
    await t.rejects(text('n\n1\n', { percentile }), { code: 'BAD_OPTION', message: /^--percentile takes/ }, String(percentile));
});
