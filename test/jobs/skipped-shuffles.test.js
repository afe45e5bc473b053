import assert from 'node:assert/strict';
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import fc from 'fast-check';
import { aggregate, coalesceParts, distinct, join, keyBy, lookup, partition, readRecords, subtract, writeParts } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, holds, inputOf, printed, stream, table, tables, textOf } from '../support/jobs.js';

const layouts = fc.constantFrom(
  { partitions: 5 },
  { partitions: 3, hash: 'java', gzip: true },
  { partitions: 2, maxRows: 150 },
  {},
  { dropKeys: true },
);
const shapes = tables(400, [15, 40]);

async function dataset(input, layout) {
  const out = scratch(t).path('out');
  await partition({ input, by: 'k', out, ...layout });
  return out;
}

/** Runs a job on datasets, and on the same rows as streams, of whose partitioning nothing is known. */
async function bothWays(job, datasets, options) {
  const direct = await printed(job, { input: datasets, ...options });
  const shuffled = await printed(job, { input: (await Promise.all(datasets.map(textOf))).map(stream), ...options });
  return { direct, shuffled };
}

await holds(
  t,
  'part by part gives the bytes that a shuffle gives',
  [shapes, shapes, layouts, budgets],
  async (a, b, layout, memory) => {
    const [left, right] = [await dataset(inputOf(table(a)), layout), await dataset(inputOf(table(b)), layout)];
    const jobs = [
      [aggregate, [left, right], { by: 'k', count: true, sum: 'n', first: 'id', last: 'id', distinct: 'pad' }],
      [distinct, [left], { by: 'k' }],
      [subtract, [left, right], { on: 'k' }],
      ...['inner', 'full'].map((how) => [join, [left, right], { on: 'k', how }]),
    ];
    for (const [job, inputs, options] of jobs) {
      const { direct, shuffled } = await bothWays(job, inputs, { ...options, memory });
      assert.deepEqual([direct.shuffles, shuffled.shuffles], [0, 1]);
      assert.equal(direct.text, shuffled.text);
    }
  },
  12,
);

t.test('partition leaves rows where they are', async (t) => {
  const input = await dataset(inputOf(table({ count: 200, keys: 40 })), { partitions: 4 });
  const folder = scratch(t);
  t.match(await partition({ input, by: 'k', partitions: 4, out: folder.path('same') }), { shuffles: 0 });
  t.equal(await textOf(folder.path('same')), await textOf(input));
  t.match(await partition({ input, by: 'k', partitions: 5, out: folder.path('more') }), { shuffles: 1 });
});

t.test('datasets that are partitioned otherwise are shuffled', async (t) => {
  const rows = table({ count: 60, keys: 40 });
  const left = await dataset(inputOf(rows), { partitions: 4 });
  for (const other of [
    { partitions: 5 },
    { partitions: 4, hash: 'java' },
    { partitions: 4, by: 'id' },
    { partitions: 4, range: true },
    {},
  ]) {
    const { direct, shuffled } = await bothWays(join, [left, await dataset(inputOf(rows), other)], { on: 'k' });
    t.match(direct, { shuffles: 1, text: shuffled.text }, JSON.stringify(other));
  }
});

t.test('a manifest is not trusted once a file has changed, even by one byte in place', async (t) => {
  const input = await dataset(stream('k,v\na,1\nb,2\n'), {});
  const file = `${input}/k=b/part-00000.csv`;
  const { atime, mtime } = fs.statSync(file);
  fs.writeFileSync(file, 'k,v\na,2\n');
  fs.utimesSync(file, atime, mtime);
  t.match(await printed(aggregate, { input, by: 'k', sum: 'v' }), {
    shuffles: 1,
    text: 'k,v_sum\na,3\n',
    notices: [/k=b.*has changed/],
  });
});

t.test('a directory whose keys were escaped as formulas is not taken at its name', async (t) => {
  const csv = "k,v\n=a,1\n'=a,2\nb,3\n";
  const [direct, coalesced, written] = [
    await dataset(stream(csv), { escapeFormulas: true }),
    await dataset(stream(csv)),
    scratch(t).path('out'),
  ];
  await coalesceParts({ input: coalesced, partitions: 1, escapeFormulas: true });
  await pipeline(readRecords(stream(csv)), keyBy('k'), writeParts(written, { format: 'csv', by: 'k', escapeFormulas: true }));
  for (const input of [direct, coalesced, written]) {
    t.equal((await printed(aggregate, { input, by: 'k' })).text, "k,count\n'=a,2\nb,1\n");
    t.equal((await printed(lookup, { input, values: "'=a" })).text, "k,v\n'=a,2\n'=a,1\n");
    t.has(await printed(lookup, { input, values: 'b' }), { text: 'k,v\nb,3\n', filesRead: 1 });
    await t.resolves(partition({ input: stream(csv), by: 'k', out: input, mode: 'append', escapeFormulas: true }));
  }
});
