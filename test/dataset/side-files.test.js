// Files that are not a dataset's own, and how one file is told from another.
import fs from 'node:fs';
import { cat, partition, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream, textOf } from '../support/jobs.js';

const CSV = 'k,v\na,1\nb,2\n';
const write = (out, options) => partition({ input: stream(CSV), by: 'k', out, ...options });

t.test('--rejects and --stats never overwrite a file of a dataset that the job uses', async (t) => {
  const folder = scratch(t, { 'other/data.csv': CSV });
  const { path } = folder;
  await write(path('d'));
  await write(path('named'), { name: '{k}.csv' });
  fs.symlinkSync('d/k=a/part-00000.csv', path('symbolic'));
  fs.linkSync(path('d/k=a/part-00000.csv'), path('hard'));
  const before = folder.tree();
  const refusal = { code: 'BAD_OPTION', message: /would overwrite .* belongs to the dataset/ };
  for (const name of ['d/_manifest.json', 'd/_SUCCESS', 'd/k=a/part-00000.csv', 'd/k=a/part-00001.csv', 'symbolic', 'hard']) {
    await t.rejects(printed(cat, { input: path('d'), rejects: path(name) }), refusal, name);
    await t.rejects(write(path('d'), { mode: 'append', rejects: path(name) }), refusal, name);
  }
  await t.rejects(printed(cat, { input: path('other'), rejects: path('other/data.csv') }), refusal);
  for (const args of [
    'verify d --stats d/_manifest.json',
    'partition d --by k -o new --stats new/_manifest.json',
    'partition d --by k -o new --name {k}.json --stats new/a.json',
    'partition d --by k -o named --mode append --stats named/a_00001.csv',
  ])
    t.match(folder.rpart(args), { status: 2, stderr: refusal.message });
  t.strictSame(folder.tree(), before);
  await t.resolves(printed(cat, { input: path('d'), rejects: path('d/_rejects.ndjson') }), 'another name there is free');
});

t.test('what Finder and Explorer leave is not content', async (t) => {
  const names = ['.DS_Store', '._part-00000.csv', 'Thumbs.db', 'desktop.ini'];
  const inFolder = (folder) => Object.fromEntries(names.map((name) => [`${folder}/${name}`, 'x']));
  const folder = scratch(t, { ...inFolder('d'), ...inFolder('other'), 'other/data.csv': CSV });
  await write(folder.path('d'));
  folder.write(inFolder('d/k=a'));
  t.has(await verify({ input: folder.path('d') }), { files: 2, partitions: 2, rows: 2, bytes: 16, faults: [] });
  t.strictSame((await printed(cat, { input: folder.path('other') })).notices, []);
});

t.test('verify gives its faults as data', async (t) => {
  const folder = scratch(t);
  await write(folder.path('d'));
  fs.rmSync(folder.path('d/k=a/part-00000.csv'));
  folder.write({ 'd/k=b/part-00000.csv': 'k,v\nb,3\n', 'd/notes': '' });
  const { faults } = await verify({ input: folder.path('d') }).catch((error) => error);
  t.strictSame(faults, [
    { kind: 'missing', path: 'k=a/part-00000.csv' },
    { kind: 'changed', path: 'k=b/part-00000.csv' },
    { kind: 'unlisted', path: 'notes' },
  ]);
});

t.test('inode numbers past 2^53 still tell files apart', async (t) => {
  const { path } = scratch(t, { 'in/k=a/1.csv': 'v\n1\n', 'in/k=b/1.csv': 'v\n2\n', 'rejects.ndjson': '' });
  // As on overlayfs with xino=on, which puts the layer in the top bits. As numbers, these are all equal.
  const small = new Map();
  for (const call of ['statSync', 'fstatSync']) {
    const real = fs[call];
    t.teardown(() => Object.assign(fs, { [call]: real }));
    fs[call] = (file, options) => {
      const stat = real(file, options);
      if (!stat) return stat;
      if (!small.has(String(stat.ino))) small.set(String(stat.ino), BigInt(small.size));
      const ino = 2n ** 63n + small.get(String(stat.ino));
      return Object.assign(stat, { ino: options?.bigint ? ino : Number(ino) });
    };
  }
  t.equal(await textOf(path('in')), 'v,k\n1,a\n2,b\n');
  await t.resolves(printed(cat, { input: path('in/k=a/1.csv'), rejects: path('rejects.ndjson') }));
});
