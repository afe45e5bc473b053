import assert from 'node:assert/strict';
import fc from 'fast-check';
import { lookup, partition, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { budgets, holds, inputOf, partRows, printed, stream, table, tables, untyped } from '../support/jobs.js';

const byKey = (a, b) => untyped(a[0], b[0]);

async function ranges(job, input, options) {
  const out = scratch(t).path('out');
  await job({ input, by: 'k', out, ...options });
  return partRows(out);
}

await holds(
  t,
  'ranges ascend, and equal keys never part',
  [tables(), budgets, fc.constantFrom(1, 3, 8)],
  async (shape, memory, partitions) => {
    const rows = table(shape);
    const sorted = await ranges(sort, inputOf(rows), { partitions, memory });
    assert.ok(sorted.length <= partitions);
    assert.deepEqual(sorted.flat(), rows.toSorted(byKey));
    for (let part = 1; part < sorted.length; part++) assert.ok(byKey(sorted[part - 1].at(-1), sorted[part][0]) < 0);

    const idsOf = (part) => new Set(part.map(([, , id]) => id));
    const inInputOrder = sorted.map(idsOf).map((ids) => rows.filter(([, , id]) => ids.has(id)));
    assert.deepEqual(await ranges(partition, inputOf(rows), { partitions, range: true, memory }), inInputOrder);
  },
);

t.test('ranges are even, however the keys are spread', async (t) => {
  const inputs = {
    ascending: (row) => row,
    descending: (row) => -row,
    skewed: (row) => row ** 4,
    scattered: (row) => (row * 7919) % 1000,
  };
  for (const [name, keyOf] of Object.entries(inputs)) {
    const csv = `k\n${Array.from({ length: 1000 }, (_, row) => `${keyOf(row)}\n`).join('')}`;
    const parts = await ranges(partition, stream(csv), { partitions: 4, range: true });
    t.strictSame(
      parts.map(({ length }) => length),
      [250, 250, 250, 250],
      name,
    );
  }
});

t.test('the rest stay even after a key that is most of the rows', async (t) => {
  const csv = `k\n${'0\n'.repeat(700)}${Array.from({ length: 300 }, (_, row) => `${row + 1}\n`).join('')}`;
  t.strictSame(
    (await ranges(sort, stream(csv), { partitions: 4 })).map(({ length }) => length),
    [700, 100, 100, 100],
  );
});

t.test('long keys make short bounds, by which every key is found again', async (t) => {
  const keys = Array.from({ length: 30 }, (_, n) => `${'ab'[n % 2]}${n}${'x'.repeat(500)}`);
  keys.push(`${keys[0]}y`, `${keys[0]}z`);
  const folder = scratch(t);
  const out = folder.path('out');
  await partition({ input: stream(`k\n${keys.join('\n')}\n`), by: 'k', range: true, partitions: keys.length, out });
  t.strictSame(
    partRows(out),
    keys.toSorted().map((key) => [[key]]),
  );
  const { bounds } = JSON.parse(folder.read('out/_manifest.json')).partitioner;
  t.equal(bounds.filter((bound) => bound.length > 20).length, 2);
  for (const key of keys) assert.equal((await printed(lookup, { input: out, values: key })).text, `k\n${key}\n`);
});
