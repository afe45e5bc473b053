// The types that Parquet columns get, and that no value changes on its way through them.
import fc from 'fast-check';
import { parquetReadObjects } from 'hyparquet';
import { aggregate, distinct, join, sort } from 'rpart';
import t from 'tap';
import { holds } from '../support/jobs.js';
import { columnOf, linesOf, textOf } from '../support/text.js';
import { arrayBufferOf, exactRecordsOf, metadataOf, toParquet, typesOf } from './support.js';

async function throughParquet(values, options) {
  const file = await toParquet(columnOf(values), options);
  return [typesOf(file).v, (await exactRecordsOf(file)).map(({ v }) => (v === null ? '' : String(v)))];
}

// biome-ignore format: a line for each case, with the values that are read back if they are spelled otherwise
const INFERRED = [
  ['BOOLEAN', ['true', '', 'false']],
  ['INT64', ['0', '-5', '9223372036854775807', '-9223372036854775808', '']],
  ['DECIMAL(18,2)', ['12.25', '-0.5', '3'], ['12.25', '-0.50', '3.00']],
  ['DECIMAL(18,18)', ['0.000000000000000001']],
  ['DECIMAL(38,0)', ['9223372036854775808', '-1', '9'.repeat(38)]],
  ['DECIMAL(38,3)', ['-12345678901234567890.125']],
  ['DOUBLE', ['1e3', '0.5', '-0', 'NaN', '-Infinity', '2.5E-300'], ['1000.0', '0.5', '-0.0', 'NaN', '-Infinity', '2.5e-300']],
  ['DOUBLE', ['0.30000000000000004', '123456.7']],
  ['DATE', ['2024-02-29', '0001-01-01', '9999-12-31', '1969-12-31']],
  ['TIMESTAMP', ['2026-03-01 10:00', '1900-01-01T23:59:59.120'], ['2026-03-01T10:00:00', '1900-01-01T23:59:59.12']],
  ['TIMESTAMP UTC', ['2026-03-01T00:30:00+01:00', '2026-03-01T00:30:00.000001Z'], ['2026-02-28T23:30:00Z', '2026-03-01T00:30:00.000001Z']],
  ['STRING', ['', '']],
];
// biome-ignore format: each is a value that no other type holds, after one that suggests a type
const TEXTS = [
  ['1', '007'], ['1', '+5'], ['1', ' 2'], ['1', '2 '], ['1', '.5'], ['1', '5.'], ['1', '1,000'], ['1', '-'], ['1', '1.2.3'], ['1', '0x1F'],
  ['1', '9'.repeat(39)], ['1e3', '9007199254740993'], ['1e3', '1e999'], ['1e3', '1e-999'], ['1e3', 'nan'], ['true', 'True'], ['true', '1'],
  ['2024-02-29', '2023-02-29'], ['2024-02-29', '2024-04-31'], ['2024-02-29', '2024-2-29'], ['2024-02-29', '0000-01-01'],
  ['2024-02-29', '2024-02-29T10:00'], ['2024-02-29T10:00', '2024-02-29T10:00Z'], ['2024-02-29T10:00', '2024-02-29T24:00'],
  ['2024-02-29T10:00', '2024-02-29T23:59:60'], ['2024-02-29T10:00', '2024-02-29T10:00:00.123456789'],
];

t.test('a column gets a type only if that holds each of its values', async (t) => {
  for (const [type, values, read = values] of INFERRED) t.strictSame(await throughParquet(values), [type, read], values.join());
  for (const values of TEXTS) t.strictSame(await throughParquet(values), ['STRING', values], values[1]);
});

t.test('a value after the sample widens the type', async (t) => {
  const file = await toParquet(`v,pad\n${`7,${'x'.repeat(1000)}\n`.repeat(2500)}0.125,x\n`);
  t.match([typesOf(file).v, metadataOf(file).num_rows], ['DECIMAL(18,3)', 2501n]);
});

t.test('a stated decimal comma is the point of the numbers', async (t) => {
  const options = { decimal: ',', null: 'NA', delimiter: ';' };
  t.equal(
    await textOf(await toParquet('v\n1,5\nNA\n', { ...options, add: 'v=num(v)' }), { to: 'ndjson' }),
    '{"v":1.5}\n{"v":null}\n',
  );
  t.equal(
    await textOf(await toParquet('a;b\n1,5;1.250\n-20,25;2\n', options), { to: 'ndjson' }),
    '{"a":1.50,"b":"1.250"}\n{"a":-20.25,"b":"2"}\n',
  );
  t.strictSame(typesOf(await toParquet('v\n1,5\n', { ...options, sum: 'v' }, aggregate)), { v_sum: 'DECIMAL(18,1)' });
});

