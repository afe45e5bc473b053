// Computed columns and filters in each kind of job, for CSV and JSON.
import { aggregate, cat, distinct, join, lookup, partition, readRecords, sort, verify } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed, stream } from '../support/jobs.js';
import { runOn, textOf } from '../support/text.js';

const CSV = 'id,price,qty,day\n1,"1.50",3,2024-01-05\n2,2.25,,2023-05-06\n3,10,2,2024-07-01\n';
const JSON_ROWS = '{"id":1, "p":1.50 ,"u":{"c":"FR"}}\n{"id":2,"p":null,"s":""}\n{"id":3,"p":"7"}\n';
const COMMAS = 'id;price;qty\n1;1,50;3\n2;1.234,5;1\n3;10;2\n';

const resultOf = async (job, content, options) => (await runOn(job, content, options)).text;

await t.test('other cells pass through, and a column that exists keeps its place', async (t) => {
  const add = ['total=price * qty', 'ID=id + total', "note = 'a,' || total"];
  const expected = 'id,price,qty,day,total,note\n5.5,"1.50",3,2024-01-05,4.5,"a,4.5"\n,2.25,,2023-05-06,,\n';
  t.equal(await textOf(CSV, { add, where: ['price < 5', 'true'] }), expected);
  t.equal(await textOf('a,b,c\n1\n1,2,3,4\n', { add: 'd=a', ragged: true }), 'a,b,c,d\n1,,,1\n1,2,3,1,4\n');
  t.equal(await textOf('a,b,c\n , ,x\n', { add: 'c=null' }), 'a,b,c\n" ", ,\n', 'a row that has become blank is still a row');
  t.equal(await textOf('a\nx\n', { add: '"b=""c"""=a' }), 'a,"b=""c"""\nx,x\n');
});

await t.test('an empty computed text is null to later expressions', async (t) => {
  t.equal(await textOf('v\na-b\nc\n', { add: "tail=split_part(v, '-', 2)", where: 'tail is null' }), 'v,tail\nc,\n');
});

await t.test('a null word is null in any cell, however it is read', async (t) => {
  const options = { null: ['-999', 'NA'], add: ['a=v', "b=split_part(w, '/', 1) + 1"], to: 'ndjson', select: 'a,b' };
  t.equal(await textOf('v,w\n NA ,-999/x\n5,5/y\n', options), '{"a":null,"b":null}\n{"a":"5","b":6}\n');
});

await t.test('JSON gets numbers, truths and nulls, and a copied value keeps its kind', async (t) => {
  const text = await textOf(JSON_ROWS, { add: ['copy=coalesce(u, p)', 'p=p * 2', "fr=u.c = 'FR'", "t=id || ''"] });
  t.strictSame(text.split('\n'), [
    '{"id":1, "p":3 ,"u":{"c":"FR"},"copy":{"c":"FR"},"fr":true,"t":"1"}',
    '{"id":2,"p":null,"s":"","copy":null,"fr":null,"t":"2"}',
    '{"id":3,"p":14,"copy":"7","fr":null,"t":"3"}',
    '',
  ]);
  t.equal(await textOf('{"a":"x\\n","b":"\\ty"}\n', { add: 'c=a || b', select: 'c' }), '{"c":"x\\n\\ty"}\n');
  await t.rejects(textOf(JSON_ROWS, { where: 'nope = 1' }), { code: 'UNKNOWN_COLUMN' });
  const records = await readRecords(stream(CSV), { add: 'total=price * qty', where: 'total > 5' }).toArray();
  t.strictSame(records, [{ id: '3', price: '10', qty: '2', day: '2024-07-01', total: 20 }]);
});

await t.test('a computed column is a key, an order or a measure like any other', async (t) => {
  const add = ['year=year(day)', 'total=price * qty'];
  t.equal(
    await resultOf(aggregate, CSV, { add, by: 'year', sum: 'total', to: 'ndjson' }),
    '{"year":2023,"total_sum":null}\n{"year":2024,"total_sum":24.5}\n',
  );
  t.equal(await resultOf(sort, CSV, { add, by: 'total:desc', select: 'id' }), 'id\n3\n1\n2\n');
  t.equal(await resultOf(distinct, CSV, { add, by: 'year', select: 'id' }), 'id\n1\n2\n');
  const sides = { left: stream(CSV), right: stream(JSON_ROWS), leftOptions: { add: 'next=id + 1' } };
  t.equal((await printed(join, { ...sides, on: 'next', rightOn: 'id', select: 'id,p' })).text, 'id,p\n1,\n2,7\n');
});

await t.test('a number computed from decimal commas has one, except in JSON', async (t) => {
  const add = 'total=price * qty';
  t.equal(await resultOf(sort, COMMAS, { add, by: 'total', select: 'total' }), 'total\n4,5\n20\n1234,5\n');
  t.equal(await resultOf(aggregate, COMMAS, { add, sum: 'total' }), 'total_sum\n1259\n');
  t.equal(await resultOf(aggregate, COMMAS, { add, max: 'total', to: 'ndjson' }), '{"total_max":1234.5}\n');
  t.equal(
    await resultOf(aggregate, 'a;b\n1125;1000\n', { add: 'q=a / b', sum: 'q' }),
    'q_sum\n1.125\n',
    'its mark is never in doubt',
  );
  const out = scratch(t).path('parts');
  await partition({ input: stream(COMMAS), add, by: 'total', partitions: 2, sort: 'total', out });
  await t.resolves(verify({ input: out }));
  t.equal((await printed(lookup, { input: out, values: '4,5', select: 'id' })).text, 'id\n1\n');
});

await t.test('a JSON number that names a directory has a dot under any --decimal', async (t) => {
  const out = scratch(t).path('parts');
  await partition({ input: stream('{"k":1.125}\n{"k":3}\n'), by: 'k', out });
  t.equal((await printed(cat, { input: out, where: 'k < 2', decimal: ',' })).text, '{"k":1.125}\n');
});

await t.test('threads and the host give the bytes that one thread gives', async (t) => {
  const words = ['Éa', 'ⱥb', 'plain', 'x'.repeat(300)];
  const rows = Array.from(
    { length: 100_000 },
    (_, id) => `${id},${id % 9000 ? words[id % 2 ? 2 : 3] : words[(id / 9000) % 2]}\n`,
  );
  const folder = scratch(t, { 'in.csv': `id,word\n${rows.join('')}` });
  const options = { input: folder.path('in.csv'), where: 'id % 3 = 0', add: ['word=upper(substr(word, 1, 5))', 'third=id / 3'] };
  const expected = rows.flatMap((row, id) =>
    id % 3 ? [] : `${id},${row.split(/[,\n]/)[1].slice(0, 5).toUpperCase()},${id / 3}\n`,
  );
  for (const threads of [1, 3])
    t.ok((await printed(cat, { ...options, threads })).text === `id,word,third\n${expected.join('')}`);
});
