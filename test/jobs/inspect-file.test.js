import { gzipSync } from 'node:zlib';
import { cat, inspect, partition } from 'rpart';
import t from 'tap';
import { zipOf } from '../compression/support.js';
import { scratch } from '../support/command.js';
import { csvOf, HEADER, stream, table } from '../support/jobs.js';
import { bytes } from '../support/text.js';

const found = (content, options) => inspect({ input: stream(content), ...options });
const typesOf = ({ sample }) => Object.fromEntries(sample.columns.map(({ name, type }) => [name, type]));

t.test('it says what was detected', async (t) => {
  t.has(await found(gzipSync(bytes('k;v\ncaf\xe9;1,5\n'))), {
    kind: 'file',
    compression: 'gzip',
    encoding: 'windows-1252',
    format: 'csv',
    delimiter: ';',
    header: true,
    decimal: ',',
    columns: ['k', 'v'],
    rows: 1,
    bytes: null,
  });
  t.has(await found(Buffer.from('\ufeffa\tb\n', 'utf16le'), { header: false }), {
    encoding: 'utf-16le',
    format: 'tsv',
    header: false,
  });
  t.has(await found(zipOf(['a.json.gz', gzipSync('{"a":1}')])), { compression: 'gzip in zip', delimiter: null, columns: ['a'] });
});

t.test("a column's type holds every value of the sample", async (t) => {
  const text =
    'i,d,zip,b,day,at,mixed,none\n1,2,00501,true,31/12/2026,2026-01-01,1,\n-2,2.5e3,10001,FALSE,NA,2026-01-01T10:00Z,x,NA\n';
  const findings = await found(text, { null: 'NA' });
  t.strictSame(Object.values(typesOf(findings)), ['int', 'decimal', 'text', 'bool', 'date', 'timestamp', 'text', 'empty']);
  t.strictSame(findings.sample.columns[4], { name: 'day', type: 'date', empty: 1, examples: ['31/12/2026'] });
  const json = await found('{"n":1,"s":"1","o":{}}\n{"n":null,"a":[1]}\n');
  t.strictSame(typesOf(json), { n: 'int', s: 'text', o: 'object', a: 'array' });
  t.strictSame(json.sample.columns[0], { name: 'n', type: 'int', empty: 1, examples: ['1'] });
});

t.test('Parquet shows the types that it stores', async (t) => {
  const input = scratch(t).path('a.parquet');
  await cat({ input: stream('zip,price\n501,1.25\n'), type: ['zip:text', 'price:decimal(9,2)'], out: input });
  const findings = await inspect({ input });
  t.has(findings, { format: 'parquet', encoding: null, delimiter: null, rows: 1 });
  t.strictSame(typesOf(findings), { zip: 'text', price: 'decimal(9,2)' });
});

t.test('without a key it reads only a sample, even of endless input', async (t) => {
  async function* endless() {
    yield 'k,v\n';
    while (true) yield 'a,1\n'.repeat(1000);
  }
  t.has(await inspect({ input: endless() }), { rows: null, sample: { rows: 10_000 } });
});

t.test('with a key it gives the rows that partition then writes', async (t) => {
  const folder = scratch(t, { 'in.csv': csvOf(HEADER, table({ count: 12_000, keys: 15 })) });
  const rowsByName = ({ partitions }) => Object.fromEntries(partitions.map(({ name, rows }) => [name.replace('.csv', ''), rows]));
  for (const options of [{ by: 'k' }, { by: 'k,n', partitions: 5 }, { by: 'k', partitions: 4, hash: 'java' }]) {
    const foreseen = await inspect({ input: folder.path('in.csv'), ...options });
    await partition({ input: folder.path('in.csv'), out: folder.path('d'), mode: 'overwrite', ...options });
    const actual = await inspect({ input: folder.path('d') });
    t.has(actual, { kind: 'dataset', rows: 12_000, skew: foreseen.skew });
    t.strictSame(rowsByName(foreseen), rowsByName(actual));
  }
});

t.test('it stops counting keys that are too many for directories', async (t) => {
  const text = `k\n${Array.from({ length: 60_000 }, (_, n) => n).join('\n')}`;
  t.has(await found(text, { by: 'k' }), { partitions: null, skew: null });
});

t.test('the command prints it, as JSON too, and before the error of a bad row', async (t) => {
  const { rpart } = scratch(t, { 'in.csv': 'city;n\nOslo;1\n東京;\n', 'bad.csv': 'a,b\n1,2\n1,2\n1,2,3\n' });
  const { stdout } = rpart('inspect in.csv');
  t.match(stdout, /^in.csv: 2 rows, 2 columns, 22 B\n.*separator +";"\n.*\ncity +text +0 +Oslo \| 東京\nn +int +1 +1\n$/s);
  t.has(JSON.parse(rpart('inspect in.csv --json --by city').stdout), { columns: ['city', 'n'], rows: 2, skew: 1 });
  t.match(rpart('inspect bad.csv'), { status: 1, stdout: /separator +",".*columns: "a", "b"\n$/s, stderr: /line 4/ });
});