t.test('an input with no rows, or with no bytes, gives a file with no rows', async (t) => {
  t.strictSame([await textOf(await toParquet('a,b\n')), await textOf(await toParquet(''))], ['a,b\n', '']);
});

t.test('--type decides instead, and takes any spelling', async (t) => {
  const declared = (type, ...values) => throughParquet(values, { type: `v:${type}` });
  t.strictSame(await declared('text', '1', '2'), ['STRING', ['1', '2']]);
  t.strictSame(await declared('int', '007', '+5', ' 1e3 ', '2.00'), ['INT64', ['7', '5', '1000', '2']]);
  t.strictSame(await declared('decimal(5,2)', '.5', '-999.990'), ['DECIMAL(5,2)', ['0.50', '-999.99']]);
  t.strictSame(await declared('double', '9007199254740993', 'inf'), ['DOUBLE', ['9007199254740992.0', 'Infinity']]);
  t.strictSame(await declared('bool', 'TRUE', '0'), ['BOOLEAN', ['true', 'false']]);
  t.strictSame(await declared('timestamp', '2026-03-01'), ['TIMESTAMP', ['2026-03-01T00:00:00']]);
  t.strictSame(await declared('timestamp', '2026-03-01T01:00+01'), ['TIMESTAMP UTC', ['2026-03-01T00:00:00Z']]);
  const misfits = { int: '1.5', 'decimal(5,2)': '1000', 'decimal(5,1)': '0.25', double: '1e999', date: '1/2/2026', int8: '128' };
  for (const [type, value] of Object.entries(misfits))
    await t.rejects(declared(type, value), { code: 'BAD_VALUE', column: 'v', value, message: /--type/ }, type);

  const both = await toParquet('a:b,c\n1,2\n', { type: 'a:b:decimal(4,1),c:text' });
  t.strictSame(typesOf(both), { 'a:b': 'DECIMAL(4,1)', c: 'STRING' });
  for (const type of ['v', 'v:number', 'v:decimal(39,0)', ['v:int', 'v:text']])
    await t.rejects(toParquet('v\n1\n', { type }), { code: 'BAD_OPTION' });
  await t.rejects(toParquet('v\n1\n', { type: 'w:int' }), { code: 'UNKNOWN_COLUMN' });
  await t.rejects(textOf('v\n1\n', { type: 'v:int' }), { code: 'BAD_OPTION', message: /needs --to parquet/ });
});

const JSON_ROWS = '{"id":1,"zip":"123","day":"2026-03-01","s":"","o":{"a":[1]}}\n{"id":2,"zip":"45","s":null,"ok":true}\n';

t.test("JSON's strings stay strings, and nested values become their text", async (t) => {
  const file = await toParquet(JSON_ROWS);
  t.strictSame(await parquetReadObjects({ file: arrayBufferOf(file) }), [
    { id: 1n, zip: '123', day: '2026-03-01', s: '', o: '{"a":[1]}', ok: null },
    { id: 2n, zip: '45', day: null, s: null, o: null, ok: true },
  ]);
  t.match(typesOf(await toParquet(JSON_ROWS, { type: ['zip:int', 'day:date'] })), { zip: 'INT64', day: 'DATE' });
  t.match(typesOf(await toParquet(JSON_ROWS, { add: 'when=date(day)' })), { day: 'STRING', when: 'DATE' });
  t.strictSame(typesOf(await toParquet(JSON_ROWS, { by: ['zip', 'id'], max: 'zip' }, aggregate)), {
    zip: 'STRING',
    id: 'INT64',
    zip_max: 'STRING',
  });
  t.strictSame(typesOf(await toParquet('"n","s"\n"1",""\n')), { n: 'INT64', s: 'STRING' }, "CSV's quotes say nothing");
});

