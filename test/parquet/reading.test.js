// Reading what other programs wrote, from wherever it comes.

import fs from 'node:fs';
import { gzipSync } from 'node:zlib';
import { parse } from 'csv-parse/sync';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { aggregate, cat, distinct, readRecords, sort } from 'rpart';
import t from 'tap';
import { zipOf } from '../compression/support.js';
import { scratch } from '../support/command.js';
import { printed } from '../support/jobs.js';
import { linesOf, runOn, textOf } from '../support/text.js';
import { exactRecords, exactRecordsOf, FIXTURES, fixture, metadataOf, STYLES, toParquet, typesOf } from './support.js';

const written = (columnData, options) => Buffer.from(parquetWriteBuffer({ columnData, ...options }));
const rounded = (rows) => rows.map((row) => ({ ...row, float: row.float && Math.fround(row.float) }));
const ROWS = rounded(exactRecords(fs.readFileSync(new URL('rows.ndjson', FIXTURES), 'utf8')));

t.test('every type, encoding and compression reads as pyarrow reads it, and is written again', async (t) => {
  for (const style of STYLES) t.strictSame(rounded(await exactRecordsOf(fixture(style))), ROWS, style);
  for (const compress of ['snappy', 'gzip', 'zstd', 'none']) {
    const again = await toParquet(fixture('snappy'), { compress });
    t.equal(metadataOf(again).row_groups[0].columns[0].meta_data.codec, compress.replace('none', 'uncompressed').toUpperCase());
    t.equal(await textOf(again), await textOf(fixture('snappy')), compress);
  }
});

t.test('it prints as CSV, or as NDJSON if it has nested columns', async (t) => {
  t.match(await textOf(fixture('snappy')), /^\{"bool":/);
  const file = written([
    { name: 'n', data: [1n, null], type: 'INT64' },
    { name: 'a,b', data: ['x "y"', ''], type: 'STRING' },
    { name: 'raw', data: [Uint8Array.of(97, 0, 255), null], type: 'BYTE_ARRAY' },
  ]);
  t.equal(await textOf(file), 'n,"a,b",raw\n1,"x ""y""",a\\x00\\xFF\n,"",\n');
  t.equal(await textOf(file, { to: 'tsv', exclude: 'raw' }), 'n\ta,b\n1\t"x ""y"""\n""\t\n');
  t.strictSame(await readRecords(file, { exclude: 'raw' }).toArray(), [
    { n: 1, 'a,b': 'x "y"' },
    { n: null, 'a,b': '' },
  ]);
  t.equal((await runOn(aggregate, file, { by: 'n', to: 'ndjson' })).text, '{"n":1,"count":1}\n{"n":null,"count":1}\n');
});

t.test('a dotted name reaches into a struct, as it does into the same rows as JSON', async (t) => {
  const [file, json] = [fixture('lz4-small-pages'), await textOf(fixture('snappy'))];
  const jobs = [
    [cat, { select: 'int8,struct.days,struct.a b' }],
    [cat, { where: `"struct.a b" = 'a'`, add: 'n=length(struct.days)', exclude: 'struct' }],
    [sort, { by: 'struct.a b:text' }],
    [distinct, { where: `"struct.a b" is null` }],
    [aggregate, { by: 'struct.a b', max: 'int8' }],
  ];
  const cellsOf = async (job, content, options) => parse((await runOn(job, content, { ...options, to: 'csv' })).text);
  for (const [job, options] of jobs) t.strictSame(await cellsOf(job, file, options), await cellsOf(job, json, options));
  t.match(typesOf(await toParquet(file, { select: 'struct.days' })), { 'struct.days': 'LIST', element: 'DATE' });
  await t.rejects(textOf(file, { select: 'struct.nothing' }), { code: 'UNKNOWN_COLUMN' });
});

t.test('it is known by its content, in files, pipes, archives and value directories', async (t) => {
  const file = await toParquet('n\n1\n');
  const folder = scratch(t, {
    'no-name': file,
    'a.parquet.gz': gzipSync(file),
    'a.zip': zipOf(['k=z/a.parquet', file]),
    'd/k=a/part-00000-x.snappy.parquet': file,
    'd/k=__HIVE_DEFAULT_PARTITION__/data_0.parquet': await toParquet('n\n2.5\n'),
    'd/_SUCCESS': '',
  });
  t.equal(await textOf(file, { chunkSize: 3 }), 'n\n1\n');
  t.equal(await textOf(gzipSync(file)), 'n\n1\n');
  const read = async (name, options) => (await printed(cat, { input: folder.path(name), ...options })).text;
  t.strictSame(await Promise.all(['no-name', 'a.parquet.gz', 'a.zip'].map((name) => read(name))), [
    'n\n1\n',
    'n\n1\n',
    'n,k\n1,z\n',
  ]);
  t.equal(await read('d', { to: 'ndjson' }), '{"n":1,"k":"a"}\n{"n":2.5,"k":null}\n');
  t.equal(await textOf(['n\n0\n', file]), 'n\n0\n1\n', 'beside CSV');
  await t.rejects(textOf(file, { skipLast: 1 }), { code: 'BAD_OPTION' });
  await t.rejects(textOf('n\n1\n', { format: 'parquet' }), { code: 'BAD_INPUT' });
});

/** Ten row groups of ten rows. */
const GROUPED = written(
  [
    { name: 'id', data: Array.from({ length: 100 }, (_, id) => id), type: 'INT32' },
    { name: 'name', data: Array.from({ length: 100 }, (_, id) => (id === 55 ? '' : `n${100 + id}`)), type: 'STRING' },
    { name: 'at', data: Array.from({ length: 100 }, (_, id) => new Date(id * 500)), type: 'TIMESTAMP' },
    { name: 'rare', data: Array.from({ length: 100 }, (_, id) => (id === 72 ? 0.5 : null)), type: 'DOUBLE' },
  ],
  { rowGroupSize: 10 },
);

t.test('--where skips the row groups that cannot match, and no others', async (t) => {
  const csv = await textOf(GROUPED);
  const rowsRead = {
    'id = 37': 10,
    'id >= 80 or id < 10': 30,
    'id > 1000': 0,
    'not id < 90': 10,
    "name like 'n12%'": 20,
    'name is null': 10,
    'rare is not null': 10,
    "at = '1970-01-01T00:00:04Z'": 10,
    'year(at) > 1970': 0,
    'id % 50 = 0': 100,
  };
  for (const [where, rows] of Object.entries(rowsRead)) {
    const { text, stats, notices } = await runOn(cat, GROUPED, { where });
    t.strictSame([text, stats.rowsIn, notices], [await textOf(csv, { where }), rows, []], where);
  }
});

t.test('only the columns that a job needs are decoded', async (t) => {
  const broken = Buffer.from(GROUPED);
  broken.fill(
    0xff,
    ...[0, 20].map((offset) => Number(metadataOf(GROUPED).row_groups[9].columns[1].meta_data.data_page_offset) + offset),
  );
  await t.rejects(textOf(broken), { code: 'BAD_INPUT' });
  t.equal(linesOf(await textOf(broken, { select: 'at,rare', where: 'id > 89' })).length, 11);
  t.equal((await runOn(aggregate, broken, { count: true })).text, 'count\n100\n');
});
