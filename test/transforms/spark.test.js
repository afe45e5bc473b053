// What Spark's own operators give for the same input.
import * as rpart from 'rpart';
import t from 'tap';
import { add, entriesOf, keysOf, pairsOf, partitionsOf, run } from './support.js';

const keyed = (keys) => keys.map((key) => ({ key, value: 1 }));
const words = keyed('one two two three three three'.split(' '));
const scores = entriesOf([
  ['Alice', 90],
  ['Bob', 100],
  ['Tom', 93],
  ['Alice', 95],
  ['Bob', 70],
  ['Jack', 98],
]);
const halves = scores.map((entry, index) => ({ ...entry, partition: index < 3 ? 0 : 1, numPartitions: 2 }));
const table = async (...stages) => Object.fromEntries(pairsOf(await run(...stages)));

for (const memory of ['64MB', 64]) {
  const options = { memory };

  t.test(`word count in ${memory}`, async (t) => {
    const counts = { one: 1, two: 2, three: 3 };
    t.strictSame(await table(words, rpart.reduceByKey(add, options)), counts);
    t.strictSame(
      await table(
        words,
        rpart.groupByKey(options),
        rpart.mapValues((ones) => ones.reduce(add)),
      ),
      counts,
    );
  });

  t.test(`mean per key in ${memory}`, async (t) => {
    const merge = (a, b) => [a[0] + b[0], a[1] + b[1]];
    const sums = rpart.combineByKey(
      (score) => [score, 1],
      (sum, score) => merge(sum, [score, 1]),
      merge,
      options,
    );
    const means = await table(
      halves,
      sums,
      rpart.mapValues(([sum, count]) => sum / count),
    );
    t.strictSame(means, { Alice: 92.5, Bob: 85, Jack: 98, Tom: 93 });
  });

  t.test(`the zero counts once per key and partition in ${memory}`, async (t) => {
    t.strictSame(await table(scores, rpart.foldByKey(0, add, options)), { Alice: 185, Bob: 170, Jack: 98, Tom: 93 });
    t.strictSame(await table(halves, rpart.foldByKey(1, add, options)), { Alice: 187, Bob: 172, Jack: 99, Tom: 94 });
    t.strictSame(await table(scores, rpart.foldByKey(1, add, options)), { Alice: 186, Bob: 171, Jack: 99, Tom: 94 });
  });

  t.test(`repartitionAndSortWithinPartitions in ${memory}`, async (t) => {
    const sorted = async (keys, by) =>
      partitionsOf(await run(keyed(keys), rpart.repartitionAndSortWithinPartitions(by, options)));
    const java = rpart.hashPartitioner(2, { hash: 'java' });
    const parity = { numPartitions: 2, getPartition: (key) => key % 2 };
    t.strictSame(await sorted([1, 4, 55, 66, 33, 48, 23], java), [
      [4, 48, 66],
      [1, 23, 33, 55],
    ]);
    t.strictSame(await sorted([1, 3, 55, 77, 33, 5, 23], parity), [[], [1, 3, 5, 23, 33, 55, 77]]);
  });

  t.test(`joins in ${memory}`, async (t) => {
    const left = entriesOf([
      [1, 1],
      [1, 2],
      [2, 1],
      [3, 1],
    ]);
    const right = entriesOf([
      [1, 'x'],
      [2, 'y'],
      [2, 'z'],
      [4, 'w'],
    ]);
    const joined = async (how) =>
      (await run(left, rpart.joinByKey(right, { how, memory }))).map(({ key, value }) => [key, ...value]);
    const inner = [
      [1, 1, 'x'],
      [1, 2, 'x'],
      [2, 1, 'y'],
      [2, 1, 'z'],
    ];
    t.strictSame(await joined(), inner);
    t.strictSame(await joined('left'), [...inner, [3, 1, undefined]]);
    t.strictSame(await joined('right'), [...inner, [4, undefined, 'w']]);
  });

  t.test(`subtract is an anti-join in ${memory}`, async (t) => {
    t.strictSame(keysOf(await run(keyed([1, 1, 2, 3]), rpart.subtractByKey(keyed([2]), options))), [1, 1, 3]);
    t.strictSame(keysOf(await run(keyed([1, 1, 2]), rpart.subtractByKey(keyed([1]), options))), [2]);
  });
}

t.test('coalesce', async (t) => {
  const coalesced = await run(keyed([1, 2, 3, 4, 5, 6, 7, 8, 9, 10]), rpart.repartition(10), rpart.coalesce(3));
  t.strictSame(partitionsOf(coalesced), [
    [1, 2, 3],
    [4, 5, 6],
    [7, 8, 9, 10],
  ]);
});
