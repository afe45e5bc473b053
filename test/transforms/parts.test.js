import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import * as rpart from 'rpart';
import t from 'tap';
import { add, entriesOf, failureOf, keysOf, run, scattered, scratch, valuesOf } from './support.js';

const { keyBy, partitionBy, readParts, readRecords, writeParts } = rpart;

/** The text of each data file. */
function partsIn(directory) {
  const names = fs.readdirSync(directory, { recursive: true }).filter((name) => /part-\d+\.\w+$/.test(name));
  return Object.fromEntries(names.sort().map((name) => [name, fs.readFileSync(`${directory}/${name}`, 'utf8')]));
}

async function written(t, entries, options) {
  const out = `${scratch(t)}/out`;
  await pipeline(entries, writeParts(out, options));
  return partsIn(out);
}

t.test('the streams and the job write the same parts', async (t) => {
  const [input, streamed, job] = ['in.csv', 'streamed', 'job'].map((name) => `${scratch(t)}/${name}`);
  const rows = [...scattered(3000, 101)].map(
    ({ key, value }) => `${value % 13 || ''},"n, ${value}",${key ? `"${key},5"` : ''}\n`,
  );
  fs.writeFileSync(input, `class,name,score\n${rows.join('')}`);
  const sorted = rpart.sortWithinPartition({ by: 'score:desc', memory: '64KB' });
  await pipeline(readRecords(input), keyBy('class'), partitionBy(20), sorted, writeParts(streamed, { format: 'csv' }));
  await rpart.partition({ input, by: ['class'], partitions: 20, sort: 'score:desc', out: job });
  t.strictSame(partsIn(streamed), partsIn(job));
  t.strictSame(await run(readParts(streamed)), await run(readParts(job)));
});

t.test('readParts gives back the entries, partition by partition', async (t) => {
  const out = `${scratch(t)}/out`;
  const entries = await run(
    [
      { k: 'a', n: 1 },
      { k: '', n: 2n ** 60n },
      { k: 'b', n: [3] },
    ],
    keyBy('k'),
    partitionBy(5),
  );
  await pipeline(entries, writeParts(out, { gzip: true }));
  t.strictSame(
    await run(readParts(out)),
    entries.toSorted((a, b) => a.partition - b.partition),
  );
});

t.test('a dataset claims a key only if the rows are where its hash puts them', async (t) => {
  const out = `${scratch(t)}/out`;
  await pipeline([{ k: 'a' }, { k: 'a' }], keyBy('k'), rpart.repartition(2), writeParts(out));
  t.strictSame(keysOf(await run(readParts(out))), [null, null]);
});

t.test('a value is written after the key columns that it lacks', async (t) => {
  const sums = await run(
    entriesOf([
      ['a', 1],
      ['a', 2],
    ]),
    rpart.reduceByKey(add),
  );
  t.strictSame(await written(t, sums), { 'part-00000.ndjson': '{"key":"a","value":3}\n' });
  const pair = [{ key: ['x', 'y'], value: { n: 1, b: 'y' }, keyColumns: ['a', 'b'] }];
  t.strictSame(await written(t, pair, { format: 'csv' }), { 'part-00000.csv': 'a,n,b\nx,1,y\n' });
  const record = ({ key, value }) => ({ word: key, count: value });
  t.strictSame(await written(t, sums, { format: 'tsv', record }), { 'part-00000.tsv': 'word\tcount\na\t3\n' });
});

t.test('every CSV part has every column, also an empty part', async (t) => {
  const entries = [{ a: 1 }, { b: 2 }].map((value, partition) => ({ key: null, value, partition, numPartitions: 3 }));
  t.strictSame(Object.values(await written(t, entries, { format: 'csv' })), ['a,b\n1,\n', 'a,b\n,2\n', 'a,b\n']);
  t.strictSame(Object.values(await written(t, [], { format: 'csv', columns: ['a'] })), ['a\n']);
});

t.test('by makes value directories', async (t) => {
  const out = `${scratch(t)}/out`;
  const records = [
    { n: '1', city: 'Oslo' },
    { n: '2', city: 'a/b' },
    { n: '3', city: 'Oslo' },
  ];
  await pipeline(records, keyBy('n'), writeParts(out, { format: 'csv', by: 'city', dropKeys: true }));
  t.strictSame(partsIn(out), { 'city=Oslo/part-00000.csv': 'n\n1\n3\n', 'city=a%2Fb/part-00000.csv': 'n\n2\n' });
  const entries = await run(readParts(out));
  t.strictSame(valuesOf(entries), [records[0], records[2], records[1]]);
  t.strictSame(
    entries.map(({ key, partition }) => [key, partition]),
    [
      ['Oslo', 0],
      ['Oslo', 0],
      ['a/b', 1],
    ],
  );
  await t.rejects(written(t, entries, { by: 'citty' }), { code: 'UNKNOWN_COLUMN' });
});

t.test('modes', async (t) => {
  const out = `${scratch(t)}/out`;
  const write = (n, mode) => pipeline([{ n }], keyBy('n'), partitionBy(1), writeParts(out, { mode }));
  const numbers = async () => valuesOf(await run(readParts(out))).map(({ n }) => n);
  await write(1);
  await t.rejects(write(2), { code: 'OUTPUT_EXISTS' });
  await write(3, 'append');
  t.strictSame(await numbers(), [1, 3]);
  await pipeline(
    readParts(out),
    rpart.mapValues(({ n }) => ({ n: n * 10 })),
    writeParts(out, { mode: 'overwrite' }),
  );
  t.strictSame(await numbers(), [10, 30], 'a dataset may replace itself');
});

