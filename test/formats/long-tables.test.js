// Long runs of regular rows are scanned through an index, and short cells by shortcuts. Neither may show in a result.
import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { aggregate, cat, sort } from 'rpart';
import t from 'tap';
import { csvOf, holds, printed, stream } from '../support/jobs.js';

const seeds = fc.integer({ min: 1, max: 1e6 });

function randomFrom(seed) {
  let state = seed;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  return { below, pick: (list) => list[below(list.length)] };
}

const REGULAR = [
  '',
  '',
  '1',
  'é',
  'word',
  '""',
  '"a|b"',
  '"ends|"',
  '"|"',
  '"say ""hi"""',
  '""""',
  'x'.repeat(70),
  `"${'|y'.repeat(40)}"`,
];
const IRREGULAR = ['5" nail', 'a""', '"up\ndown"', '"up\r\n|down"', 'z'.repeat(9000)];

await holds(
  t,
  'cells are found wherever quotes and row ends fall',
  [seeds, fc.constantFrom(',', '\t'), fc.constantFrom(['\n'], ['\r\n'], ['\r'], ['\n', '\r\n']), fc.constantFrom(2, 3, 40)],
  async (seed, delimiter, rowEnds, width) => {
    const { below, pick } = randomFrom(seed);
    const cell = () => pick(below(3000) === 0 ? IRREGULAR : REGULAR).replaceAll('|', delimiter);
    const line = (cells) => cells.join(delimiter) + pick(rowEnds) + (below(2000) === 0 ? rowEnds[0] : '');
    const header = Array.from({ length: width }, (_, index) => `c${index}`);
    const rows = Array.from({ length: 12_000 / width }, (_, id) => [id, ...header.slice(1).map(cell)]);
    const csv = [header, ...rows].map(line).join('');
    const { text } = await printed(cat, { input: stream(csv), delimiter, to: 'ndjson' });
    const rules = { delimiter, record_delimiter: ['\r\n', '\n', '\r'], relax_quotes: true, skip_empty_lines: true };
    assert.deepEqual(text.trimEnd().split('\n').map(JSON.parse), parse(csv, { ...rules, columns: true }));
  },
  16,
);

t.test('a long and a short row that make up for each other are still found', async (t) => {
  const regular = 'a,b,c\n'.repeat(1000);
  const input = stream(`x,y,z\n${regular}a,b\na,b,c,d\n${regular}`);
  await t.rejects(printed(cat, { input }), { code: 'BAD_RECORD', line: 1003 });
});

await holds(
  t,
  'short numbers, dates and words have the keys that long ones would',
  [seeds, fc.constantFrom('.', ',')],
  async (seed, decimal) => {
    const { below, pick } = randomFrom(seed);
    const cell = () =>
      Array.from({ length: 1 + below(below(2) ? 5 : 18) }, () => pick([...'0001123456789012345..,-:/ex'])).join('');
    const cells = Array.from({ length: 3000 }, cell);
    const csv = csvOf(
      ['v'],
      cells.map((value) => [value]),
    );
    // Under --null, every cell of an order goes the general way. So does a key with a space before it.
    const run = async (job, text, options) =>
      (await printed(job, { input: stream(text), delimiter: ',', decimal, header: true, ...options })).text;
    assert.equal(await run(sort, csv, { by: 'v' }), await run(sort, csv, { by: 'v', null: 'none' }));
    const spaced = csvOf(
      ['v'],
      cells.map((value, index) => [index % 2 ? ` ${value}` : value]),
    );
    assert.equal(await run(aggregate, csv, { by: 'v' }), await run(aggregate, spaced, { by: 'v' }));
  },
  4,
);
