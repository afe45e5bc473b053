import assert from 'node:assert/strict';
import { PassThrough, Readable } from 'node:stream';
import fc from 'fast-check';
import { cogroup, hashPartitioner, joinByKey, partitionBy, subtractByKey } from 'rpart';
import t from 'tap';
import { budgets, byKey, entryLists, groupsOf, holds, pairsOf, run, scattered, valuesOf } from './support.js';

const matches = (entry, others) => others.filter((other) => byKey(entry, other) === 0);

function nestedLoops(left, right, how) {
  const pairs = left.flatMap((a) => matches(a, right).map((b) => ({ key: a.key, value: [a.value, b.value] })));
  const lone = (entries, others) => entries.filter((entry) => matches(entry, others).length === 0);
  if (how === 'left' || how === 'full')
    pairs.push(...lone(left, right).map(({ key, value }) => ({ key, value: [value, undefined] })));
  if (how === 'right' || how === 'full')
    pairs.push(...lone(right, left).map(({ key, value }) => ({ key, value: [undefined, value] })));
  return pairs.sort(byKey);
}

const cases = [entryLists, entryLists, budgets];

for (const how of ['inner', 'left', 'right', 'full']) {
  await holds(
    t,
    `the ${how} join is that of nested loops`,
    cases,
    async (left, right, memory) => {
      assert.deepEqual(
        pairsOf(await run(left, joinByKey(Readable.from(right), { how, memory }))),
        pairsOf(nestedLoops(left, right, how)),
      );
    },
    15,
  );
}

await holds(t, 'subtractByKey is a filter', cases, async (left, right, memory) => {
  assert.deepEqual(
    await run(left, subtractByKey(right, { memory })),
    left.filter((entry) => matches(entry, right).length === 0),
  );
});

await holds(
  t,
  'cogroup has an array for each input',
  [fc.array(entryLists, { minLength: 1, maxLength: 3 }), budgets],
  async (inputs, memory) => {
    const expected = groupsOf(inputs.flat()).map(([first]) => [
      first.key,
      inputs.map((input) => valuesOf(matches(first, input))),
    ]);
    assert.deepEqual(pairsOf(await run(inputs[0], cogroup(inputs.slice(1), { memory }))), expected);
  },
  15,
);

t.test('one key larger than memory on both sides', async (t) => {
  const side = () => [...scattered(12, 1)].map(({ key, value }) => ({ key, value: { index: value, text: 'x'.repeat(50_000) } }));
  const joined = await run(side(), joinByKey(side(), { memory: '64KB' }));
  t.strictSame(
    joined.map(({ value: [a, b] }) => a.index * 12 + b.index),
    [...Array(144).keys()],
  );
});

t.test('both inputs may be piped from one source', async (t) => {
  for (const [operator, count] of [
    [joinByKey, 300],
    [subtractByKey, 0],
    [(other) => cogroup([other]), 300],
  ]) {
    const source = Readable.from(scattered(300));
    const [left, right] = [0, 1].map(() => source.pipe(new PassThrough({ objectMode: true })));
    t.equal((await run(left, operator(right))).length, count);
  }
});

t.test('a join has as many partitions as its widest input', async (t) => {
  const right = Readable.from(scattered(40)).pipe(partitionBy(8));
  const joined = await run(scattered(50), partitionBy(3), joinByKey(right, { how: 'left' }));
  const { getPartition } = hashPartitioner(8);
  t.strictSame(
    joined.map(({ partition, numPartitions }) => [partition, numPartitions]),
    [...Array(50).keys()].map((key) => [getPartition(key), 8]),
  );
});
