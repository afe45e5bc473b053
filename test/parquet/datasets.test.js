// Parquet datasets under every command and mode.
import fs from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { cat, coalesceParts, drop, each, keyBy, lookup, partition, readRecords, verify, writeParts } from 'rpart';
import t from 'tap';
import { copyTree } from '../dataset/steps.js';
import { readTree, scratch } from '../support/command.js';
import { budgets, csvOf, HEADER, holds, printed, rowsOf, stream, table, tables, textOf, unordered } from '../support/jobs.js';
import { metadataOf, toParquet, typesOf } from './support.js';

const CSV = 'year,id,price\n2025,a,1.5\n2026,b,2\n2025,c,\n';
const partTypes = (folder, name) => Object.values(folder.parts(name, null)).map(typesOf);

async function made(t, options = { by: 'year' }) {
  const folder = scratch(t);
  const out = folder.path('d');
  await partition({ input: stream(CSV), to: 'parquet', out, ...options });
  const add = (text, more) => partition({ input: stream(text), out, mode: 'append', ...options, ...more });
  return { folder, out, add };
}

t.test('all parts have one schema, and value directories leave their key out', async (t) => {
  const { folder, out } = await made(t);
  t.strictSame(Object.keys(folder.parts('d')), ['year=2025/part-00000.parquet', 'year=2026/part-00000.parquet']);
  t.strictSame(partTypes(folder, 'd'), Array(2).fill({ id: 'STRING', price: 'DECIMAL(18,1)' }));
  t.match(JSON.parse(folder.read('d/_manifest.json')), { version: 2, partitioner: { exactKeys: true, dropKeys: true } });
  await t.resolves(verify({ input: out }));
  t.match(await printed(lookup, { input: out, values: '2026' }), { text: 'id,price,year\nb,2.0,2026\n', filesRead: 1 });
  t.strictSame((await readRecords(out).toArray())[1], { id: 'c', price: null, year: 2025 });
  t.equal((await printed(each, { input: out, command: ['tail', '-n', '1'] })).text, 'c,,2025\nb,2.0,2026\n');
});

t.test('an empty partition has a file with the same schema, and named files keep their key', async (t) => {
  const { folder } = await made(t, { by: 'year', partitions: 5 });
  t.strictSame(partTypes(folder, 'd'), Array(5).fill({ year: 'INT64', id: 'STRING', price: 'DECIMAL(18,1)' }));
  await partition({ input: folder.path('d'), by: 'year', name: '{year}.parquet', out: folder.path('named') });
  t.match(typesOf(folder.read('named/2025.parquet', null)), { year: 'INT64' });
});

t.test('a directory whose name ends in .parquet gets Parquet, and so does one that is made from Parquet', async (t) => {
  const folder = scratch(t);
  await cat({ input: stream(CSV), partitions: 2, out: folder.path('a.parquet') });
  await partition({ input: folder.path('a.parquet'), by: 'id', compress: 'snappy', out: folder.path('b') });
  await partition({ input: folder.path('b'), by: 'id', to: 'csv', out: folder.path('c') });
  const first = (name) => Object.keys(folder.parts(name))[0];
  t.strictSame(['a.parquet', 'b', 'c'].map(first), ['part-00000.parquet', 'id=a/part-00000.parquet', 'id=a/part-00000.csv']);
  for (const options of [{ out: folder.path('x.parquet.gz') }, { out: folder.path('x.parquet'), bom: true }])
    await t.rejects(cat({ input: stream(CSV), ...options }), { code: 'BAD_OPTION' });
});

