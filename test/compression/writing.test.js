import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { cat, keyBy, lookup, partition, partitionBy, readRecords, verify, writeParts } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { csvOf, HEADER, printed, stream, table, textOf } from '../support/jobs.js';

const SMALL = 'k,v\na,1\nb,2\n';
const manifestOf = (folder, name) => JSON.parse(folder.read(`${name}/_manifest.json`));

t.test('a name or an option chooses zstd', async (t) => {
  const folder = scratch(t);
  await cat({ input: stream(SMALL), out: folder.path('a.ndjson.zst') });
  t.equal(folder.read('a.ndjson.zst', 'hex').slice(0, 8), '28b52ffd');
  t.equal(await textOf(folder.path('a.ndjson.zst')), '{"k":"a","v":"1"}\n{"k":"b","v":"2"}\n');
  t.equal(folder.shell('rpart cat --compress zstd | rpart cat', { input: SMALL }).stdout, SMALL);
});

t.test('parts have the same bytes for any memory and threads', async (t) => {
  const text = csvOf(HEADER, table({ count: 40_000, keys: 4 }));
  const folder = scratch(t, { 'in.csv': text });
  const options = { input: folder.path('in.csv'), partitions: 2, by: 'id' };
  await partition({ ...options, out: folder.path('plain') });
  await partition({ ...options, out: folder.path('a'), compress: 'zstd', memory: '100KB', threads: 1 });
  await partition({ ...options, out: folder.path('b'), compress: 'zstd', threads: 3 });
  t.strictSame(folder.tree('a', 'base64'), folder.tree('b', 'base64'));
  t.equal(await textOf(folder.path('a')), await textOf(folder.path('plain')));
});

t.test('a dataset is version 2 for as long as it has zstd parts', async (t) => {
  const folder = scratch(t);
  const out = folder.path('d');
  await partition({ input: stream(SMALL), by: 'k', out, gzip: true });
  t.equal(manifestOf(folder, 'd').version, 1);
  await partition({ input: stream('k,v\na,3\n'), by: 'k', out, mode: 'append', compress: 'zstd' });
  t.match(manifestOf(folder, 'd'), { version: 2, features: { zstd: true } });
  t.equal((await printed(lookup, { input: out, values: ['a'] })).text, 'k,v\na,1\na,3\n');
  t.match((await printed(verify, { input: out })).text, /is whole/);
  await partition({ input: stream('k,v\na,4\n'), by: 'k', out, mode: 'replace-partitions', compress: 'none' });
  t.equal(manifestOf(folder, 'd').version, 1);
});

t.test('writeParts writes zstd, and coalesce keeps it', async (t) => {
  const folder = scratch(t);
  const out = folder.path('d');
  await pipeline(readRecords(stream(SMALL)), keyBy('k'), partitionBy(4), writeParts(out, { format: 'csv', compress: 'zstd' }));
  t.equal(folder.rpart('coalesce d -n 1 -o one').status, 0);
  t.strictSame(Object.keys(folder.parts('one')), ['part-00000.csv.zst']);
  t.strictSame((await textOf(folder.path('one'))).split('\n').sort(), SMALL.split('\n').sort());
});

t.test('an output that cannot be what its name or options say is bad usage', async (t) => {
  const folder = scratch(t);
  const cases = [
    ...['a.xlsx', 'a.zip', 'a.csv.bz2', 'a.csv.xz', 'a.tar.gz'].map((name) => [
      { out: folder.path(name) },
      /does not write \.\w+ files/,
    ]),
    [{ out: 's3://bucket/x' }, /does not write s3:\/\/ addresses/],
    [{ out: folder.path('d'), compress: 'snappy' }, /only for Parquet/],
    [{ out: folder.path('d'), compress: 'zstd', gzip: true }, /contradicts/],
  ];
  for (const [options, message] of cases) {
    for (const job of [cat, partition])
      await t.rejects(job({ input: stream(SMALL), ...(job === partition && { by: 'k' }), ...options }), {
        code: 'BAD_OPTION',
        message,
      });
  }
  await t.rejects(cat({ input: stream(SMALL), out: folder.path('a.csv.gz'), compress: 'zstd' }), {
    message: /name the file \S+a.csv.zst$/,
  });
  await t.rejects(cat({ input: stream(SMALL), out: folder.path('a.csv.gz'), compress: 'none' }), {
    message: /name the file \S+a.csv$/,
  });
  t.strictSame(folder.list(), []);
});

t.test('a dataset that already has such a name keeps working', async (t) => {
  const folder = scratch(t);
  await partition({ input: stream(SMALL), by: 'k', out: folder.path('d') });
  for (const [from, name] of [
    ['d', 'd.zip'],
    ['d.zip', 'd.xz'],
  ]) {
    fs.renameSync(folder.path(from), folder.path(name));
    await partition({ input: stream('k,v\nc,3\n'), by: 'k', out: folder.path(name), mode: 'append' });
  }
  t.equal(await textOf(folder.path('d.xz')), `${SMALL}c,3\nc,3\n`);
});
