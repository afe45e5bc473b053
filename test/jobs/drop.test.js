import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { cat, drop, lookup, verify } from 'rpart';
import t from 'tap';
import { datasetIn } from '../dataset/support.js';
import { csvOf, HEADER, holds, printed, rowsOf, table, tables } from '../support/jobs.js';

const DAYS = 'day,user,v\n2026-01-01,ann,1\n2026-01-02,bo,\n2026-01-02,"ann",3\n2026-01-03,"cy",4\n';

const TESTS = {
  'n > 0': ([, n]) => Number(n) > 0,
  'not (n > 0) -- a null stays': ([, n]) => n !== '' && Number(n) <= 0,
  "k in ('a', 'B', 'key20')": ([k]) => ['a', 'B', 'key20'].includes(k),
  "k is null or (k = 'a' and n < 0)": ([k, n]) => k === '' || (k === 'a' && Number(n) < 0),
  true: () => true,
};
const LAYOUTS = [
  { by: 'k' },
  { by: 'k', dropKeys: true, maxRows: 20, gzip: true },
  { by: 'k', name: '{k}.ndjson' },
  { by: 'k', partitions: 5, sort: 'n', compress: 'zstd' },
  { by: 'n', partitions: 4, range: true, maxRows: 30 },
  { by: 'k', partitions: 3, to: 'parquet' },
  { maxRows: 25 },
];

const cases = [tables(200, [1, 4, 30]), fc.constantFrom(...LAYOUTS), fc.constantFrom(...Object.keys(TESTS))];
await holds(
  t,
  'it leaves the rows for which the test is not true, in order',
  cases,
  async (shape, layout, where) => {
    const { put, append, out } = datasetIn(t, layout);
    const rows = async () => rowsOf((await printed(cat, { input: out, select: HEADER, to: 'csv' })).text);
    const given = table({ ...shape, count: shape.count + 3 });
    await put(csvOf(HEADER, given));
    const before = await rows();
    const kept = before.filter((row) => !TESTS[where](row));
    assert.equal((await drop({ input: out, where })).rowsDropped, before.length - kept.length);
    assert.deepEqual(await rows(), kept);
    await append(csvOf(HEADER, given));
    assert.equal((await verify({ input: out })).rows, kept.length + given.length);
  },
  60,
);

t.test('a test on the keys of directories reads no rows, and other files are not touched', async (t) => {
  const { put, out, files, path } = datasetIn(t, { by: 'day' });
  await put(DAYS);
  const last = () => fs.statSync(path('d/day=2026-01-03/part-00000.csv'), { bigint: true }).ctimeNs;
  const untouched = last();
  const keysOnly = await drop({ input: out, where: "day < '2026-01-02'" });
  t.has(keysOnly, { rowsDropped: 1, filesRemoved: 1, filesRewritten: 0, filesRead: 0, rowsIn: 0 });
  t.has(await drop({ input: out, where: ["user = 'bo'", 'v is null'] }), { rowsDropped: 1, filesRewritten: 1, rowsOut: 1 });
  t.strictSame(Object.values(files()), ['day,user,v\n2026-01-02,"ann",3\n', 'day,user,v\n2026-01-03,"cy",4\n']);
  t.equal(last(), untouched);
});

t.test('with no match, or under --dry-run, nothing changes', async (t) => {
  const { put, tree, rpart } = datasetIn(t, { by: 'day' });
  await put(DAYS);
  const before = tree();
  const dry = rpart(['drop', 'd', '--where', "user = 'ann'", '--dry-run']);
  t.has(dry, { status: 0, stdout: 'would drop 2 rows from d: 1 file removed, 1 rewritten\n' });
  t.match(rpart(['drop', 'd', '--where', 'v > 9']), { status: 0, stderr: /dropped 0 rows/ });
  t.strictSame(tree(), before);
});

t.test('each file keeps its compression, and one that lacks a column is read with it empty', async (t) => {
  const { put, append, out, files, text } = datasetIn(t);
  await put('k,v\na,1\na,2\n', { gzip: true });
  await append('k,v,w\na,1,\na,2,x\n', { mergeColumns: true });
  await drop({ input: out, where: 'v = 1 and w is null' });
  t.strictSame(Object.keys(files()), ['k=a/part-00000.csv.gz', 'k=a/part-00001.csv']);
  t.equal(await text(), 'k,v,w\na,2,\na,2,x\n');
});

t.test('a key that was trimmed is tested as its cell spells it', async (t) => {
  const { put, out, text } = datasetIn(t);
  await put('k,v\na,1\na ,2\n');
  await drop({ input: out, where: "k = 'a'" });
  t.equal(await text(), 'k,v\na ,2\n');
});

t.test('--missing forgets deleted files', async (t) => {
  for (const partitions of [undefined, 3]) {
    const { put, out, path, manifest, text } = datasetIn(t, { by: 'k', partitions });
    await put('k\na\nb\nc\nd\n');
    const gone = manifest().files.find(({ rows }) => rows > 0);
    fs.rmSync(path('d', gone.path));
    await t.rejects(drop({ input: out, where: "k = 'z'" }), { code: 'DATASET_DAMAGED', message: /drop --missing/ });
    t.has(await drop({ input: out, missing: true }), { rowsDropped: gone.rows });
    t.has(await verify({ input: out }), { rows: 4 - gone.rows });
    for (const [values] of rowsOf(await text())) t.has(await printed(lookup, { input: out, values }), { rowsOut: 1 });
  }
});

t.test('what it refuses leaves the dataset as it was', async (t) => {
  const { put, out, tree, write, path } = datasetIn(t);
  await put('k,v\na,1\na,2\nb,x\n');
  write({ 'd/k=a/part-00000.csv': 'k,v\nz,1\na,2\n' });
  const before = tree();
  for (const [options, expected] of [
    [{}, { code: 'BAD_OPTION' }],
    [{ where: 'v = 1) or (true' }, { code: 'BAD_OPTION' }],
    [{ where: 'nothing = 1' }, { code: 'UNKNOWN_COLUMN' }],
    [{ where: 'v > 5', rejects: path('rejects') }, { code: 'BAD_VALUE' }],
    [{ where: "v = '2'" }, { code: 'DATASET_DAMAGED', message: /has changed/ }],
    [{ where: 'true', input: path('d/k=a') }, { code: 'INPUT_MISSING' }],
  ])
    await t.rejects(drop({ input: out, ...options }), expected);
  t.strictSame(tree(), before);
});
