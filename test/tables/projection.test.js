// --select and --exclude.
import assert from 'node:assert/strict';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { aggregate, cat, coalesceParts, distinct, head, join, lookup, partition, sort, subtract, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, csvOf, holds, inputOf, printed, stream, table, tables } from '../support/jobs.js';
import { linesOf, outcomeOf, runOn, textOf } from '../support/text.js';

const right = () =>
  stream(
    csvOf(
      ['k', 'n', 'note'],
      [
        ['a', '1', 'x,y'],
        ['a', '', ''],
        ['7', '3', 'z'],
        ['alone', '4', ' '],
      ],
    ),
  );

const JOBS = [
  [cat, {}],
  [sort, { by: 'n:desc' }],
  [distinct, { by: 'k' }],
  [head, { by: 'k', sort: 'n', n: 2 }],
  [aggregate, { by: 'k', sum: 'n', first: 'pad', count: true }],
  [subtract, { on: 'k', right }],
  ...['inner', 'left', 'full', 'semi'].map((how) => [join, { on: 'k', how, right }]),
];

await holds(
  t,
  'a job with a projection gives those columns of its whole result',
  [tables(600), budgets, fc.constantFrom(...JOBS), fc.constantFrom('csv', 'ndjson'), fc.boolean(), fc.infiniteStream(fc.nat())],
  async (shape, memory, [job, options], to, isExclusion, random) => {
    const run = async (more) => {
      const { text } = await printed(job, {
        ...options,
        input: inputOf(table(shape)),
        right: options.right?.(),
        memory,
        to,
        ...more,
      });
      return to === 'csv' ? text : linesOf(text).map((line) => JSON.parse(line));
    };
    const [names] = parse((await printed(job, { ...options, input: inputOf([]), right: options.right?.() })).text);
    const named = names
      .map((name) => [name, random.next().value])
      .sort((a, b) => a[1] - b[1])
      .slice(0, 1 + (random.next().value % (names.length - 1)))
      .map(([name]) => name);
    const kept = isExclusion ? names.filter((name) => !named.includes(name)) : named;
    const recordsOf = (result) => (to === 'csv' ? parse(result, { columns: true }) : result);
    const whole = recordsOf(await run({}));
    const picked = recordsOf(await run({ [isExclusion ? 'exclude' : 'select']: named }));
    const expected = whole.map((record) => {
      const order = isExclusion ? Object.keys(record) : kept;
      return order.filter((name) => kept.includes(name) && name in record).map((name) => [name, record[name]]);
    });
    assert.deepEqual(picked.map(Object.entries), expected);
  },
  90,
);

t.test('cells keep their spelling, and columns are found as keys are', async (t) => {
  t.equal(await textOf('Id;"a,b";c\n"1";x;3\n', { select: 'a,b,id' }), 'a,b;Id\nx;"1"\n');
  t.equal(await textOf('1,2,3\n', { header: false, exclude: '2' }), '1,3\n');
  t.equal(await textOf('a,b\n1,2,3\n4\n', { ragged: true, select: 'b' }), 'b\n2\n""\n');
  t.equal(await textOf('a,a\n1,2\n', { select: '2' }), 'a_2\n2\n');
  t.equal(await textOf('', { select: 'a' }), '');
});

t.test('in JSON a column may be a path', async (t) => {
  const record = '{"u": {"c":"FR", "mail":"m"}, "n":2.50}\n';
  t.equal(await textOf(record, { select: 'n,u.c' }), '{"n":2.50,"u.c":"FR"}\n');
  t.equal(await textOf(record, { exclude: 'u.mail' }), '{"u": {"c":"FR"}, "n":2.50}\n');
  t.match(await runOn(cat, record, { select: 'u.c', to: 'csv' }), { text: 'u.c\nFR\n', stats: { spilledBytes: 0 } });
  t.match(await outcomeOf(cat, record, { exclude: 'u.mail', to: 'csv' }), { error: { message: /cannot take "u.mail" out/ } });
});

t.test('a projection that cannot be meant is refused', async (t) => {
  t.match(await outcomeOf(cat, 'a\n1\n', { select: 'b' }), { error: { code: 'UNKNOWN_COLUMN' } });
  t.match(await outcomeOf(cat, '{"a":1}\n', { exclude: 'b' }), { error: { code: 'UNKNOWN_COLUMN' } });
  t.match(await outcomeOf(aggregate, 'a\n1\n', { sum: 'a', select: 'a' }), { error: { message: /the columns are "a_sum"/ } });
  t.match(await outcomeOf(cat, 'a\n1\n', { exclude: 'a' }), { error: { message: /no columns/ } });
  t.match(await outcomeOf(cat, 'a,b\n1,2\n', { select: 'a', exclude: 'b' }), { error: { code: 'BAD_OPTION' } });
});

t.test('a dataset does not claim a key that its rows have lost', async (t) => {
  for (const to of ['csv', 'ndjson']) {
    const box = scratch(t, { 'in.csv': 'k,v\nb,1\na,2\n' });
    const write = (out, options) => partition({ input: box.path('in.csv'), out: box.path(out), by: 'k', to, ...options });
    await write('hashed', { partitions: 2, sort: 'k', select: 'v' });
    t.match(JSON.parse(box.read('hashed/_manifest.json')), { partitioner: { type: 'numbered' }, sort: null });
    await write('values', { exclude: 'k' });
    t.equal((await printed(lookup, { input: box.path('values'), values: 'a', to: 'csv' })).text, 'v\n2\n');
    await write('whole', {});
    await coalesceParts({ input: box.path('whole'), partitions: 1, select: 'v' });
    t.strictSame(box.parts('whole'), box.parts('values'));
    await t.resolves(printed(verify, { input: box.path('whole') }));
  }
});
