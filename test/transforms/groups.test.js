import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { distinctByKey, groupByKey, mapGroups } from 'rpart';
import t from 'tap';
import { budgets, byKey, entryLists, groupsOf, holds, pairsOf, run, scattered, valuesOf } from './support.js';

const cases = [entryLists, budgets];
const model = (entries) => groupsOf(entries).map((group) => [group[0].key, valuesOf(group)]);
const all = (values) => Readable.from(values).toArray();

await holds(t, 'groupByKey gives keys in order, and values in input order', cases, async (entries, memory) => {
  assert.deepEqual(pairsOf(await run(entries, groupByKey({ memory }))), model(entries));
});

await holds(t, 'mapGroups gives the same entries', cases, async (entries, memory) => {
  assert.deepEqual(await run(entries, mapGroups(all, { memory })), await run(entries, groupByKey()));
});

await holds(t, 'distinctByKey keeps the first of each key, in input order', cases, async (entries, memory) => {
  const firsts = entries.filter((entry) => entries.find((other) => byKey(entry, other) === 0) === entry);
  assert.deepEqual(await run(entries, distinctByKey({ memory })), firsts);
});

for (const memory of ['64MB', '16KB']) {
  const results = async (map) => valuesOf(await run(scattered(1500, 3), mapGroups(map, { memory })));

  t.test(`a group left unread is skipped in ${memory}`, async (t) => {
    t.strictSame(await results((_, key) => key), [0, 1, 2]);
    const first = async (values) => {
      for await (const value of values) return value;
    };
    t.strictSame(await results(first), [0, 2, 1]);
  });

  t.test(`reads left under way take nothing from the next group in ${memory}`, async (t) => {
    const counts = await results(async (values, key) => {
      if (key > 0) return (await all(values)).length;
      for (let count = 0; count < 600; count++) values[Symbol.asyncIterator]().next();
    });
    t.strictSame(counts, [undefined, 500, 500]);
  });

  t.test(`a group is spent once the function is done in ${memory}`, async (t) => {
    t.strictSame(await Promise.all((await results((values) => values)).map(all)), [[], [], []]);
  });
}

t.test('a function cannot hide a failed read by catching it', async (t) => {
  const failure = new Error('cannot decode');
  const codec = { encode: (n) => n, decode: (n) => (n === 900 ? assert.fail(failure) : n) };
  await t.rejects(
    run(
      scattered(1000, 1),
      mapGroups((values) => all(values).catch(() => 'caught'), { memory: '16KB', codec }),
    ),
    failure,
  );
});
