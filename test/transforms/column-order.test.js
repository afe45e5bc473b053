import { keyBy, reduceByKey, sortWithinPartition, values } from 'rpart';
import t from 'tap';
import { add, entriesOf, keysOf, run } from './support.js';

const sorted = (records, options) =>
  run(
    records,
    keyBy(() => 0),
    sortWithinPartition(options),
    values(),
  );

async function sortsAs(t, by, cells, options) {
  const shuffled = [...cells.slice(1), cells[0]].reverse().map((v) => ({ v }));
  for (const memory of ['64MB', 64]) {
    t.strictSame(
      (await sorted(shuffled, { by, memory, ...options })).map(({ v }) => v),
      cells,
      `${by} in ${memory}`,
    );
  }
}

t.test('each type', async (t) => {
  await sortsAs(t, 'v', ['-1.5', 20, '1e3', '9007199254740992', 9007199254740993n, ' B', 'abc', null]);
  await sortsAs(t, 'v:text', ['10', 9, 'a', '']);
  await sortsAs(t, 'v:num', ['999.5', '1,234.5', '2 000']);
  await sortsAs(t, 'v:natural', ['chr2', 'chr10', 'chrX']);
  await sortsAs(t, 'v:date', [new Date(0), '2024-01-02T00:30+02:00', '2024/1/2', '3 Jan 2024']);
  await sortsAs(t, 'v:dmy', ['31/01/2024', '01/02/2024']);
});

t.test('empty cells come last in both directions', async (t) => {
  await sortsAs(t, 'v:desc', ['x', '100', '9', '']);
  await sortsAs(t, 'v', ['x', '100', '9', ''], { descending: true });
  await sortsAs(t, 'v:desc', ['9', '100', undefined], { descending: true });
});

t.test('the top of the input settles the decimal mark', async (t) => {
  await sortsAs(t, 'v', ['0,25', '1,250', 1.5, '2', '10,5']);
  const late = [...Array.from({ length: 100 }, () => ({ v: '1,250' })), { v: '1,5' }, { v: '1,2' }];
  const cells = (await sorted(late, { by: 'v:num' })).map(({ v }) => v);
  t.strictSame([cells[0], cells[1], cells.at(-1)], ['1,2', '1,250', '1,5']);
  await t.rejects(sorted([{ v: '1,250' }], { by: 'v:num' }), { code: 'BAD_VALUE', message: /thousand times/ });
});

t.test('several columns, with ties in input order', async (t) => {
  const rows = ['B x 9', 'A y 85', 'B z 100', 'A w 85', 'B v ', 'A u 90'].map((row) => row.split(' '));
  const records = rows.map(([group, name, score]) => ({ Class: group, name, test: { score } }));
  for (const by of ['class,test.score:desc', ['class', 'test.score:num:desc']]) {
    t.equal((await sorted(records, { by })).map(({ name }) => name).join(''), 'uywzxv');
  }
});

t.test("a combiner's results have the columns key and value", async (t) => {
  const counts = entriesOf([
    ['a', 1],
    ['b', 1],
    ['c', 1],
    ['b', 1],
  ]);
  t.strictSame(keysOf(await run(counts, reduceByKey(add), sortWithinPartition({ by: 'value:desc,key:desc' }))), ['b', 'c', 'a']);
});

t.test('bad columns and bad values are named', async (t) => {
  await t.rejects(sorted([{ score: 1 }], { by: 'scor:desc' }), { code: 'UNKNOWN_COLUMN', message: /"scor".*"score"/ });
  await t.rejects(sorted([{ n: 'n/a' }], { by: 'n:num' }), {
    code: 'BAD_VALUE',
    column: 'n',
    value: 'n/a',
    message: /is not a number$/,
  });
  await t.rejects(sorted([{ d: '31/01/2024' }], { by: 'd:date' }), { code: 'BAD_VALUE', message: /ask for :dmy/ });
});