t.test('added rows take the format, the types and the compression, or are refused whole', async (t) => {
  const { folder, out, add } = await made(t, { by: 'year', compress: 'zstd' });
  await add('price,year,id\n3.50,2026,7\n', { compress: undefined });
  await add('{"year":2025,"id":"","price":4}\n', { mode: 'replace-partitions' });
  t.equal(await textOf(out), 'id,price,year\n"",4.0,2025\nb,2.0,2026\n7,3.5,2026\n');
  const codecs = Object.values(folder.parts('d', null)).map((file) => metadataOf(file).row_groups[0].columns[0].meta_data.codec);
  t.strictSame(codecs, ['ZSTD', 'ZSTD', 'ZSTD']);

  const before = folder.tree('d', null);
  await t.rejects(add('year,id,price\n2027,e,0.25\n'), { code: 'BAD_VALUE', column: 'price', message: /decimal\(18,1\)/ });
  await t.rejects(add('{"year":2027,"id":"e","price":"1"}\n'), { code: 'BAD_VALUE' });
  await t.rejects(add(CSV, { type: 'price:double' }), { code: 'DATASET_MISMATCH' });
  await t.rejects(add(CSV, { to: 'csv', dropKeys: true }), { code: 'DATASET_MISMATCH', message: /--to parquet/ });
  t.strictSame(folder.tree('d', null), before);

  await coalesceParts({ input: out, partitions: 1, type: 'price:double' });
  await add('year,day,price\nlater,2026-03-01,0.25\n', { mergeColumns: true });
  t.strictSame((await readRecords(out).toArray()).at(-1), { id: null, price: 0.25, day: '2026-03-01', year: 'later' });
  await t.resolves(verify({ input: out }));
});

t.test('a dataset that has no files yet takes its types from the first rows', async (t) => {
  const folder = scratch(t);
  const options = { by: 'year', to: 'parquet', out: folder.path('d'), onNotice() {} };
  await partition({ input: stream('year,id,price\n'), ...options });
  await partition({ input: stream(CSV), mode: 'append', ...options });
  t.strictSame(partTypes(folder, 'd')[0], { id: 'STRING', price: 'DECIMAL(18,1)' });
  await t.rejects(partition({ input: stream('year\n1\n'), mode: 'overwrite', ...options }), { message: /no other column/ });
});

t.test('what the manifest says of a key holds for its spelling in Parquet', async (t) => {
  const folder = scratch(t);
  const text = 'k,at\n1.5,2026-01-01 10:00:00\n2.25,2026-01-01 09:00:00\n1.50,2026-01-01 10:00:00\n';
  const write = async (name, options, rows = text) => {
    await partition({ input: stream(rows), to: 'parquet', out: folder.path(name), onNotice() {}, ...options });
    return {
      ...JSON.parse(folder.read(`${name}/_manifest.json`)),
      types: (await readRecords(folder.path(name)).toArray()).map(({ k }) => typeof k),
    };
  };
  const found = async (name, values) => (await printed(lookup, { input: folder.path(name), values })).rowsOut;
  await write('hash', { by: 'k', partitions: 4 });
  await write('time', { by: 'at', partitions: 4 });
  await write('named', { by: 'k', name: '{k}.parquet' });
  t.strictSame([await found('hash', '1.5'), await found('time', '2026-01-01 10:00:00'), await found('named', '1.50')], [1, 2, 1]);

  const numbers = { types: ['number'] };
  t.match(await write('range', { by: 'k', partitions: 2, range: true }), { ...numbers, partitioner: { type: 'numbered' } });
  t.match(await write('sorted', { partitions: 1, sort: 'k' }), { ...numbers, sort: { by: [{ column: 'k' }] } });
  t.equal((await write('tied', { partitions: 1, sort: 'k,at' })).sort, null);

  t.match(await write('plain', { by: 'k', partitions: 2 }, 'k\n1.25\n'), { ...numbers, partitioner: { type: 'hash' } });
  const refusal = { code: 'BAD_VALUE', message: /would be spelled otherwise/ };
  await t.rejects(write('plain', { by: 'k', partitions: 2, mode: 'append' }, 'k\n1.5\n'), refusal);
  await t.rejects(write('declared', { by: 'k', partitions: 2, type: 'k:int' }, 'k\n007\n'), refusal);
});

t.test('coalesce and drop keep the types, though the rows that stay would give others', async (t) => {
  const { folder, out, add } = await made(t);
  await add('year,id,price\n2025,1,5\n');
  await drop({ input: out, where: "id in ('a', 'b', 'c')" });
  await add('year,id,price\n2025,2,6\n');
  await coalesceParts({ input: out, partitions: 1 });
  t.strictSame(partTypes(folder, 'd'), [{ id: 'STRING', price: 'DECIMAL(18,1)' }]);
  t.equal(await textOf(out), 'id,price,year\n1,5.0,2025\n2,6.0,2025\n');
});

