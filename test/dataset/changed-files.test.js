import fs from 'node:fs';
import { Writable } from 'node:stream';
import { cat, partition, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream, textOf } from '../support/jobs.js';

async function dataset(t) {
  const folder = scratch(t);
  const input = folder.path('in');
  await partition({ input: stream('k,v\na,1\nb,2\nc,3\n'), by: 'k', out: input });
  return { ...folder, input };
}

t.test('verify names each missing, changed and unlisted file', async (t) => {
  const { input, write, path, read } = await dataset(t);
  t.match(await printed(verify, { input }), { text: /is whole: 3 files, 3 rows\n$/ });
  for (const name of ['k=a/part-00000.csv', '_SUCCESS']) fs.rmSync(path('in', name));
  write({ 'in/k=b/part-00000.csv': 'k,v\nb,7\n', 'in/k=c/extra.csv': '' });
  await t.rejects(verify({ input, out: path('report.txt') }), { code: 'DATASET_DAMAGED' });
  t.equal(
    read('report.txt'),
    'missing: k=a/part-00000.csv\nchanged: k=b/part-00000.csv\nmissing: _SUCCESS\nunlisted: k=c/extra.csv\n',
  );
});

t.test('a file that is missing or cut short is an error before any row is read', async (t) => {
  const { input, write, path } = await dataset(t);
  write({ 'in/k=c/part-00000.csv': 'k,v\n' });
  await t.rejects(textOf(input), { code: 'DATASET_DAMAGED', message: /k=c.*shorter/ });
  fs.rmSync(path('in/k=b/part-00000.csv'));
  await t.rejects(textOf(input), { code: 'DATASET_DAMAGED', message: /k=b.*missing/ });
});

t.test('any other change is read, with a notice', async (t) => {
  const { input, write } = await dataset(t);
  write({ 'in/k=b/part-00000.csv': 'k,v\nb,22\n', 'in/k=b/unlisted.csv': 'k,v\nb,0\n' });
  t.match(await printed(cat, { input }), { text: 'k,v\na,1\nb,22\nc,3\n', notices: [/k=b.*has changed/] });
  await t.rejects(printed(cat, { input, strict: true }), { code: 'STRICT' });
});

t.test('a reader that a commit overtakes fails, and never mixes versions', async (t) => {
  const input = scratch(t).path('in');
  const put = (word) =>
    partition({ input: stream(`v\n${`${word}\n`.repeat(600_000)}`), partitions: 3, out: input, mode: 'overwrite' });
  await put('old');
  let [text, overtaken] = ['', undefined];
  const write = (chunk, _, done) => {
    text += chunk;
    (overtaken ??= put('new')).then(() => done(), done);
  };
  await t.rejects(cat({ input, out: new Writable({ write }), threads: 1 }), { code: 'DATASET_CHANGED' });
  t.notOk(text.includes('new'));
});
