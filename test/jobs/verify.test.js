import fs from 'node:fs';
import { verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';

function setUp(t, flags = '') {
  const folder = scratch(t);
  folder.rpart(`partition --by k ${flags}`, { input: 'k,v\na,1\nb,2\nc,3\n' });
  return folder;
}

t.test('a whole dataset passes, also compressed or copied', async (t) => {
  const whole = { status: 0, stdout: 'parts is whole: 3 files, 3 rows\n', stderr: '' };
  t.has(setUp(t).rpart('verify parts'), whole);
  t.has(setUp(t, '--gzip -o first').shell('cp -R first parts && mkdir parts/lost+found && rpart verify parts'), whole);
});

t.test('every fault gets a line', async (t) => {
  const folder = setUp(t);
  for (const name of ['k=a/part-00000.csv', '_SUCCESS']) fs.rmSync(folder.path('parts', name));
  folder.write({ 'parts/k=b/part-00000.csv': 'k,v\nb,9\n', 'parts/k=c/part-00001.csv': '' });
  const { status, stdout, stderr } = folder.rpart('verify parts');
  t.equal(status, 1);
  t.equal(stdout, 'missing: k=a/part-00000.csv\nchanged: k=b/part-00000.csv\nmissing: _SUCCESS\nunlisted: k=c/part-00001.csv\n');
  t.match(stderr, /parts does not match its manifest/);
  await t.rejects(verify({ input: folder.path('parts') }), { code: 'DATASET_DAMAGED' });
});

t.test("the manifest's row counts are checked too", async (t) => {
  const { read, write, rpart } = setUp(t);
  write({ 'parts/_manifest.json': read('parts/_manifest.json').replace('"rows":1', '"rows":5') });
  t.match(rpart('verify parts'), { status: 1, stdout: /has 1 row, and the manifest says 5/ });
});

t.test('a reader that leaves does not change the verdict', async (t) => {
  const folder = setUp(t);
  for (let index = 0; index < 1000; index++) folder.write({ [`parts/${'x'.repeat(200)}${index}`]: '' });
  t.equal(folder.shell('rpart verify parts | head -n 1').status, 1);
});
