// Parquet stays within --memory, whatever the number of files or the size of a page.
import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { cat } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { runOn } from '../support/text.js';

const MB = 2 ** 20;

function checkWithin128MB(t, folder, line, rows) {
  const { status, stderr } = folder.shell(`${line} --memory 128MB --stats stats.json`);
  const { rowsOut, peakMemory } = JSON.parse(folder.read('stats.json'));
  t.strictSame([status, rowsOut], [0, rows], stderr);
  t.ok(peakMemory <= 128 * MB, `${line} took ${Math.round(peakMemory / MB)} MB`);
}

t.test('ten thousand partitions', async (t) => {
  const folder = scratch(t);
  const rows = `(echo k,id,text; seq 500000 | awk '{ print $1 % 10000 "," $1 ",text " $1 }')`;
  checkWithin128MB(t, folder, `${rows} | rpart partition --by k --to parquet -o d`, 500_000);
  checkWithin128MB(t, folder, 'rpart sort d --by id:desc -o sorted.parquet', 500_000);
  t.equal(folder.rpart('head sorted.parquet -n 1').stdout, 'id,text,k\n500000,text 500000,0\n');
});

t.test('a file that is larger than the memory, with values that do not compress', async (t) => {
  const folder = scratch(t);
  folder.shell('(echo text; head -c 120000000 /dev/urandom | base64 | tr -d "\\r") > in.csv');
  const rows = Number(folder.shell('wc -l < in.csv').stdout) - 1;
  for (const codec of ['snappy', 'zstd']) checkWithin128MB(t, folder, `rpart cat in.csv --compress ${codec} -o a.parquet`, rows);
  checkWithin128MB(t, folder, 'rpart cat a.parquet -o out.csv', rows);
  t.equal(folder.shell('cmp in.csv out.csv').status, 0);
});

t.test('a page that there is no room for is read through a window', async (t) => {
  const texts = Array.from({ length: 60_000 }, (_, id) => (id % 7 === 0 ? null : `${id}.`.repeat(id === 30_000 ? 400_000 : 40)));
  const expected = `n,s\n${texts.map((text, id) => `${id % 5},${text ?? ''}\n`).join('')}`;
  const columnData = [
    { name: 'n', type: 'INT32', data: texts.map((_, id) => id % 5) },
    { name: 's', type: 'STRING', data: texts, encoding: 'PLAIN' },
  ];
  const compressors = {
    GZIP: (bytes) => gzipSync(bytes, { level: 1 }),
    BROTLI: (bytes) => brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 0 } }),
  };
  for (const codec of ['UNCOMPRESSED', 'SNAPPY', 'GZIP', 'BROTLI']) {
    const file = Buffer.from(parquetWriteBuffer({ columnData, codec, compressors, rowGroupSize: Infinity, pageSize: 100 * MB }));
    const { text, stats } = await runOn(cat, file, { memory: '1MB' });
    t.ok(text === expected, codec);
    // The stream itself is spilled too, since a footer is read first.
    t.equal(stats.spilledBytes > file.length + 10 * MB, codec !== 'UNCOMPRESSED', 'a compressed page waits in a spill file');
  }
});
