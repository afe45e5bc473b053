import assert from 'node:assert/strict';
import { Readable } from 'node:stream';
import fc from 'fast-check';
import { rangePartitioner, sampleBounds } from 'rpart';
import t from 'tap';
import { holds, KEY_ORDER } from '../transforms/support.js';

function sizesOf(keys, partitions) {
  const { numPartitions, getPartition } = rangePartitioner(sampleBounds(keys, partitions));
  const sizes = new Array(numPartitions).fill(0);
  for (const key of keys) sizes[getPartition(key)]++;
  return sizes;
}

t.test('a range includes its upper bound', async (t) => {
  const { numPartitions, getPartition } = rangePartitioner([10, 20]);
  t.equal(numPartitions, 3);
  t.strictSame([9, 10, 10.5, 20, 21].map(getPartition), [0, 0, 1, 1, 2]);
  t.equal(rangePartitioner([]).getPartition('any'), 0);
  t.throws(() => rangePartitioner([2, 1]), { code: 'BAD_OPTION' });
});

t.test('keys of every type have one order', async (t) => {
  const { getPartition } = rangePartitioner(KEY_ORDER.map(([key]) => key));
  t.strictSame(
    KEY_ORDER.map((equals) => equals.map(getPartition)),
    KEY_ORDER.map((equals, rank) => equals.map(() => rank)),
  );
});

const number = fc.oneof(fc.double({ noNaN: true }), fc.bigInt(), fc.integer());

await holds(
  t,
  'numbers and bigints order by exact value',
  [number, number],
  async (key, bound) => {
    assert.equal(rangePartitioner([bound]).getPartition(key), key > bound ? 1 : 0);
  },
  2000,
);

t.test('sampled bounds share out sorted keys evenly', async (t) => {
  const sizes = sizesOf([...Array(60_000).keys()], 6);
  t.strictSame(
    sizes.map((size) => Math.abs(size - 10_000) < 500),
    Array(6).fill(true),
  );
});

t.test('few keys give fewer ranges, and a common key leaves the rest even', async (t) => {
  t.strictSame(sizesOf(['a', 'b', 'a', 'b'], 8), [2, 2]);
  t.strictSame(sizesOf([], 8), [0]);
  t.strictSame(sizesOf([...Array(700).fill(-1), ...Array(300).keys()], 4), [700, 100, 100, 100]);
});

t.test('a stream gives the same bounds', async (t) => {
  const keys = [...Array(500).keys()];
  t.strictSame(await sampleBounds(Readable.from(keys), 5), sampleBounds(keys, 5));
});
