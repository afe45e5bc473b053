// --where on a dataset opens only the files that can match, and finds the same rows.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import fc from 'fast-check';
import { aggregate, cat, partition } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { csvOf, holds, printed, stream } from '../support/jobs.js';

const COLUMNS = {
  word: {
    cells: ['a', 'b', ' b', 'b ', 'c', 'é', 'e\u0301', '', '10', '9', 'x'.repeat(40), `${'x'.repeat(40)}y`],
    types: ['', ':text'],
  },
  number: { cells: ['1', '01', '-2.5', '0', '30', '1e2', '', ' 7', '0.05', '-300'], types: ['', ':num', ':text'] },
  day: { cells: ['2026-01-01', '2026-01-02', '2026-01-02T23:00-05:00', '2025-12-31', '2026-02-01', ''], types: ['', ':date'] },
};
const OPERATORS = ['=', '<>', '<', '<=', '>', '>='];

function conditionsOn(name) {
  const text = fc.constantFrom(...COLUMNS[name].cells).map((cell) => `'${cell}'`);
  const compared = (subject, value) =>
    fc.tuple(fc.constantFrom(...OPERATORS), value).map((parts) => `${subject} ${parts.join(' ')}`);
  const simple = fc.oneof(
    compared('k', text),
    name === 'number' ? compared('k', fc.constantFrom(-300, -3, 0, 0.05, 1, 7, 100)) : compared('length(k)', fc.nat(2)),
    name === 'day'
      ? compared('date(k)', fc.constantFrom("'2026-01-02'", "'2026-01-03'"))
      : text.map((cell) => `k in ('a', ${cell})`),
    fc.constantFrom('k is null', 'k is not null', "k like '2026%'", 'id < 9'),
  );
  return fc.oneof(
    simple,
    fc.tuple(simple, fc.constantFrom('and', 'or', 'and not'), simple).map((parts) => parts.join(' ')),
  );
}

const cases = fc.constantFrom(...Object.keys(COLUMNS)).chain((name) => {
  const { cells, types } = COLUMNS[name];
  const ranges = fc.tuple(fc.constantFrom(...types), fc.constantFrom('', ':desc'));
  return fc.record({
    keys: fc.array(fc.constantFrom(...cells), { minLength: 5, maxLength: 30 }),
    layout: fc.oneof(
      fc.constantFrom({}, { dropKeys: true }, { exactKeys: true }, { partitions: 5 }),
      ranges.map((suffixes) => ({ by: `k${suffixes.join('')}`, partitions: 5, range: true })),
    ),
    to: fc.constantFrom('csv', 'ndjson'),
    conditions: fc.array(conditionsOn(name), { minLength: 6, maxLength: 6 }),
  });
});

const box = scratch(t);

await holds(
  t,
  'a dataset gives the rows that its input gives',
  [cases],
  async ({ keys, layout, to, conditions }) => {
    const text = csvOf(
      ['id', 'k'],
      keys.map((key, id) => [id, key]),
    );
    const out = box.path('any');
    await partition({ input: stream(text), out, by: 'k', to, mode: 'overwrite', ...layout });
    for (const where of conditions) {
      const idsIn = async (input) => (await printed(aggregate, { input, where, by: 'id', to: 'csv' })).text;
      assert.equal(await idsIn(out), await idsIn(stream(text)), where);
    }
  },
  90,
);

t.test('each kind of partitioning leaves files unread', async (t) => {
  const days = Array.from({ length: 8 }, (_, day) => [`2026-01-0${day + 1}`, day]);
  async function filesRead(layout, where) {
    const out = box.path('days');
    await partition({ input: stream(csvOf(['day', 'n'], days)), out, mode: 'overwrite', ...layout });
    const { filesRead, rowsOut, notices } = await printed(cat, { input: out, where });
    return [filesRead, rowsOut, ...notices];
  }
  const ranges = { partitions: 4, range: true };
  t.strictSame(await filesRead({ by: 'day' }, "day < '2026-01-03'"), [2, 2]);
  t.strictSame(await filesRead({ by: 'day', dropKeys: true, to: 'ndjson' }, 'day(day) = 4'), [1, 1]);
  t.strictSame(await filesRead({ by: 'day' }, "day > '2027'"), [0, 0]);
  t.strictSame(await filesRead({ by: 'day', partitions: 8 }, "day = '2026-01-03'"), [1, 1]);
  t.strictSame(await filesRead({ by: 'n', ...ranges }, 'n >= 6'), [1, 2]);
  t.strictSame(await filesRead({ by: 'day:text', ...ranges }, "day < '2026-01-02'"), [1, 1]);
  t.strictSame(await filesRead({ by: 'day:date:desc', ...ranges }, "date(day) >= '2026-01-08'"), [1, 1]);
});

t.test("another tool's directories are pruned by the keys that only their paths have", async (t) => {
  box.write({ 'hive/k=1/part-0.csv': 'v\na\n', 'hive/k=2/part-0.csv': 'v\nb\n' });
  t.match(await printed(cat, { input: box.path('hive'), where: 'k > 1' }), { text: 'v,k\nb,2\n', filesRead: 1 });
});

t.test('a file that someone has changed is read whatever its directory', async (t) => {
  const out = box.path('edited');
  await partition({ input: stream('k\na\nb\n'), out, by: 'k' });
  fs.appendFileSync(`${out}/k=a/part-00000.csv`, 'b\n');
  t.equal((await printed(cat, { input: out, where: "k = 'b'" })).text, 'k\nb\nb\n');
});

t.test('a key that --add replaces says nothing of where rows are', async (t) => {
  const out = box.path('cased');
  await partition({ input: stream('k\na\nA\nb\n'), out, by: 'k' });
  const { text } = await printed(aggregate, { input: out, add: 'k=upper(k)', where: "k = 'A'", by: 'k' });
  t.equal(text, 'k,count\nA,2\n');
});
