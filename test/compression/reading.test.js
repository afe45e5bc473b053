import { gzipSync } from 'node:zlib';
import t from 'tap';
import { textOf } from '../support/text.js';
import { fixture, repeatingFrame, skippableFrame, TABLE } from './support.js';

const ZSTD = fixture('level-19.csv.zst');
const XZ = fixture('blocks.csv.xz');

t.test('what the real programs wrote is read, whatever the chunks', async (t) => {
  for (const name of ['level-19.csv.zst', 'long-window.csv.zst', 'level-9.csv.xz', 'blocks.csv.xz', 'piped.zip', 'zip64.zip']) {
    for (const chunkSize of [3, Infinity]) t.equal(await textOf(fixture(name), { chunkSize }), TABLE, name);
  }
});

t.test('every frame and stream is read', async (t) => {
  const options = { format: 'lines', chunkSize: 5 };
  t.equal(await textOf(Buffer.concat([skippableFrame('x'), ZSTD, skippableFrame(''), ZSTD]), options), TABLE + TABLE);
  t.equal(await textOf(Buffer.concat([XZ, Buffer.alloc(8), XZ]), options), TABLE + TABLE);
});

t.test('a stream that is cut off, or has more after its end, is bad data', async (t) => {
  for (const [name, whole] of Object.entries({ zstd: ZSTD, xz: XZ, zip: fixture('zip64.zip') })) {
    for (const size of [6, 20, whole.length >> 1, whole.length - 1])
      await t.rejects(textOf(whole.subarray(0, size)), { code: 'BAD_INPUT', message: new RegExp(`${name} data is cut off`) });
    const longer = Buffer.concat([whole, Buffer.from('more,rows\nthan,before\n')]);
    await t.rejects(textOf(longer), { code: 'BAD_INPUT', message: /more after its end/ });
  }
});

t.test('what cannot be read is named', async (t) => {
  await t.rejects(textOf(fixture('sha256.csv.xz')), { code: 'BAD_INPUT', message: /SHA-256.*xz -dc/ });
  await t.rejects(textOf(gzipSync(ZSTD)), { code: 'BAD_INPUT', message: /zstd inside gzip/ });
  await t.rejects(textOf(gzipSync(fixture('zip64.zip'))), { code: 'BAD_INPUT', message: /a zip archive/ });
});

t.test('a small file that expands into one endless record stops at the limit on records', async (t) => {
  for (const content of [repeatingFrame('a', 100_000, 20), fixture('one-record.xz')])
    await t.rejects(textOf(content, { maxRecord: '1MB' }), { message: /--max-record/ });
});

t.test('a window is held only within the memory', async (t) => {
  const blankLines = (blocks, windowLog) => repeatingFrame('\n', blocks, windowLog);
  const content = (blocks, windowLog) => Buffer.concat([ZSTD, blankLines(blocks, windowLog)]);
  t.equal(await textOf(content(1, 31), { memory: '1MB' }), TABLE, 'little content needs little of it');
  t.equal(await textOf(content(72, 24), { memory: '32MB' }), TABLE);
  await t.rejects(textOf(content(72, 24), { memory: '12MB' }), {
    code: 'OUT_OF_MEMORY',
    message: /window of 16 MB.*raise --memory/,
  });
  await t.rejects(textOf(content(72, 31), { memory: '12MB' }), {
    code: 'OUT_OF_MEMORY',
    message: /2 GB.*; pipe it through zstd/,
  });
  await t.rejects(textOf(fixture('one-record.xz'), { memory: '12MB', maxRecord: '64MB' }), { message: /dictionary of 16 MB/ });
});
