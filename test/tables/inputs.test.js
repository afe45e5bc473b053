// What can be named as an input, and the columns that come from its path.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { text as drain } from 'node:stream/consumers';
import { pathToFileURL } from 'node:url';
import { cat, join, readRecords } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed } from '../support/jobs.js';

const filesOf = (names) => Object.fromEntries(names.map((name) => [name, 'v\n1\n']));

t.test('a pattern stands for the paths that match, in name order', async (t) => {
  const box = scratch(
    t,
    filesOf(['b.csv', 'a10.csv', 'a2.csv', '.h.csv', 'x (1).csv', '[b].csv', 'd/e/f.csv', 'd/g.csv', 'd/_SUCCESS']),
  );
  const found = (pattern) => box.rpart(['cat', pattern, '--filename', 'f', '--select', 'f']).stdout.split('\n').slice(1, -1);
  t.strictSame(found('*.csv'), ['[b].csv', 'a10.csv', 'a2.csv', 'b.csv', 'x (1).csv']);
  t.strictSame(found('a?.csv'), ['a2.csv']);
  t.strictSame(found('[!b-z[]*.csv'), ['a10.csv', 'a2.csv']);
  t.strictSame(found('x (1)*'), ['x (1).csv']);
  t.strictSame(found('[b].csv'), ['[b].csv'], 'a path that exists is no pattern');
  t.strictSame(found('./d/*'), ['./d/e/f.csv', './d/g.csv']);
  t.strictSame(found('d/**'), ['d/e/f.csv', 'd/g.csv']);
  t.strictSame(found('**/f.*'), ['d/e/f.csv']);
  t.match(box.rpart(['cat', '*.tsv']), { status: 2, stderr: /no file matches/ });
  t.match(box.rpart(['cat', 'a*', '--rejects', 'a2.csv']), { status: 2, stderr: /--rejects would overwrite/ });
  t.equal(box.rpart(['join', 'a*', 'b.csv', '--on', 'v']).stdout, 'v\n1\n1\n', 'it is one side of a join');
});

t.test('--filename adds a last column', async (t) => {
  const box = scratch(t, { 'a.ndjson': '{"v":1}\n', 'b.csv': 'v,w\n2,3\n', 'c,d.txt': 'one\n' });
  const run = (args, input) => box.rpart(`${args} --filename from`, { input }).stdout;
  t.equal(run('cat a.ndjson b.csv'), '{"v":1,"from":"a.ndjson"}\n{"v":"2","w":"3","from":"b.csv"}\n');
  t.equal(run('cat a.ndjson - --to csv', '{"x":4}\n'), 'v,x,from\n1,,a.ndjson\n,4,-\n');
  t.equal(run('cat c,d.txt --format lines'), 'one,"c,d.txt"\n');
  box.rpart('partition b.csv --by v --drop-keys -o d');
  t.equal(run('cat d/'), 'w,v,from\n3,2,d/v=2/part-00000.csv\n');
  t.equal(run('aggregate b.csv b.csv --by from'), 'from,count\nb.csv,2\n');
  t.match(box.rpart('cat b.csv --filename w'), { status: 2, stderr: /has already/ });
});

t.test('keys in the path of an input are read with --path-keys, and else get a notice', async (t) => {
  const box = scratch(t, { 'y=1/m=a%2Fb/p.csv': 'v\n7\n', 'k=a/p.csv': 'K\na\n', 'k=b/p.ndjson': '{"v":8}\n' });
  t.equal(box.rpart('cat y=1/m=a%2Fb/p.csv --path-keys').stdout, 'v,y,m\n7,1,a/b\n');
  t.equal(box.rpart('cat y=1 --path-keys').stdout, 'v,y,m\n7,1,a/b\n');
  t.equal(box.rpart('cat k=b/p.ndjson --path-keys').stdout, '{"v":8,"k":"b"}\n');
  box.rpart('partition y=1 --by m --drop-keys -o z=2');
  t.equal(box.rpart('cat z=2 --path-keys').stdout, 'v,z,m\n7,2,a/b\n');
  for (const input of ['y=1', 'y=1/m=a%2Fb/p.csv', 'k=b'])
    t.match(box.rpart(`cat ${input} --strict`), { status: 1, stderr: /--path-keys/ });
  t.equal(box.rpart('cat k=a/p.csv --strict').status, 0, 'rows that have the key lose nothing');
});

t.test('an input may be a Buffer or a file URL', async (t) => {
  const box = scratch(t, { 'a b.csv': 'k\n1\n' });
  const url = pathToFileURL(box.path('a b.csv'));
  t.equal((await printed(cat, { input: [url, Buffer.from('k\n2\n')] })).text, 'k\n1\n2\n');
  t.equal((await printed(join, { left: new TextEncoder().encode('k\n1\n2\n'), right: url, on: 'k' })).text, 'k\n1\n');
  t.strictSame(await readRecords(url).toArray(), [{ k: '1' }]);
  await t.rejects(printed(cat, { input: new URL('https://example.org/a.csv') }), { code: 'BAD_OPTION' });
});

t.test('a stream that has been read to its end is no empty table', async (t) => {
  const box = scratch(t, { 'a.csv': 'k\n1\n' });
  for (const input of [fs.createReadStream(box.path('a.csv')), new Response('k\n1\n').body]) {
    await drain(input);
    await t.rejects(printed(cat, { input }), { code: 'BAD_INPUT' });
  }
  t.equal((await printed(cat, { input: Readable.from([]) })).text, '');
});