t.test('columns keep their types through every job, unless their values change', async (t) => {
  const type = 'k:text,n:int32,x:float';
  const file = await toParquet('k,n,x\n1,5,0.5\n2,6,1.5\n', { type });
  const types = { k: 'STRING', n: 'INT32', x: 'FLOAT' };
  t.strictSame(typesOf(await toParquet(file, { by: 'n:desc' }, sort)), types);
  t.strictSame(typesOf(await toParquet(file, {}, distinct)), types);
  t.strictSame(typesOf(await toParquet(file, { by: 'k', min: 'n', sum: 'n' }, aggregate)), {
    k: 'STRING',
    n_min: 'INT32',
    n_sum: 'INT64',
  });
  t.strictSame(typesOf(await toParquet(file, { add: 'n=n/2', select: 'n,k' })), { n: 'DECIMAL(18,1)', k: 'STRING' });
  const joined = await toParquet([], { input: undefined, left: file, right: file, on: 'k' }, join);
  t.strictSame(Object.values(typesOf(joined)), ['STRING', 'INT32', 'FLOAT', 'INT32', 'FLOAT']);
  t.strictSame(typesOf(await toParquet([file, 'k,n,x\n3,many,0.1\n'])), { ...types, n: 'STRING' }, 'another input may widen one');
});

t.test('null and the empty string stay apart, also where they are all of a row', async (t) => {
  for (const records of [
    [{ s: null }, { s: '' }, { s: ' ' }],
    [
      { s: null, n: null },
      { s: '', n: null },
    ],
  ]) {
    const text = records.map((record) => `${JSON.stringify(record)}\n`).join('');
    const file = await toParquet(text);
    t.equal(await textOf(await toParquet(file), { to: 'ndjson' }), text);
    t.equal(linesOf(await textOf(await textOf(file))).length, records.length + 1, 'as CSV, no row is blank');
  }
});

const doubles = fc.array(
  fc.oneof(
    fc.double(),
    fc.float(),
    fc.integer().map((n) => n / 1000),
  ),
  { minLength: 1, maxLength: 400 },
);

await holds(t, 'a double is parsed to its own bits, and printed with its shortest digits', [doubles], async (numbers) => {
  const file = await toParquet(columnOf(['1e0', ...numbers.map((number) => (Object.is(number, -0) ? '-0' : String(number)))]));
  const stored = (await parquetReadObjects({ file: arrayBufferOf(file) })).map(({ v }) => v);
  const digitsOf = (text) => text.replace(/e.*|\D/g, '').replace(/^0+|0+$/g, '');
  const printed = linesOf(await textOf(file)).slice(2);
  return numbers.every(
    (number, at) =>
      Object.is(stored[at + 1], number) &&
      Object.is(Number(printed[at]), number) &&
      digitsOf(printed[at]) === digitsOf(String(number)),
  );
});

/** Long runs of digits near the halfway points between doubles, which an estimate cannot round. */
const longNumbers = fc
  .tuple(fc.bigInt({ min: 2n ** 52n, max: 2n ** 53n }), fc.integer({ min: -1130, max: 960 }), fc.integer({ min: -1, max: 1 }))
  .map(([significand, exponent, nudge]) => {
    const half = 2n * significand + 1n;
    const digits = exponent < 0 ? half * 5n ** BigInt(-exponent) : half << BigInt(exponent);
    return `${digits * 1000n + BigInt(nudge)}e${Math.min(exponent, 0) - 3}`;
  });

await holds(
  t,
  'a declared double is the nearest one',
  [fc.array(longNumbers, { minLength: 100, maxLength: 200 })],
  async (texts) => {
    const file = await toParquet(columnOf(texts), { type: 'v:double' });
    return (await parquetReadObjects({ file: arrayBufferOf(file) })).every(({ v }, at) => v === Number(texts[at]));
  },
);

const cells = fc.oneof(
  fc.stringMatching(/^-?[0-9]{0,4}\.?[0-9]{0,4}$/),
  fc.bigInt({ min: -(10n ** 40n), max: 10n ** 40n }).map(String),
  fc.string({ unit: fc.constantFrom(...'01-.e", \n\\é') }),
);
const byValue = (text) => (/^-?\d+\.\d+$/.test(text) ? text.replace(/\.?0*$/, '') : text);

await holds(
  t,
  'any cells come back, but for trailing zeros',
  [fc.array(cells, { minLength: 1, maxLength: 3 })],
  async (values) => {
    const [type, read] = await throughParquet(values);
    const same = { STRING: String, DOUBLE: Number }[type] ?? byValue;
    return values.every((value, at) => (value === '' ? read[at] === '' : same(read[at]) === same(value)));
  },
  90,
);
