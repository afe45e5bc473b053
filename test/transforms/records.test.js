import assert from 'node:assert/strict';
import fs from 'node:fs';
import { PassThrough, Readable } from 'node:stream';
import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { formatRecords, parseRecords, readRecords } from 'rpart';
import t from 'tap';
import { failureOf, holds, run, scratch } from './support.js';

const parse = (text, options) => run([Buffer.from(text)], parseRecords(options));
const format = async (records, options) => Buffer.concat(await run(records, formatRecords(options))).toString();

t.test('CSV cells are strings, however the bytes are cut', async (t) => {
  const bytes = Buffer.from('\ufeffid;note\r\n007;"é\n""x"""\r\n8;\r\n');
  const records = [
    { id: '007', note: 'é\n"x"' },
    { id: '8', note: '' },
  ];
  t.strictSame(await parse(bytes), records);
  t.strictSame(
    await run(
      [...gzipSync(bytes)].map((byte) => Buffer.of(byte)),
      parseRecords(),
    ),
    records,
  );
  t.strictSame(await parse('a,b\n', { header: false }), [{ 1: 'a', 2: 'b' }]);
  t.strictSame(await run([], parseRecords()), []);
});

t.test('a column called __proto__ is a field like any other', async (t) => {
  const records = await parse('__proto__,b\n1,2\n');
  t.strictSame(Object.entries(records[0]), [
    ['__proto__', '1'],
    ['b', '2'],
  ]);
  t.equal(await format(records, { format: 'csv' }), '__proto__,b\n1,2\n');
});

t.test('JSON keeps its types, and its long integers', async (t) => {
  const text = '{"id":9007199254740993,"list":[1.5,null,{"n":-9007199254740993}],"text":"9007199254740993"}\n';
  const record = { id: 9007199254740993n, list: [1.5, null, { n: -9007199254740993n }], text: '9007199254740993' };
  t.strictSame(await parse(text), [record]);
  t.strictSame(await parse(`[${text},${text}]`), [record, record]);
  t.equal(await format([record]), text);
});

const cell = fc.string({ unit: fc.constantFrom(...'a1 ,;\t"\n\r\\é😀') });
const tables = fc.array(fc.record({ a: cell, b: cell }, { noNullPrototype: true }), { minLength: 1 });

await holds(
  t,
  'what is formatted parses back',
  [tables, fc.constantFrom('csv', 'tsv', 'ndjson')],
  async (records, name) => {
    assert.deepEqual(await parse(await format(records, { format: name }), { format: name }), records);
  },
  100,
);

t.test('CSV has the given columns, or those of the first record', async (t) => {
  const records = [
    { a: 1, b: { c: true } },
    { b: null, c: 'late' },
  ];
  t.equal(await format(records, { format: 'csv', columns: ['c', 'b'] }), 'c,b\n,"{""c"":true}"\nlate,\n');
  t.equal(await format([], { format: 'csv', columns: ['c', 'b'] }), 'c,b\n');
  await t.rejects(format(records, { format: 'csv' }), { code: 'BAD_RECORD', column: 'c' });
  await t.rejects(format(['text']), { code: 'BAD_INPUT' });
  t.equal(await format([{ a: '=1+1', b: -2 }], { format: 'csv', escapeFormulas: true }), "a,b\n'=1+1,-2\n");
});

t.test('readRecords reads its inputs in turn, aligned by name', async (t) => {
  const path = `${scratch(t)}/first.csv`;
  fs.writeFileSync(path, 'a,b\n1,2\n');
  t.strictSame(await run(readRecords([path, Readable.from(['b,a\n4,3\n'])])), [
    { a: '1', b: '2' },
    { a: '3', b: '4' },
  ]);
});

