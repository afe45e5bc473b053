import fs from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { cat, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { stream } from '../support/jobs.js';

t.test('the name says the format', async (t) => {
  const folder = scratch(t);
  for (const name of ['a.csv', 'a.tsv', 'new/a.ndjson.gz']) await cat({ input: stream('k;v\na;1\n'), out: folder.path(name) });
  t.strictSame(folder.list(), ['a.csv', 'a.tsv', 'new/a.ndjson.gz']);
  t.equal(folder.read('a.csv'), 'k;v\na;1\n');
  t.equal(folder.read('a.tsv'), 'k\tv\na\t1\n');
  t.equal(gunzipSync(folder.read('new/a.ndjson.gz', null)).toString(), '{"k":"a","v":"1"}\n');
});

t.test('a file may replace its own input, and keeps its permissions and owner', async (t) => {
  const folder = scratch(t, { 'a.csv': 'k\nb\na\n' });
  const path = folder.path('a.csv');
  fs.chmodSync(path, 0o640);
  if (process.getuid() === 0) fs.chownSync(path, 1234, 1234);
  const { mode, uid, gid } = fs.statSync(path);
  await sort({ input: path, by: 'k', out: path });
  t.strictSame(folder.tree(), { 'a.csv': 'k\na\nb\n' });
  t.has(fs.statSync(path), { mode, uid, gid });
});

t.test('a failure leaves the old file', async (t) => {
  const folder = scratch(t, { 'a.csv': 'k\nold\n' });
  await t.rejects(cat({ input: stream(`k\n${'a\n'.repeat(300_000)}"open\n`), out: folder.path('a.csv') }), {
    code: 'BAD_RECORD',
  });
  t.strictSame(folder.tree(), { 'a.csv': 'k\nold\n' });
});

t.test('a link is written through, also before its target exists', async (t) => {
  const folder = scratch(t);
  fs.symlinkSync('real/b.csv', folder.path('a.csv'));
  for (const csv of ['k\n1\n', 'k\n2\n']) {
    await cat({ input: stream(csv), out: folder.path('a.csv') });
    t.strictSame([fs.readlinkSync(folder.path('a.csv')), folder.read('real/b.csv')], ['real/b.csv', csv]);
  }
});

t.test('options for datasets, or against the name, are refused', async (t) => {
  const folder = scratch(t);
  const wrong = [
    { partitions: 2 },
    { maxRows: 2 },
    { mode: 'append' },
    { to: 'tsv' },
    { gzip: true },
    { rejects: `${folder.cwd}/./a.csv` },
  ];
  for (const options of wrong)
    await t.rejects(cat({ input: stream('k\na\n'), out: folder.path('a.csv'), ...options }), { code: 'BAD_OPTION' });
  t.strictSame(folder.list(), []);
});
