import { gunzipSync, gzipSync } from 'node:zlib';
import { cat } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { bytes, chunked, textOf } from '../support/text.js';

const MEMBERS = Buffer.concat([gzipSync(bytes('k;v\ncaf\xc3')), gzipSync(''), gzipSync(bytes('\xa9;1\n'))]);

t.test('every member is read, whatever the chunks', async (t) => {
  for (const chunkSize of [1, 2, 7, Infinity]) t.equal(await textOf(MEMBERS, { chunkSize }), 'k;v\ncafé;1\n');
  t.equal(await textOf(Buffer.concat([MEMBERS, Buffer.alloc(512)])), 'k;v\ncafé;1\n', 'padding is no damage');
});

t.test('gzip that is cut off or damaged is an error', async (t) => {
  const whole = gzipSync('k\na\n');
  for (const size of [2, 12, whole.length - 1]) {
    await t.rejects(textOf(whole.subarray(0, size)), { code: 'BAD_INPUT', message: /gzip data is cut off/ });
  }
  const flipped = whole.map((byte, at) => (at === whole.length - 6 ? ~byte : byte));
  for (const content of [flipped, Buffer.concat([whole, bytes('b,c\n')])]) {
    await t.rejects(textOf(content), { code: 'BAD_INPUT', message: /gzip data is damaged/ });
  }
});

t.test("an output's name chooses its format and compression", async (t) => {
  const folder = scratch(t);
  await cat({ input: chunked('k\na\n'), out: folder.path('a.ndjson.gz') });
  t.equal(gunzipSync(folder.read('a.ndjson.gz', null)).toString(), '{"k":"a"}\n');
});

t.test('a binary file is refused for what it is', async (t) => {
  const starts = { 'PAR1\x15': /Parquet/, 'BZh91AY&SY': /bzip2/, '\0\0\0\x02\x03\x04': /not text/ };
  for (const [start, message] of Object.entries(starts)) {
    await t.rejects(textOf(bytes(`${start}rest`)), { code: 'BAD_INPUT', message });
  }
  t.equal(await textOf('PAR1,PK\n1,a\0\n'), 'PAR1,PK\n1,a\0\n', 'text that starts alike is not');
});
