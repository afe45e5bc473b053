import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import { mapPartitions, repartition } from 'rpart';
import t from 'tap';
import { budgets, entryLists, holds, run, scattered } from './support.js';

async function* whole(entries, partition) {
  yield [partition, await Readable.from(entries).toArray()];
}

await holds(t, 'each partition is seen once, in order, empty or not', [entryLists, budgets], async (entries, memory) => {
  const partitions = entries.length > 0 ? [0, 1, 2] : [0];
  const expected = partitions.map((index) => [index, entries.filter(({ partition }) => partition === index)]);
  assert.deepEqual(await run(entries, mapPartitions(whole, { memory })), expected);
});

t.test('a single partition streams through before the input ends', async (t) => {
  const stream = mapPartitions(async function* (entries) {
    for await (const { value } of entries) yield value * 2;
  });
  stream.write({ key: 0, value: 21 });
  for await (const result of stream) return void t.equal(result, 42);
});

t.test('entries left unread are skipped', async (t) => {
  t.strictSame(
    await run(
      scattered(1000),
      mapPartitions((_, partition) => [partition]),
    ),
    [0],
  );
  t.strictSame(
    await run(
      scattered(1000),
      repartition(3),
      mapPartitions((_, partition) => [partition]),
    ),
    [0, 1, 2],
  );
});

t.test('what cannot work is an error', async (t) => {
  await t.rejects(run([{ key: 0 }, { key: 0, partition: 1, numPartitions: 2 }], mapPartitions(whole)), { code: 'BAD_INPUT' });
  await t.rejects(
    run(
      [],
      mapPartitions(async () => []),
    ),
    { code: 'BAD_OPTION' },
  );
  await t.rejects(
    run(
      [],
      mapPartitions(() => [null]),
    ),
    { code: 'BAD_VALUE' },
  );
});
