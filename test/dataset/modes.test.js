import fs from 'node:fs';
import { lookup, partition, sort, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream, textOf } from '../support/jobs.js';

function dataset(t, files) {
  const folder = scratch(t, files);
  const out = folder.path('out');
  return { ...folder, out, put: (csv, options, job = partition) => job({ input: stream(csv), by: 'k', out, ...options }) };
}

t.test('by default a dataset that exists is refused', async (t) => {
  const { put, out } = dataset(t);
  await put('k\na\n');
  await t.rejects(put('k\nb\n'), { code: 'OUTPUT_EXISTS', message: /--mode/ });
  t.equal(await textOf(out), 'k\na\n');
});

t.test('no mode writes into a directory that rpart did not make', async (t) => {
  const { put, tree } = dataset(t, { 'out/part-00000.csv': 'precious' });
  for (const mode of ['error', 'overwrite', 'append', 'replace-partitions'])
    await t.rejects(put('k\na\n', { mode }), { code: 'OUTPUT_EXISTS' });
  t.strictSame(tree('out'), { 'part-00000.csv': 'precious' });
});

t.test('lost+found is not content', async (t) => {
  const { put, list, out } = dataset(t, { 'out/lost+found/1': '' });
  await put('k\na\n');
  await t.resolves(verify({ input: out }));
  t.ok(list('out').includes('lost+found/1'));
});

t.test("overwrite deletes rpart's files, and only those", async (t) => {
  const { put, write, list } = dataset(t);
  await put('k\na\nb\n');
  write({ 'out/notes.txt': '', 'out/k=a/mine.csv': '' });
  await put('k\nc\n', { mode: 'overwrite', partitions: 1 });
  t.strictSame(list('out'), ['_SUCCESS', '_manifest.json', 'k=a/mine.csv', 'notes.txt', 'part-00000.csv']);
});

t.test("someone's file where a part would go stops the commit", async (t) => {
  const { put, write, tree } = dataset(t);
  await put('k\na\n');
  write({ 'out/k=c/part-00000.csv': 'precious' });
  const before = tree('out');
  for (const mode of ['overwrite', 'append'])
    await t.rejects(put('k\nb\nc\n', { mode }), { code: 'OUTPUT_EXISTS', message: /k=c/ });
  t.strictSame(tree('out'), before);
});

t.test('a new part is numbered after those that stay', async (t) => {
  const { put, read, write, path, out } = dataset(t);
  await put('k,v\na,1\na,2\n', { maxRows: 1 });
  fs.rmSync(path('out/k=a/part-00000.csv'));
  write({ 'out/_manifest.json': read('out/_manifest.json').replace(/.*part-00000.*\n/, '') });
  await put('k,v\na,3\n', { mode: 'append' });
  t.equal(await textOf(out), 'k,v\na,2\na,3\n');
  t.equal(read('out/k=a/part-00002.csv'), 'k,v\na,3\n');
});

t.test('append adds files after the old ones, in their order of columns', async (t) => {
  const { put, parts } = dataset(t);
  await put('k,v\nb,1\n', { partitions: 1 });
  await put('v,k\n2,a\n', { partitions: 1, mode: 'append' });
  t.strictSame(parts('out'), { 'part-00000.csv': 'k,v\nb,1\n', 'part-00000_00001.csv': 'k,v\na,2\n' });
});

t.test('append needs the same partitioning, format and columns', async (t) => {
  const { put, tree } = dataset(t);
  await put('k,v\na,1\n', { partitions: 2 });
  const before = tree('out');
  for (const other of [
    { partitions: 3 },
    { partitions: undefined },
    { by: 'v' },
    { hash: 'java' },
    { to: 'ndjson' },
    { range: true },
  ])
    await t.rejects(put('k,v\nb,2\n', { partitions: 2, mode: 'append', ...other }), { code: 'DATASET_MISMATCH' });
  await t.rejects(put('k,w\nb,2\n', { partitions: 2, mode: 'append' }), { code: 'DATASET_MISMATCH' });
  t.strictSame(tree('out'), before);
});

t.test('rows appended to ranges go by the old bounds, and the order is no longer claimed', async (t) => {
  const { put, read, out } = dataset(t);
  await put('k\n1\n2\n8\n9\n', { partitions: 2 }, sort);
  await put('k\n0\n1\n2\n3\n', { partitions: 2, mode: 'append' }, sort);
  t.equal(await textOf(out), 'k\n1\n2\n0\n1\n2\n8\n9\n3\n');
  t.equal((await printed(lookup, { input: out, values: '2' })).text, 'k\n2\n2\n');
  t.equal(JSON.parse(read('out/_manifest.json')).sort, null);
});

t.test('replace-partitions replaces whole keys, and only those in the input', async (t) => {
  const { put, out } = dataset(t);
  await put('k,j,v\na,1,old\na,2,old\na,2,old\nb,2,old\n', { by: 'k,j', maxRows: 1 });
  await put('k,j,v\na,2,new\na,10,new\n', { by: 'k,j', mode: 'replace-partitions' });
  t.equal(await textOf(out), 'k,j,v\na,1,old\na,2,new\na,10,new\nb,2,old\n');
  await t.resolves(verify({ input: out }));
  await t.rejects(put('k\na\n', { partitions: 2, mode: 'replace-partitions' }), { code: 'BAD_OPTION' });
});

t.test('a dataset can be rewritten from itself', async (t) => {
  const { put, out, parts } = dataset(t);
  await put('k,v\na,2\nb,1\n');
  await partition({ input: out, by: 'k', out, mode: 'append' });
  await partition({ input: out, by: 'v', out, mode: 'overwrite' });
  t.strictSame(parts('out'), { 'v=1/part-00000.csv': 'k,v\nb,1\nb,1\n', 'v=2/part-00000.csv': 'k,v\na,2\na,2\n' });
});

t.test('the directory may be a link, also to one that is still to be made', async (t) => {
  const { put, path, parts, out } = dataset(t);
  fs.symlinkSync('disk/data', out);
  await put('k\na\n');
  await put('k\nb\n', { mode: 'overwrite' });
  t.equal(fs.readlinkSync(path('out')), 'disk/data');
  t.strictSame(parts('disk/data'), { 'k=b/part-00000.csv': 'k\nb\n' });
});
