// `--name` and `--no-manifest`.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { coalesceParts, drop, lookup, verify } from 'rpart';
import t from 'tap';
import { csvOf, holds, printed, rowsOf, unordered } from '../support/jobs.js';
import { datasetIn } from './support.js';

const CSV = 'k,j,v\na,x,1\nb,y,2\na,x,3\n';

t.test('a template names the files', async (t) => {
  for (const [options, paths] of [
    [{ name: 'sales-{K}.csv' }, ['sales-a.csv', 'sales-b.csv']],
    [{ name: '{k}', maxRows: 1 }, ['a.csv', 'a_00001.csv', 'b.csv']],
    [{ name: '{k}/{j}.csv.gz', by: 'k,j' }, ['a/x.csv.gz', 'b/y.csv.gz']],
    [{ name: '{part}-{k}.jsonl', compress: 'zstd' }, ['00000-a.jsonl.zst', '00001-b.jsonl.zst']],
    [{ name: '{k}.dat', dropKeys: true }, ['a.dat', 'b.dat']],
    [{ name: 'x-{part}.tsv', partitions: 2 }, ['x-00000.tsv', 'x-00001.tsv']],
  ]) {
    const { put, files, out } = datasetIn(t);
    await put(CSV, options);
    t.strictSame(Object.keys(files()), paths);
    t.has(await verify({ input: out }), { rows: 3 });
    t.equal(
      (await printed(lookup, { input: out, values: ['b', 'y'].slice(0, options.by ? 2 : 1), select: 'v', to: 'csv' })).text,
      'v\n2\n',
    );
  }
});

t.test('a template that cannot work is refused, and nothing is written', async (t) => {
  const { put, list } = datasetIn(t);
  for (const [options, message] of [
    [{ name: 'all.csv' }, /one name/],
    [{ name: '{v}.csv' }, /not a key/],
    [{ name: '{k}.csv', by: 'k,j' }, /needs \{j\}/],
    [{ name: '{k}.csv', partitions: 2 }, /use \{part\}/],
    [{ name: '../{k}.csv' }, /leave the directory/],
    [{ name: '/tmp/{k}.csv' }, /inside the directory/],
    [{ name: '_{k}.csv' }, /pass over/],
    [{ name: '{k.csv' }, /not paired/],
    [{ name: 'a\\{k}.csv' }, /cannot have/],
    [{ name: '{k}.xlsx' }, /does not write/],
    [{ name: '{k}.csv', to: 'ndjson' }, /contradicts/],
    [{ name: '{k}.csv.gz', compress: 'zstd' }, /name the file/],
  ])
    await t.rejects(put(CSV, options), { code: 'BAD_OPTION', message }, options.name);
  t.strictSame(list(), []);
});

t.test('later runs keep the names', async (t) => {
  const { put, append, files, out } = datasetIn(t);
  await put('k,v\na,1\nb_00001,2\n', { name: '{k}.csv' });
  await append('k,v\na,3\nb_00001,4\n,5\n');
  t.strictSame(Object.keys(files()), ['EMPTY.csv', 'a.csv', 'a_00001.csv', 'b_00001.csv', 'b_00001_00001.csv']);
  await t.rejects(append('k,v\na,6\n', { name: 'x{k}.csv' }), { code: 'DATASET_MISMATCH', message: /leave out --name/ });
  await put('k,v\nb_00001,7\n', { name: '{k}.csv', mode: 'replace-partitions' });
  await coalesceParts({ input: out, partitions: 1 });
  t.strictSame(files(), { 'EMPTY.csv': 'k,v\n,5\n', 'a.csv': 'k,v\na,1\na,3\n', 'b_00001.csv': 'k,v\nb_00001,7\n' });
});

t.test('loose files are numbered on past those that were dropped', async (t) => {
  for (const [name, stem] of [
    [undefined, 'part-'],
    ['2026{part}.csv', '2026'],
  ]) {
    const { put, append, files, out } = datasetIn(t, { maxRows: 1, name });
    await put('v\n1\n2\n3\n');
    await drop({ input: out, where: 'v < 3' });
    await append('v\n4\n');
    t.strictSame(files(), { [`${stem}00002.csv`]: 'v\n3\n', [`${stem}00003.csv`]: 'v\n4\n' });
  }
});

// biome-ignore format: the keys that could collide, hide a file or leave the directory
const KEYS = ['', 'EMPTY', 'a', 'a_00001', 'a-', '-a', '-', '.', '..', '../a', '/a', '.a', '_a', '%5Fa', '_SUCCESS', 'lost+found', 'a\\b', 'a.csv', 'a:b', 'é'.repeat(200), `${'é'.repeat(200)}x`];
const keyedRows = fc.array(fc.tuple(fc.constantFrom(...KEYS), fc.constantFrom(...KEYS.slice(0, 7))), {
  minLength: 1,
  maxLength: 25,
});
const templates = fc.constantFrom('{k}-{j}.csv', '{k}{j}.csv', '{j}{k}.csv.gz', '{k}/{j}.csv', '{j}/{k}', 'k={k}/{part}.csv');

await holds(
  t,
  'no key collides, hides a file or leaves the directory',
  [templates, keyedRows, keyedRows],
  async (name, ...batches) => {
    const { append, out, list, text, manifest } = datasetIn(t, { by: 'k,j', maxRows: 2, name });
    for (const rows of batches)
      await append(
        csvOf(
          ['k', 'j', 'v'],
          rows.map((row) => [...row, 'v']),
        ),
      );
    await verify({ input: out });
    const paths = manifest().files.map(({ path }) => `d/${path}`);
    assert.deepEqual(list(), ['d/_SUCCESS', 'd/_manifest.json', ...paths].sort());
    assert.doesNotMatch(paths.join('\n'), /\/([._]|lost\+found\/)/);
    assert.deepEqual(unordered(rowsOf(await text())), unordered(batches.flat().map((row) => [...row, 'v'])));
  },
  24,
);

t.test("--no-manifest leaves a directory like any other tool's", async (t) => {
  const { put, append, list, text, out } = datasetIn(t);
  await put(CSV, { noManifest: true, dropKeys: true });
  t.strictSame(list('d'), ['_SUCCESS', 'k=a/part-00000.csv', 'k=b/part-00000.csv']);
  t.equal(await text(), 'j,v,k\nx,1,a\nx,3,a\ny,2,b\n');
  await t.rejects(append(CSV), { code: 'OUTPUT_EXISTS' });
  await t.rejects(verify({ input: out }), { code: 'INPUT_MISSING' });
  await t.rejects(put(CSV, { manifest: false, mode: 'overwrite' }), { code: 'BAD_OPTION', message: /new directory/ });
});
