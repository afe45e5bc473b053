// The murmur3 vectors are those published in the test suites of Velox and DataFusion Comet.
import { hashPartitioner } from 'rpart';
import t from 'tap';
import { KEY_ORDER } from '../transforms/support.js';

/** With this many partitions, a key's partition shows all of its hash but the sign. */
const MOST = 2 ** 31 - 1;

function hashesAs(t, hash, vectors) {
  for (const count of [MOST, 200]) {
    const { getPartition } = hashPartitioner(count, { hash });
    for (const [key, code] of vectors) t.equal(getPartition(key), ((code % count) + count) % count, `${key} among ${count}`);
  }
}

t.test("murmur3 is Spark SQL's hash", async (t) => {
  hashesAs(t, undefined, [
    ['a', 1485273170],
    ['ab', -97053317],
    ['abc', 1322437556],
    ['abcd', -396302900],
    ['Spark', 228093765],
    ['天地', -1899966402],
    ['', 142593372],
    [1, -1712319331],
    [-1, -939490007],
    [2n ** 63n - 1n, -1604625029],
    [[1, 2], -1181176833],
    [true, -559580957],
    [null, 42],
  ]);
});

t.test("java is the RDD's hash", async (t) => {
  hashesAs(t, 'java', [
    ['hello', 99162322],
    ['polygenelubricants', -2147483648],
    ['😀', 0xd83d * 31 + 0xde00],
    [7, 7],
    [-7, -7],
    [null, 0],
  ]);
});

t.test('a Date hashes as its microseconds', async (t) => {
  const { getPartition } = hashPartitioner(MOST);
  t.equal(getPartition(new Date(1234)), getPartition(1_234_000));
});

t.test('equal keys share a partition', async (t) => {
  for (const hash of ['murmur3', 'java']) {
    const { getPartition } = hashPartitioner(MOST, { hash });
    t.strictSame(
      KEY_ORDER.filter((equals) => new Set(equals.map((key) => getPartition(key))).size > 1),
      [],
    );
  }
});

t.test('bad arguments', async (t) => {
  for (const count of [undefined, 0, 1.5, 2 ** 31]) t.throws(() => hashPartitioner(count), { code: 'BAD_OPTION' });
  t.throws(() => hashPartitioner(2, { hash: 'md5' }), { code: 'BAD_OPTION' });
  t.throws(() => hashPartitioner(2).getPartition({}), { code: 'BAD_KEY' });
});
