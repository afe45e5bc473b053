import assert from 'node:assert/strict';
import fc from 'fast-check';
import { aggregateByKey, sortWithinPartition } from 'rpart';
import t from 'tap';
import { entriesOf, holds, run, valuesOf } from './support.js';

async function spilled(list, options) {
  return valuesOf(
    await run(
      list.map((value, key) => ({ key, value })),
      sortWithinPartition({ memory: 1, ...options }),
    ),
  );
}

class Tally {
  constructor(total = 0) {
    this.total = total;
  }

  plus(amount) {
    this.total += amount;
    return this;
  }
}
const codec = { encode: ({ total }) => String(total), decode: (text) => new Tally(Number(text)) };

const anything = fc.anything({
  withBigInt: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withSparseArray: true,
  stringUnit: 'binary',
  maxDepth: 2,
});

await holds(t, 'plain data comes back as it went', [fc.array(anything)], async (list) => {
  assert.deepEqual(await spilled(list), list);
});

t.test('also where JSON would change it', async (t) => {
  const odd = [-0, Number.NaN, undefined, 1n, '\ud800', new Date(0), /a/gi, Buffer.from('ab'), new RangeError('x'), new Array(2)];
  odd.push(
    { a: undefined },
    JSON.parse('{"__proto__":1}'),
    Object.assign(new Array(1), { extra: 1 }),
    Object.assign([1], { extra: 1 }),
  );
  for (const value of odd) {
    const list = [value, { value }, [[value]]];
    await t.resolves(spilled(list).then((back) => assert.deepEqual(back, list)));
  }
});

t.test('an object with no prototype comes back with none', async (t) => {
  const bare = (fields) => Object.assign(Object.create(null), fields);
  const list = [bare({ a: '1' }), { a: '1' }, bare({}), { in: [bare({ b: bare({ c: 1n }) })] }, new Map([[1, bare({})]])];
  assert.deepEqual(await spilled(list), list);
  const [{ value }] = await run(
    entriesOf([['k', 'n']]),
    aggregateByKey(bare({}), (seen, name) => Object.assign(seen, { [name]: 1 }), assert.fail),
  );
  t.strictSame([Object.getPrototypeOf(value), { ...value }], [null, { n: 1 }]);
});

t.test('cycles and shared objects keep their shape', async (t) => {
  const [cycle, shared] = [{}, {}];
  cycle.self = cycle;
  const [first, second] = await spilled([cycle, [shared, shared]]);
  t.equal(first.self, first);
  t.equal(second[0], second[1]);
});

t.test('a value that would change is an error that names codec', async (t) => {
  const deep = Array.from({ length: 20_000 }).reduce((next) => ({ next }), null);
  const values = [new Tally(), () => {}, Symbol('s'), { [Symbol('s')]: 1 }, new URL('a:b'), new WeakMap()];
  values.push(
    new (class List extends Array {})(),
    Object.assign(new Error('x'), { code: 1 }),
    Object.defineProperty({}, 'hidden', {}),
    deep,
  );
  for (const value of values) {
    for (const holder of [value, { in: [new Map([[1, value]])] }])
      await t.rejects(spilled([holder]), { code: 'NOT_SPILLABLE', message: /codec/ });
  }
  await t.rejects(spilled([new Tally()]), { message: /instance of Tally/ });
});

t.test('without a spill any value passes, as itself', async (t) => {
  const tally = new Tally();
  t.equal((await spilled([tally], { memory: '1MB' }))[0], tally);
});

t.test('a codec carries class instances, as text or as bytes', async (t) => {
  const tallies = [new Tally(1), new Tally(2)];
  t.strictSame(await spilled(tallies, { codec }), tallies);
  const binary = { encode: ({ total }) => Buffer.of(total), decode: (bytes) => new Tally(bytes.readUInt8()) };
  t.strictSame(await spilled(tallies, { codec: binary }), tallies);
  await t.rejects(spilled(tallies, { codec: { ...codec, encode: (tally) => tally } }), {
    code: 'NOT_SPILLABLE',
    message: /codec's encode/,
  });
});

t.test("a combiner's codec copies the zero, and is spared the plain values", async (t) => {
  const sum = (options) => aggregateByKey(new Tally(100), (tally, amount) => tally.plus(amount), assert.fail, options);
  for (const memory of ['1MB', 1]) {
    t.strictSame(
      valuesOf(
        await run(
          entriesOf([
            ['a', 1],
            ['b', 2],
            ['a', 3],
          ]),
          sum({ codec, memory }),
        ),
      ),
      [new Tally(104), new Tally(102)],
    );
  }
  t.throws(sum, { code: 'NOT_SPILLABLE', message: /zero value.*codec/ });
});
