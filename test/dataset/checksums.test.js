import { crc32 } from 'node:zlib';
import t from 'tap';
import { scratch } from '../support/command.js';

// Large enough for threads to start and for pages to be reused, with files of very different sizes.
const rows = Array.from({ length: 300_000 }, (_, id) => `${Math.clz32(id * 7919 + 1) + (id % 3)},${'x'.repeat(id % 131)}${id}\n`);

for (const threads of [1, 3]) {
  t.test(`the manifest has each file's size and CRC-32, on ${threads} threads`, async (t) => {
    const folder = scratch(t, { 'in.csv': `k,v\n${rows.join('')}` });
    t.equal(folder.rpart(`partition in.csv --by k --max-rows 50000 --threads ${threads}`).status, 0);
    const listed = JSON.parse(folder.read('parts/_manifest.json')).files.map(({ path, bytes, crc32 }) => [
      path,
      [bytes, parseInt(crc32, 16)],
    ]);
    const found = Object.entries(folder.parts('parts', null)).map(([path, bytes]) => [path, [bytes.length, crc32(bytes)]]);
    t.ok(found.length > 10);
    t.strictSame(Object.fromEntries(listed), Object.fromEntries(found));
  });
}
