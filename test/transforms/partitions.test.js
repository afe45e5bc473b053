import os from 'node:os';
import { coalesce, keyBy, partitionBy, rangePartitioner, repartition } from 'rpart';
import t from 'tap';
import { keysOf, partitionsOf, run } from './support.js';

const numbers = (count) => Array.from({ length: count }, (_, index) => ({ key: index + 1, value: 0 }));

t.test('partitionBy puts keys where Spark does, in arrival order', async (t) => {
  const placed = await run(['a', 'ab', 'abc', 'Spark', '天地'], keyBy(String), partitionBy(200));
  t.strictSame(
    placed.map(({ partition }) => partition),
    [170, 83, 156, 165, 198],
  );
  t.strictSame(placed[0], { key: 'a', value: 'a', partition: 170, numPartitions: 200 });
});

t.test('partitionBy takes any partitioner, and checks its answers', async (t) => {
  class Modulo {
    numPartitions = 2;
    getPartition(key) {
      return key % this.numPartitions;
    }
  }
  t.strictSame(partitionsOf(await run(numbers(4), partitionBy(new Modulo()))), [
    [2, 4],
    [1, 3],
  ]);
  t.strictSame(partitionsOf(await run(numbers(4), partitionBy(rangePartitioner([3])))), [[1, 2, 3], [4]]);
  for (const key of [-1, 0.5, 'x']) {
    await t.rejects(run([{ key }], partitionBy(new Modulo())), { code: 'BAD_OPTION', message: /from 0 to 1/ });
  }
});

t.test('partitionBy defaults to RPART_PARALLELISM, then to the cores', async (t) => {
  const count = async () => (await run(numbers(1), partitionBy()))[0].numPartitions;
  process.env.RPART_PARALLELISM = '7';
  t.equal(await count(), 7);
  process.env.RPART_PARALLELISM = 'many';
  t.throws(partitionBy, { code: 'BAD_OPTION', message: /RPART_PARALLELISM/ });
  delete process.env.RPART_PARALLELISM;
  t.equal(await count(), os.availableParallelism());
});

t.test('repartition deals', async (t) => {
  t.strictSame(partitionsOf(await run(numbers(5), repartition(3))), [[1, 4], [2, 5], [3]]);
  t.strictSame(partitionsOf(await run(numbers(5), coalesce(3, { shuffle: true }))), [[1, 4], [2, 5], [3]]);
});

t.test("coalesce joins neighbours by Spark's formula, and never adds partitions", async (t) => {
  for (let parents = 1; parents <= 12; parents++) {
    for (const asked of [1, 2, 3, 5, 7, 11]) {
      const count = Math.min(asked, parents);
      const start = (index) => Math.floor((index * parents) / count);
      const expected = Array.from({ length: count }, (_, index) =>
        keysOf(numbers(parents)).slice(start(index), start(index + 1)),
      );
      t.strictSame(partitionsOf(await run(numbers(parents), repartition(parents), coalesce(asked))), expected);
    }
  }
});