t.test('a failure publishes nothing, and leaves nothing by the time the pipeline settles', async (t) => {
  const boom = new Error('boom');
  const fail = () => {
    throw boom;
  };
  function* source(atEnd) {
    for (const { key, value } of scattered(3000)) yield { key, value: { value, text: 'x'.repeat(200) } };
    atEnd?.();
  }
  for (const format of ['csv', 'ndjson']) {
    const tmp = scratch(t);
    const control = new AbortController();
    const write = (options) => writeParts(`${tmp}/out`, { format, tmp, memory: '64KB', ...options });
    t.equal(await failureOf(pipeline(source(fail), partitionBy(4), write())), boom);
    t.strictSame(fs.readdirSync(tmp), []);
    t.equal(await failureOf(pipeline(source(), write({ record: ({ value }) => (value.value === 2900 ? fail() : value) }))), boom);
    t.strictSame(fs.readdirSync(tmp), []);
    await t.rejects(
      pipeline(
        source(() => control.abort()),
        write({ signal: control.signal }),
      ),
      { name: 'AbortError' },
    );
    t.strictSame(fs.readdirSync(tmp), []);
  }
});

t.test('the key comes first and is never lost, whatever the names', async (t) => {
  const text = async (entry) => (await written(t, [entry], { format: 'csv' }))['part-00000.csv'];
  t.equal(await text({ key: 'x', value: 2, keyColumns: ['value'] }), 'value,value_2\nx,2\n');
  t.equal(await text({ key: 'x', value: 2, keyColumns: ['Value'] }), 'Value,value\nx,2\n');
  t.equal(await text({ key: 'x', value: { 2024: 7 }, keyColumns: ['k'] }), 'k,2024\nx,7\n');
});

t.test('what could not be read back is not published', async (t) => {
  const nested = (depth) => (depth === 0 ? 1 : { in: nested(depth - 1) });
  const circle = {};
  circle.self = circle;
  for (const [value, options, message] of [
    [{ k: 'a' }, { format: 'csv', by: 'k', dropKeys: true }, /no columns/],
    [{}, { format: 'csv' }, /no columns/],
    [{}, { record: () => [1, 2] }, /must be an object/],
    [nested(257), {}, /more than 256 deep/],
    [circle, { format: 'csv' }, /contains itself/],
    [{ day: new Date(Number.NaN) }, {}, /invalid Date/],
  ]) {
    const out = `${scratch(t)}/out`;
    await t.rejects(pipeline([{ key: 1, value }], writeParts(out, options)), { name: 'RpartError', message });
    t.notOk(fs.existsSync(out));
  }
  const out = `${scratch(t)}/out`;
  await pipeline([{ key: 1, value: nested(256) }], writeParts(out));
  t.strictSame(await run(readRecords(out)), [nested(256)]);
});

t.test('an empty key that was dropped comes back as its format would have it', async (t) => {
  for (const [format, k] of [
    ['csv', ''],
    ['ndjson', null],
  ]) {
    const out = `${scratch(t)}/out`;
    await pipeline([{ key: 1, value: { k, v: '1' } }], writeParts(out, { format, by: 'k', dropKeys: true }));
    t.strictSame(await run(readRecords(out)), [{ v: '1', k }]);
  }
});

t.test('a delimiter is written, and remembered', async (t) => {
  const out = `${scratch(t)}/out`;
  const value = { a: 'x;y', b: '1,5' };
  const parts = writeParts(out, { delimiter: ';' });
  t.equal(parts.stats, undefined);
  await pipeline([{ key: 1, value }], parts);
  t.match(parts.stats, { rowsIn: 1, rowsOut: 1, filesWritten: 1, spilledBytes: 0 });
  t.strictSame(partsIn(out), { 'part-00000.csv': 'a;b\n"x;y";1,5\n' });
  t.strictSame(await run(readRecords(out)), [value]);
  for (const delimiter of ['', '"', '\n', '::', 5]) t.throws(() => writeParts(out, { delimiter }), { code: 'BAD_OPTION' });
});

t.test("appended rows take the dataset's separator, and its order and spelling of columns", async (t) => {
  const out = `${scratch(t)}/out`;
  await rpart.partition({ input: Buffer.from('Id;note;n\n1;a;2\n'), partitions: 1, out });
  const append = (value, options) =>
    pipeline([{ key: 1, value }], writeParts(out, { format: 'csv', mode: 'append', ...options }));
  await append({ n: '1,5', id: 'x;y' });
  await t.rejects(append({ id: 3, more: 4 }), { code: 'DATASET_MISMATCH' });
  await append({ id: 3, more: 4 }, { mergeColumns: true });
  t.strictSame(await run(readRecords(out)), [
    { Id: '1', note: 'a', n: '2', more: '' },
    { Id: 'x;y', note: '', n: '1,5', more: '' },
    { Id: '3', note: '', n: '', more: '4' },
  ]);
});

t.test('a template names the files, and gives their format', async (t) => {
  const out = `${scratch(t)}/out`;
  await pipeline([{ k: 'a', n: 1 }], keyBy('k'), writeParts(out, { by: 'k', name: '{k}.csv', manifest: false }));
  t.strictSame([fs.readdirSync(out).sort(), fs.readFileSync(`${out}/a.csv`, 'utf8')], [['_SUCCESS', 'a.csv'], 'k,n\na,1\n']);
});

t.test('Parquet keeps the types of the fields', async (t) => {
  const out = `${scratch(t)}/out`;
  const records = [
    { k: 'a', text: '007', n: 1.5, flag: true },
    { k: 'b', text: '', n: null, flag: false, late: 2n ** 60n },
  ];
  await pipeline(records, keyBy('k'), writeParts(out, { format: 'parquet', by: 'k' }));
  t.strictSame(await run(readRecords(out)), [{ ...records[0], late: null }, records[1]]);
});