t.test('bad input fails the stream, and says where', async (t) => {
  const path = `${scratch(t)}/bad.csv`;
  await t.rejects(run(readRecords(path)), { code: 'INPUT_MISSING' });
  fs.writeFileSync(path, 'a,b\n1,2\n1,2,3\n');
  await t.rejects(run(readRecords(path)), { code: 'BAD_RECORD', file: path, line: 3 });
  await t.rejects(parse('{"a":1}\n{"a":\n'), { code: 'BAD_RECORD', line: 2 });
});

t.test("an input's own error arrives unchanged", async (t) => {
  const [input, boom] = [new PassThrough(), new Error('boom')];
  const records = readRecords(input);
  input.destroy(boom);
  t.equal(await failureOf(run(records)), boom);
});

t.test('an abort ends the wait for a silent input, and destroys it', async (t) => {
  const [input, control] = [new PassThrough(), new AbortController()];
  const running = run(readRecords(input, { signal: control.signal }));
  input.write('a,b\n', () => control.abort());
  await t.rejects(running, { name: 'AbortError' });
  t.ok(input.destroyed);
  await t.rejects(run(readRecords(Readable.from(['a\n1\n']), { signal: control.signal })), { name: 'AbortError' });
});

t.test('a reader that leaves stops an endless input', async (t) => {
  const input = new Readable({ read: () => input.push('1,2\n'.repeat(4096)) });
  const records = readRecords(input, { header: false });
  for await (const _ of records) break;
  await new Promise((resolve) => records.on('close', resolve));
  t.ok(input.destroyed);
});

t.test('a stream that was never read still destroys its input', async (t) => {
  const input = new PassThrough();
  await new Promise((resolve) => readRecords(input).destroy().on('close', resolve));
  t.ok(input.destroyed);
});

t.test('an object that JSON spells as a string is that string in CSV', async (t) => {
  t.equal(
    await format([{ a: new URL('file:///a'), b: new Date(0) }], { format: 'csv' }),
    'a,b\nfile:///a,1970-01-01T00:00:00.000Z\n',
  );
});

t.test('columns order names that are numbers too', async (t) => {
  t.equal(await format([{ 1: 1, 2: 2, b: 3 }], { columns: ['b', '2', '1'] }), '{"b":3,"2":2,"1":1}\n');
});

t.test('formatRecords has the layouts of a printed file', async (t) => {
  const records = [{ a: '1;2' }, { a: 'x\ny' }];
  t.equal(await format(records, { delimiter: ';', crlf: true, bom: true }), '\ufeffa\r\n"1;2"\r\n"x\ny"\r\n');
  t.equal(await format([{ a: ']', b: 1 }], { format: 'csv', delimiter: ']' }), 'a]b\n"]"]1\n');
  t.equal(await format(records, { format: 'json' }), '[\n{"a":"1;2"},\n{"a":"x\\ny"}\n]\n');
  t.equal(await format([], { format: 'json' }), '[]\n');
});

t.test('a reader computes, filters and picks columns as a job does', async (t) => {
  const options = { add: 'twice=2*n', where: 'n > 1', select: 'twice,k' };
  t.strictSame(await parse('k,n\na,1\nb,2\n', options), [{ twice: 4, k: 'b' }]);
  t.strictSame(await parse('{"k":"a","n":1}\n{"k":"b","n":2}\n', options), [{ twice: 4, k: 'b' }]);
});

t.test('a wide table, long cells and odd names all make plain records', async (t) => {
  const odd = ['"); throw 1; ("', 'toString', '\\', '`x\u2028', '10'];
  for (const names of [odd, Array.from({ length: 300 }, (_, index) => `c${index}`)]) {
    const records = [10, 3000].map((size) =>
      Object.fromEntries(names.map((name, index) => [name, 'é"😀,'.repeat(size).slice(5 * (index % 3))])),
    );
    const text = await format(records, { format: 'csv', columns: names });
    t.ok(isDeepStrictEqual(await parse(text, { format: 'csv', delimiter: ',' }), records));
  }
});
