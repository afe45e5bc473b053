import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { coalesceParts, lookup, partition, sort, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, holds, inputOf, partRows, printed, stream, table, tables, textOf, untyped } from '../support/jobs.js';

const counts = fc.integer({ min: 1, max: 9 });
const numbers = (count) => stream(`v\n${Array.from({ length: count }, (_, row) => `${row}\n`).join('')}`);

function neighbours(parts, wanted) {
  const count = Math.min(wanted, parts.length);
  const start = (index) => Math.floor((index * parts.length) / count);
  return Array.from({ length: count }, (_, index) => parts.slice(start(index), start(index + 1)).flat());
}

async function dataset(t, options, job = partition) {
  const folder = scratch(t);
  await job({ ...options, out: folder.path('in') });
  const manifest = () => JSON.parse(folder.read('in/_manifest.json'));
  return { ...folder, input: folder.path('in'), manifest };
}

await holds(
  t,
  'neighbours are joined as in Spark, and sorted parts stay sorted',
  [tables(), counts, counts, fc.boolean(), budgets],
  async (shape, before, partitions, sorted, memory) => {
    const { input, path } = await dataset(t, {
      input: inputOf(table(shape)),
      by: 'k',
      partitions: before,
      sort: sorted ? 'n:desc' : undefined,
    });
    const expected = neighbours(partRows(input), partitions);
    if (sorted) for (const rows of expected) rows.sort((a, b) => untyped(a[1], b[1], -1));
    await coalesceParts({ input, partitions, memory, out: path('out') });
    await verify({ input: path('out') });
    assert.deepEqual(partRows(path('out')), expected);
  },
);

await holds(
  t,
  'a shuffle deals the rows evenly, to more parts too',
  [tables(), counts, budgets],
  async (shape, partitions, memory) => {
    const rows = table(shape);
    const { input, path } = await dataset(t, { input: inputOf(rows), maxRows: 700 });
    await coalesceParts({ input, partitions, shuffle: true, memory, out: path('out') });
    assert.deepEqual(
      partRows(path('out')),
      Array.from({ length: partitions }, (_, part) => rows.filter((_, index) => index % partitions === part)),
    );
  },
  10,
);

t.test('size joins files while they fit', async (t) => {
  const { input, parts } = await dataset(t, { input: numbers(7), maxRows: 1 });
  await coalesceParts({ input, size: 12 });
  t.strictSame(Object.values(parts('in')), ['v\n0\n1\n2\n', 'v\n3\n4\n5\n', 'v\n6\n']);
});

t.test('asking for more parts changes nothing, and says so', async (t) => {
  const { input, tree } = await dataset(t, { input: numbers(4), partitions: 2 });
  const before = tree('in');
  t.match(await printed(coalesceParts, { input, out: input, partitions: 5 }), {
    filesWritten: 0,
    notices: [/nothing changes.*--shuffle/],
  });
  t.strictSame(tree('in'), before);
});

t.test('files are joined within their value directories, and stay compressed', async (t) => {
  const { input, parts } = await dataset(t, {
    input: stream('k,v\na,1\nb,2\na,3\n'),
    by: 'k',
    maxRows: 1,
    gzip: true,
    dropKeys: true,
  });
  await coalesceParts({ input, partitions: 1 });
  t.strictSame(Object.keys(parts('in')), ['k=a/part-00000.csv.gz', 'k=b/part-00000.csv.gz']);
  t.equal(await textOf(input), 'v,k\n1,a\n3,a\n2,b\n');
});

t.test('joined ranges are still ranges, and joined hash parts keep their key', async (t) => {
  const ranges = await dataset(t, { input: numbers(60), by: 'v', partitions: 6 }, sort);
  await coalesceParts({ input: ranges.input, partitions: 2 });
  for (const values of ['29', '30'])
    t.match(await printed(lookup, { input: ranges.input, values }), { text: `v\n${values}\n`, filesRead: 1 });
  const hashed = await dataset(t, { input: numbers(60), by: 'v', partitions: 6 });
  await coalesceParts({ input: hashed.input, partitions: 2 });
  t.strictSame(hashed.manifest().partitioner, {
    type: 'coalesced',
    by: ['v'],
    exactKeys: false,
    hash: 'murmur3',
    buckets: 6,
    starts: [0, 3],
  });
});

t.test('an edited file keeps its directory while its rows have that key', async (t) => {
  const options = { by: 'k', maxRows: 1, sort: 'v' };
  const edited = await dataset(t, { input: stream('k,v\na,1\nb,2\na,3\n'), ...options });
  edited.write({ 'in/k=a/part-00000.csv': 'k,v\na,9\n' });
  await coalesceParts({ input: edited.input, partitions: 1 });
  t.strictSame(edited.parts('in'), { 'k=a/part-00000.csv': 'k,v\na,9\na,3\n', 'k=b/part-00000.csv': 'k,v\nb,2\n' });
  t.equal(edited.manifest().sort, null);

  edited.write({ 'in/k=a/part-00000.csv': 'k,v\na,9\nb,3\n' });
  const { notices } = await printed(coalesceParts, { input: edited.input, out: edited.input, partitions: 1 });
  t.match(notices.join(), /partitioned by no key/);
  t.strictSame(edited.parts('in'), { 'part-00000.csv': 'k,v\na,9\nb,3\nb,2\n' });
});

t.test("another tool's directory is read, and never replaced", async (t) => {
  const files = {
    'k=10/part-0.csv': 'v\n3\n',
    'k=9/part-2.csv': 'v\r\n1',
    'k=9/part-10.csv.gz': gzipSync('v\n2\n'),
    _SUCCESS: '',
    'k=9/.part-2.csv.crc': 'x',
  };
  const folder = scratch(t, Object.fromEntries(Object.entries(files).map(([name, content]) => [`in/${name}`, content])));
  const input = folder.path('in');
  await t.rejects(coalesceParts({ input, partitions: 1 }), { code: 'OUTPUT_EXISTS', message: /-o/ });
  await coalesceParts({ input, partitions: 1, out: folder.path('out') });
  t.strictSame(folder.parts('out'), { 'k=10/part-00000.csv': 'v\n3\n', 'k=9/part-00000.csv': 'v\n1\n2\n' });
  t.equal(await textOf(folder.path('out')), 'v,k\n1,9\n2,9\n3,10\n');
  t.strictSame(folder.list('in'), Object.keys(files).sort());
});

t.test('with no files to join, converting or filtering them is no cause for a notice', async (t) => {
  const { input } = await dataset(t, { input: stream('k,v\na,1\nb,2\n'), by: 'k' });
  await t.rejects(coalesceParts({ input, partitions: 1, strict: true }), { code: 'STRICT', message: /nothing changes/ });
  for (const options of [{ gzip: true }, { where: 'v > 1' }, { to: 'tsv' }])
    await coalesceParts({ input, partitions: 1, strict: true, ...options });
  t.equal(await textOf(input), 'k\tv\nb\t2\n');
});