t.test('coalesce converts a dataset in place, unless that would change a key', async (t) => {
  const { folder, out } = await made(t, { by: 'year', to: 'csv' });
  await coalesceParts({ input: out, partitions: 1, to: 'parquet', onNotice() {} });
  t.strictSame(partTypes(folder, 'd'), Array(2).fill({ id: 'STRING', price: 'DECIMAL(18,1)' }));
  await partition({ input: stream('k,v\n a,1\n'), by: 'k', out: folder.path('e'), onNotice() {} });
  await t.rejects(coalesceParts({ input: folder.path('e'), partitions: 1, to: 'parquet' }), { message: /spell their key/ });
});

t.test('a part that was replaced is noticed', async (t) => {
  const { folder, out } = await made(t);
  folder.write({ 'd/year=2026/part-00000.parquet': await toParquet('id,price\nlonger,9.5\n') });
  t.match(await printed(cat, { input: out }), { text: /longer/, notices: [/has changed since/] });
  await t.rejects(verify({ input: out }), { code: 'DATASET_DAMAGED' });
  folder.write({ 'd/year=2026/part-00000.parquet': await toParquet('price,id\n9.5,much longer\n') });
  await t.rejects(textOf(out), { code: 'DATASET_DAMAGED', message: /other columns or types/ });
});

t.test("writeParts takes the types from JavaScript's values", async (t) => {
  const folder = scratch(t);
  const records = [
    { k: 'a', zip: '123', n: 2n ** 60n, x: 0.5, at: new Date(1500), ok: true, s: '', tags: ['t'] },
    { k: 'b', zip: '45', n: 1, x: null, at: null, ok: false, s: null, tags: null },
  ];
  const options = { format: 'parquet', by: 'k', type: 'x:double' };
  await pipeline(Readable.from(records), keyBy('k'), writeParts(folder.path('d'), options));
  const types = { zip: 'STRING', n: 'INT64', x: 'DOUBLE', at: 'TIMESTAMP UTC', ok: 'BOOLEAN', s: 'STRING', tags: 'STRING' };
  t.strictSame(partTypes(folder, 'd'), [types, types]);
  const [first, second] = await readRecords(folder.path('d')).toArray();
  t.strictSame(first, { ...records[0], at: '1970-01-01T00:00:01.5Z', tags: '["t"]' });
  t.strictSame(second, records[1]);
});

t.test('a dataset that the first release with Parquet wrote is read and added to', async (t) => {
  const out = scratch(t).path('d');
  copyTree(fileURLToPath(new URL('../fixtures/format-2/parquet', import.meta.url)), out);
  await t.resolves(verify({ input: out }));
  await partition({ input: stream('year,id,price\n2026,d,3\n'), by: 'year', out, mode: 'append' });
  t.equal(await textOf(out), 'id,price,year\na,1.5,2025\nc,,2025\nb,2.0,2026\nd,3.0,2026\n');
});

const layouts = fc.constantFrom({ by: 'k' }, { by: 'k', partitions: 3, sort: 'n' }, { maxRows: 700 });
const root = scratch(t);
let runs = 0;

await holds(
  t,
  'the rows come back, and the bytes depend on neither memory nor threads',
  [tables(2500, [4, 40]), layouts, budgets],
  async (shape, layout, memory) => {
    const rows = table(shape);
    const [a, b] = [root.path(`a${runs}`), root.path(`b${runs++}`)];
    const write = (options) =>
      partition({ input: stream(csvOf(HEADER, rows)), to: 'parquet', onNotice() {}, ...layout, ...options });
    await write({ out: a, memory, threads: 1 });
    await write({ out: b, threads: 3 });
    const { text } = await printed(cat, { input: a, select: HEADER, memory });
    const isSame = JSON.stringify(readTree(a, 'latin1')) === JSON.stringify(readTree(b, 'latin1'));
    for (const folder of [a, b]) fs.rmSync(folder, { recursive: true });
    return isSame && unordered(rowsOf(text)).join() === unordered(rows).join();
  },
  9,
);
