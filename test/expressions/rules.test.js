// Each rule of the language, in a scan and in `filter`.
import t from 'tap';
import { kept, printedValues } from './support.js';

const ROW = {
  n: '7',
  price: '1.50',
  id: '1234567890123456789',
  none: '',
  word: 'Straße',
  list: 'a,b,,c',
  ts: '2026-03-01T23:30:05.25Z',
  yes: 'TRUE',
  'unit price': '2',
  end: 'e',
};

/** Every expression gives its value in the kernel, and the same in JavaScript. */
async function check(t, expected, row = ROW) {
  for (const [expression, value] of Object.entries(expected)) {
    t.strictSame(await printedValues(expression, [row]), [value], expression);
    const test = value === null ? `(${expression}) is null` : `(${expression}) || '' = '${String(value).replaceAll("'", "''")}'`;
    t.equal((await kept(test, [row])).length, 1, `${expression} on an object`);
  }
}

await t.test('syntax', (t) =>
  check(t, {
    '"unit price" * N': '14',
    "'it''s' || end": "it'se",
    '1 + n * 2 - -1': '16',
    "n + 1 || 'x'": '8x',
    'NOT n = 7 Or n == 7 aNd n <> 7': false,
    'n /* seven */ + 1_000 -- and a thousand\n': '1007',
    "case n when 6 then 'six' when 7 then 'seven' end": 'seven',
    "case when n < 0 then 'negative' end": null,
  }),
);

await t.test('null', (t) =>
  check(t, {
    'none + 1': null,
    "none = ''": null,
    'word || none': null,
    'none is null and n is not null': true,
    'none > 1 or n = 7': true,
    'none > 1 and n = 7': null,
    'none > 1 and n = 8': false,
    '(none > 1) is not true': true,
    'n in (1, null)': null,
    'n not in (1, 2)': true,
    'coalesce(none, price)': '1.50',
    'coalesce(none, price, 0)': '1.5',
    "coalesce(n / 0, 'n/a')": 'n/a',
  }),
);

await t.test('a cell takes its type from what is beside it', async (t) => {
  await check(t, { 'n < 10': true, "n < '10'": false, 'price = 1.5': true, "price = '1.5'": false, 'yes and yes = true': true });
  await check(t, { 'substr(ts, 1, 4) + 1': '2027', 'length(n * 100)': '3', "n in (7.0, 'x')": true });
  const pairs = [
    ['9', '10', true],
    ['9', '10a', false],
    ['900', '1,200.5', true],
    ['$9', '$10', true],
    ['9 USD', '10 EUR', false],
    ['9e4567', '10e4567', false],
    ['2024-01-09', '2024-01-10', true],
    ['\uffff', '😀', true],
  ];
  for (const [a, b, isLess] of pairs) await check(t, { 'a < b': isLess }, { a, b });
  await check(t, { 'a + b + c': '-1228.5' }, { a: '(1,234.50)', b: ' +5. ', c: '10e-1' });
});

await t.test('arithmetic is exact', (t) =>
  check(t, {
    'price * 0.1 + 0.2': '0.35',
    'id * id': '1524157875323883675019051998750190521',
    'id + 0.000000000000000000001 > id': true,
    '-id % 1000': '-789',
    '-price % 0.4': '-0.3',
    'n % 0': null,
    'n / 2': '3.5',
    'n / 3': '2.3333333333333335',
    'n / 100 * 100': '7',
    'n / 1e10': '0.0000000007',
    'id / 7': '176366841446208130',
    'n / (n - 7)': null,
    'round(price) || round(-price) || round(price + 1)': '2-23',
    'round(n / 3, 2)': '2.33',
    'round(id, -17)': '1200000000000000000',
    'floor(-price) || ceil(-price) || abs(-price)': '-2-11.5',
    "num('00' || price)": '1.5',
  }),
);

await t.test('text', (t) =>
  check(t, {
    "upper(word) || lower(word || 'İΣ')": 'STRAẞEstraßeiσ',
    "length(word || '😀')": '7',
    "trim('\u00a0 ' || word || '\t')": 'Straße\t',
    "trim(word, 'Seß')": 'tra',
    'substr(word, 4) || substr(word, -2, 1) || substr(word, 0, 2) || substr(word, 3, -1)': 'aßeßSt',
    "split_part(list, ',', 2) || split_part(list, ',', -1) || split_part(list, ',', 9)": 'bc',
    "replace(list, ',', '--')": 'a--b----c',
    "word like 'S%_e' and word not like 's%' and word ilike 's%'": true,
    "list || '%' like '%c!%' escape '!'": true,
    "regexp_extract(list, '(\\w),(\\w)', 2) || regexp_extract(list, 'x')": 'b',
    "regexp_matches(word, '^STR', 'i')": true,
  }),
);

await t.test('host', async (t) => {
  const hosts = {
    'HTTPS://Example.COM:8080/a?b=c': 'example.com',
    'ftp://ana:secret@files.example.org#top': 'files.example.org',
    'http://[::1]:80/': '[::1]',
    'example.org/a@b': 'example.org',
    '//localhost': 'localhost',
    '/index.html': null,
    '-': null,
    'no url. at all': null,
  };
  for (const [url, host] of Object.entries(hosts)) await check(t, { 'host(url)': host }, { url });
});

await t.test('time', async (t) => {
  await check(t, {
    "date(ts) || ' ' || year(ts) || month(ts) || day(ts) || hour(ts)": '2026-03-01 20263123',
    "date(ts, 'Europe/Oslo')": '2026-03-02',
    "strftime(ts, '%d.%m.%y %T')": '01.03.26 23:30:05',
    "strftime(ts, '%a %-d %b, %I %p, %g, week %V, %z', 'Asia/Kolkata')": 'Mon 2 Mar, 05 AM, 250, week 10, +05:30',
    'from_unix(price)': '1970-01-01T00:00:01.500Z',
    'from_unix_ms(-n)': '1969-12-31T23:59:59.993Z',
    "from_unix(n, 'America/New_York')": '1969-12-31T19:00:07-05:00',
    "from_unix(n) = '1970-01-01 01:00:07+01:00'": true,
    "ts > timestamp '2026-03-02 00:00+01:00'": true,
    'date(ts) - 1': '2026-02-28',
    "date(ts) - date '2025-03-01'": '365',
  });
  await check(t, { 'date(d)': '2024-03-04' }, { d: '5 March 2024 00:30 +0100' });
  for (const [at, hour] of Object.entries({ '00:59:59': '1', '01:00:00': '3' })) {
    await check(t, { "hour(d, 'Europe/Oslo')": hour }, { d: `2026-03-29T${at}Z` });
  }
});

await t.test('objects', async (t) => {
  const records = [{ v: 1e21, u: { c: 'FR' }, at: new Date(0), ok: true }, { v: 2n ** 70n }, { v: null }, { v: 0.1, ok: false }];
  const indexes = async (expression) => (await kept(expression, records)).map((record) => records.indexOf(record));
  t.strictSame(await indexes('v >= 1e21'), [0, 1]);
  t.strictSame(await indexes('v * 3 = 0.3'), [3]);
  t.strictSame(await indexes("u.c = 'FR' and year(at) = 1970 and ok"), [0]);
  t.strictSame(await indexes('ok is null'), [1, 2]);
  await t.rejects(kept('v > 1', [{ v: Number.NaN }]), { code: 'BAD_VALUE', column: 'v', value: 'NaN' });
  await t.rejects(kept('v > 1', [{ v: '$1' }, { v: '€2' }]), { code: 'BAD_VALUE', value: '€2' });
});
