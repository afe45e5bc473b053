// The forms that a printed result can have, and the streams that it can go to.
import { cat, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { textOf } from '../support/text.js';

t.test('--to json is one array with an item on each line', async (t) => {
  t.equal(await textOf('{"a":1.0}\n{"a":2}\n', { to: 'json' }), '[\n{"a":1.0},\n{"a":2}\n]\n');
  t.equal(await textOf('a\n', { to: 'json' }), '[]\n');
  const many = JSON.parse(await textOf(`v\n${'x\n'.repeat(400_000)}`, { to: 'json', crlf: true }));
  t.equal(many.length, 400_000);
});

t.test('--crlf ends rows, and leaves line breaks in cells alone', async (t) => {
  const text = await textOf('#c\n"a\nb",c\n"1\n2",3\n', { crlf: true, bom: true, comment: '#' });
  t.equal(text, '\ufeff#c\r\n"a\nb",c\r\n"1\n2",3\r\n');
});

t.test('they are for printing and for one file', async (t) => {
  const box = scratch(t, { 'in.csv': 'k\n1\n' });
  for (const flags of ['--to json', '--crlf', '--bom'])
    t.match(box.rpart(`cat in.csv -o d ${flags}`), { status: 2, stderr: /one file/ });
  t.match(box.rpart('cat in.csv -o a.json --strict'), { status: 0, stderr: /--to json/ });
  t.equal(box.read('a.json'), '{"k":"1"}\n');
  t.equal(box.rpart('cat a.json -o a.json --to json').status, 0);
  t.strictSame(JSON.parse(box.read('a.json')), [{ k: '1' }]);
  t.equal(box.rpart('cat in.csv -o a.ndjson --to json').status, 2);
  t.equal(box.rpart('cat -o a.json --to json', { input: '' }).status, 1, 'an empty input does not wipe an array');
});

t.test('out may be a web stream, which is closed or aborted', async (t) => {
  const { readable, writable } = new TransformStream();
  const [text] = await Promise.all([
    new Response(readable).text(),
    sort({ input: Buffer.from('v\n2\n1\n'), by: 'v', out: writable }),
  ]);
  t.equal(text, 'v\n1\n2\n');

  const broken = new TransformStream();
  const read = new Response(broken.readable).text();
  await Promise.all([
    t.rejects(read),
    t.rejects(cat({ input: Buffer.from('v\n"1\n'), out: broken.writable }), { code: 'BAD_RECORD' }),
  ]);

  const failing = new WritableStream({ write: () => Promise.reject(new Error('gone')) });
  await t.rejects(cat({ input: Buffer.from('v\n1\n'), out: failing }), /gone/);
});
