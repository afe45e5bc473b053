import fc from 'fast-check';
import { aggregate, sort } from 'rpart';
import t from 'tap';
import { columnOf, runOn, valuesAfter } from '../support/text.js';

async function sortsAs(t, by, values, options) {
  t.strictSame(await valuesAfter(sort, values.toReversed(), { by, ...options }), values, by);
}

const noticesFor = async (content) => (await runOn(sort, content, { by: 'v' })).notices;

t.test('with no type, numbers come first by exact value, then text by code point', async (t) => {
  const numbers = ['-1e400', '-2', '-1.5', '0', '1e-400', '.5', '9', '010', '9007199254740992', '9007199254740993', '1e400'];
  await sortsAs(t, 'v', [...numbers, '0x10', 'NaN', 'Z', 'a', 'é', '\uff21', '😀', '']);
});

t.test('each type has its order, and empty values come last also when descending', async (t) => {
  await sortsAs(t, 'v:text', ['10', '9', 'a', '']);
  await sortsAs(t, 'v:natural', ['chr1', 'chr2', 'chr2a', 'chr10', 'chrX', '']);
  await sortsAs(t, 'v:num', ['\u22125', '2.5', '1,000', '1 001', '']);
  await sortsAs(t, 'v:desc', ['b', 'ab', 'a', '10', '9', '']);
  await sortsAs(t, 'v:num:desc', ['10', '9', 'NA'], { null: 'NA' });
});

t.test('equal values keep their order, and later columns break ties', async (t) => {
  t.strictSame(await valuesAfter(sort, ['1.0', '2', '01', '1'], { by: 'v:desc' }), ['2', '1.0', '01', '1']);
  t.equal((await runOn(sort, 'a,b\nxy,3\nx,1\nx,2\n', { by: 'a,b:desc' })).text, 'a,b\nx,2\nx,1\nxy,3\n');
});

t.test('decimals of any size sort as integers do', async (t) => {
  const decimals = fc.array(fc.tuple(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.nat(30)), { minLength: 1, maxLength: 30 });
  const scaled = ([digits, places]) => digits * 10n ** BigInt(30 - places);
  const spelled = ([digits, places]) => `${digits}e-${places}`;
  const agrees = fc.asyncProperty(decimals, async (given) => {
    const expected = given.toSorted((a, b) => Number(scaled(a) - scaled(b))).map(spelled);
    return String(await valuesAfter(sort, given.map(spelled), { by: 'v' })) === String(expected);
  });
  await t.resolves(fc.assert(agrees, { seed: 1, numRuns: 40 }));
});

t.test('a value that does not fit its type is bad data, and an unknown type bad usage', async (t) => {
  await t.rejects(valuesAfter(sort, ['1', 'x'], { by: 'v:num' }), { code: 'BAD_VALUE', line: 3, column: 'v', value: 'x' });
  await t.rejects(valuesAfter(sort, ['1'], { by: 'v:int' }), { code: 'UNKNOWN_COLUMN', message: /the types are text, num/ });
});

t.test('an untyped column that would sort wrongly gets a notice', async (t) => {
  const looks = [
    [['1,250.5', '300'], /v:num$/],
    [['1,250', '300', 'n/a'], /v:num$/],
    [['\u22125', '1'], /v:num$/],
    [['13/1/2024', '2/2/2024', 'n/a'], /ask for v:dmy$/],
    [['1,250', '300', 'about 7'], /v:num$/],
    [['13/1/2024', '2/2/2024', '00/00/0000'], /ask for v:dmy$/],
    [['13/1/2024', '1/13/2024'], /v:dmy or v:mdy$/],
    [['1/2/2024'], /v:dmy or v:mdy$/],
    [['3 May 2024'], /v:date$/],
    [['2024-01-01 9:00', '2024-01-01 10:00'], /v:date$/],
    [['2024-10-27T02:30+02:00', '2024-10-27T02:10+01:00'], /v:date$/],
  ];
  for (const [values, advice] of looks) t.match(await noticesFor(columnOf(values)), [advice], values.join(' '));
  t.match(await noticesFor('k;v\na;1.250\nb;300\n'), [/"1.250" .* v:num with --decimal ,/]);
});

t.test('one that sorts rightly gets none', async (t) => {
  const plain = [['1.250', '300'], ['2024-01-31', '2024-02-01T10:00:00Z'], ['2024', '1999'], ['May', 'June'], ['a1', 'b2'], ['']];
  for (const values of plain) t.strictSame(await noticesFor(columnOf(values)), [], values.join(' '));
});

t.test('a number with the other decimal mark gets one notice, however late', async (t) => {
  t.match(await noticesFor('k;v\na;1,5\nb;10.5\nc;2.5\n'), {
    length: 1,
    0: /line 3: "10.5" in column "v" sorts as text.*--decimal/,
  });
  const late = `k;v\n${'a;0\n'.repeat(20_000)}b;1,5\nc;2,5\n`;
  for (const [job, options] of [
    [sort, { by: 'v' }],
    [sort, { by: 'v:desc' }],
    [aggregate, { max: 'v' }],
  ]) {
    t.match((await runOn(job, late, options)).notices, { length: 1, 0: /line 20002: "1,5" .* mark is "\."/ });
    t.strictSame((await runOn(job, late, { ...options, decimal: ',' })).notices, []);
  }
  t.strictSame((await runOn(aggregate, late, { by: 'v' })).notices, [], 'a key is text anyway');
});
