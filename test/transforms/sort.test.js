import assert from 'node:assert/strict';
import fc from 'fast-check';
import { sortByKey, sortWithinPartition } from 'rpart';
import t from 'tap';
import { budgets, byKey, entryLists, holds, keysOf, pairsOf, partitionsOf, rankOf, run, scattered } from './support.js';

const cases = [entryLists, budgets, fc.boolean()];
const model = (entries, compare, descending) =>
  entries.toSorted((a, b) => a.partition - b.partition || (descending ? compare(b, a) : compare(a, b)));

await holds(t, 'sortWithinPartition is a stable sort by key at any budget', cases, async (entries, memory, descending) => {
  assert.deepEqual(await run(entries, sortWithinPartition({ memory, descending })), model(entries, byKey, descending));
});

await holds(t, 'by a function too', cases, async (entries, memory, descending) => {
  const sorted = await run(entries, sortWithinPartition({ memory, descending, by: (value, key) => [value.length, key] }));
  assert.deepEqual(
    sorted,
    model(entries, (a, b) => a.value.length - b.value.length || byKey(a, b), descending),
  );
});

await holds(t, "and by a user's compare", cases, async (entries, memory, descending) => {
  const compare = (a, b) => (rankOf(a.key) % 3) / 10 - (rankOf(b.key) % 3) / 10;
  assert.deepEqual(await run(entries, sortWithinPartition({ memory, descending, compare })), model(entries, compare, descending));
});

await holds(t, 'sortByKey gives one order, and never parts equal keys', cases, async (entries, memory, descending) => {
  const sorted = await run(entries, sortByKey({ memory, descending, partitions: 4 }));
  assert.deepEqual(pairsOf(sorted), pairsOf(entries.toSorted((a, b) => (descending ? byKey(b, a) : byKey(a, b)))));
  sorted.forEach((entry, index) => {
    const previous = sorted[index - 1] ?? { ...entry, partition: 0 };
    assert.ok(
      entry.partition - previous.partition === 0 || (entry.partition - previous.partition === 1 && byKey(previous, entry) !== 0),
    );
    assert.ok(entry.partition < 4 && entry.numPartitions === 4);
  });
});

t.test('sortByKey cuts even ranges, by default as many as came in', async (t) => {
  const sizes = (entries) => partitionsOf(entries).map((keys) => keys.length);
  t.strictSame(sizes(await run(scattered(1000), sortByKey({ partitions: 4 }))), [250, 250, 250, 250]);
  t.strictSame(sizes(await run(scattered(1000, 2), sortByKey({ partitions: 4 }))), [500, 500, 0, 0]);
  t.strictSame(
    sizes(
      await run(
        [...scattered(9)].map((entry) => ({ ...entry, partition: 0, numPartitions: 3 })),
        sortByKey(),
      ),
    ),
    [3, 3, 3],
  );
  t.strictSame(sizes(await run(scattered(9), sortByKey())), [9]);
});

t.test('a merge of several passes is stable', async (t) => {
  const entries = [...scattered(4000, 50)];
  const compare = (a, b) => a.key - b.key;
  for (const options of [{}, { compare }]) {
    const sorted = await run(entries, sortWithinPartition({ memory: 64, ...options }));
    t.doesNotThrow(() => assert.deepEqual(sorted, entries.toSorted(compare)));
  }
});

t.test('rows larger than every buffer', async (t) => {
  const entries = [3, 1, 2].map((key) => ({ key: `k${key}`.repeat(200_000), value: 'é'.repeat(key * 700_000) }));
  const sorted = await run(entries, sortWithinPartition({ memory: 64 }));
  t.doesNotThrow(() => assert.deepEqual(sorted, [entries[1], entries[2], entries[0]]));
});

t.test('with compare, a key need not be one', async (t) => {
  const entries = [2, 1].map((rank) => ({ key: { rank }, value: 0 }));
  const sorted = await run(entries, sortWithinPartition({ memory: 64, compare: (a, b) => a.key.rank - b.key.rank }));
  t.strictSame(keysOf(sorted), [{ rank: 1 }, { rank: 2 }]);
  await t.rejects(run(entries, sortWithinPartition()), { code: 'BAD_KEY' });
});
