import assert from 'node:assert/strict';
import fc from 'fast-check';
import { hashPartitioner, partition, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, groupsOf, holds, inputOf, partRows, rowsOf, stream, table, tables, textOf, untyped } from '../support/jobs.js';

const counts = fc.constantFrom(1, 2, 7, 40);
const spread = (rows, count, place) =>
  Array.from({ length: count }, (_, part) => rows.filter((row, index) => place(row, index) === part));

async function written(rows, options) {
  const out = scratch(t).path('out');
  await partition({ input: inputOf(rows), out, ...options });
  await verify({ input: out });
  return out;
}

await holds(
  t,
  'by value: a file per key, in input order',
  [tables(1500, [1, 15, 120]), budgets],
  async (shape, memory) => {
    const groups = groupsOf(table(shape)).map(([, rows]) => rows);
    const out = await written(table(shape), { by: 'k', memory });
    assert.deepEqual(partRows(out).sort(), groups.toSorted());
    assert.deepEqual(rowsOf(await textOf(out)), groups.flat());
  },
  12,
);

await holds(
  t,
  'by hash',
  [tables(), budgets, counts, fc.constantFrom('murmur3', 'java')],
  async (shape, memory, partitions, hash) => {
    const rows = table(shape);
    const partitioner = hashPartitioner(partitions, { hash });
    const out = await written(rows, { by: 'k', partitions, hash, memory });
    assert.deepEqual(
      partRows(out),
      spread(rows, partitions, ([key]) => partitioner.getPartition(key || null)),
    );
  },
);

await holds(
  t,
  'dealt round, and sorted within each part',
  [tables(), budgets, counts],
  async (shape, memory, partitions) => {
    const rows = table(shape);
    const parts = spread(rows, partitions, (_, index) => index % partitions);
    assert.deepEqual(partRows(await written(rows, { partitions, memory })), parts);
    for (const part of parts) part.sort((a, b) => untyped(a[1], b[1], -1));
    assert.deepEqual(partRows(await written(rows, { partitions, sort: 'n:desc', memory })), parts);
  },
  10,
);

t.test('dropped keys come back last, as they were spelled', async (t) => {
  const folder = scratch(t);
  await partition({ input: stream('a,b,v\n x,1,p\nx,,q\n'), by: 'a,b', dropKeys: true, out: folder.path('out') });
  t.strictSame(folder.parts('out'), {
    'a= x/b=1/part-00000.csv': 'v\np\n',
    'a=x/b=__HIVE_DEFAULT_PARTITION__/part-00000.csv': 'v\nq\n',
  });
  t.strictSame(rowsOf(await textOf(folder.path('out'))), [
    ['p', ' x', '1'],
    ['q', 'x', ''],
  ]);
});

t.test('keys too long for a name keep their own directories', async (t) => {
  const folder = scratch(t);
  const csv = `k\n${'é'.repeat(300)}1\n${'é'.repeat(300)}2\n`;
  await partition({ input: stream(csv), by: 'k', out: folder.path('out') });
  t.strictSame(
    Object.keys(folder.parts('out')).map((path) => Buffer.byteLength(path.split('/')[0]) <= 255),
    [true, true],
  );
  t.equal(await textOf(folder.path('out')), csv);
});

t.test('options that contradict each other are refused before anything is made', async (t) => {
  const folder = scratch(t);
  const wrong = [
    {},
    { partitions: 0 },
    { by: 'k', range: true },
    { partitions: 2, hash: 'java' },
    { by: 'k', partitions: 2, dropKeys: true },
    { maxSize: 'big' },
    { by: 'k', mode: 'upsert' },
  ];
  for (const options of wrong)
    await t.rejects(partition({ input: stream('k,v\na,1\n'), out: folder.path('out'), ...options }), { code: 'BAD_OPTION' });
  t.strictSame(folder.list(), []);
});
