import assert from 'node:assert/strict';
import { aggregateByKey, combineByKey, foldByKey, hashPartitioner, reduceByKey } from 'rpart';
import t from 'tap';
import {
  add,
  budgets,
  entriesOf,
  entryLists,
  groupsOf,
  holds,
  run,
  scattered,
  scratch,
  spillFiles,
  valuesOf,
} from './support.js';

// Neither associative nor commutative, so a result spells out every call that made it.
const create = (value) => `<${value}>`;
const mergeValue = (accumulator, value) => `(${accumulator}+${value})`;
const mergeCombiners = (a, b) => `[${a}|${b}]`;

function model(group) {
  const parts = [0, 1, 2].map((index) => group.filter(({ partition }) => partition === index)).filter((part) => part.length > 0);
  const value = parts.map((part) => valuesOf(part.slice(1)).reduce(mergeValue, create(part[0].value))).reduce(mergeCombiners);
  const { key } = parts[0][0];
  const partition = parts.length === 1 ? group[0].partition : hashPartitioner(3).getPartition(key);
  return { key, value, partition, numPartitions: 3, keyColumns: ['key'] };
}

await holds(
  t,
  'any budget makes the same calls',
  [entryLists, budgets],
  async (entries, memory) => {
    assert.deepEqual(
      await run(entries, combineByKey(create, mergeValue, mergeCombiners, { memory })),
      groupsOf(entries).map(model),
    );
  },
  120,
);

t.test('each key gets its own copy of the zero', async (t) => {
  const entries = entriesOf([
    ['a', 0],
    ['b', 1],
    ['a', 2],
  ]);
  const gather = async (zero, put) =>
    valuesOf(
      await run(
        entries,
        aggregateByKey(zero, (into, n) => [put(into, n), into][1], assert.fail),
      ),
    );
  const zero = { list: [] };
  t.strictSame(await gather(zero, ({ list }, n) => list.push(n)), [{ list: [0, 2] }, { list: [1] }]);
  t.strictSame(zero, { list: [] });
  t.strictSame(await gather(new Set(), (set, n) => set.add(n)), [new Set([0, 2]), new Set([1])]);
  t.strictSame(await gather(new Uint8Array(3), (counts, n) => counts[n]++), [Uint8Array.of(1, 0, 1), Uint8Array.of(0, 1, 0)]);
});

t.test('undefined, null and promises are values like any other', async (t) => {
  const entries = entriesOf([
    ['a', undefined],
    ['a', null],
    ['b', undefined],
  ]);
  for (const memory of ['64MB', 64])
    t.strictSame(
      valuesOf(
        await run(
          entries,
          reduceByKey((a, b) => `${a} ${b}`, { memory }),
        ),
      ),
      ['undefined null', undefined],
    );
  t.type(
    (
      await run(
        entriesOf([['a', 1]]),
        foldByKey(0, async (a, b) => a + b),
      )
    )[0].value,
    Promise,
  );
});

t.test('results keep their key columns, and take a partitioner', async (t) => {
  const entries = [{ key: 3, value: 1, keyColumns: ['id'] }];
  const partitioner = { numPartitions: 2, getPartition: (key) => key % 2 };
  t.strictSame(await run(entries, reduceByKey(add, { memory: 64 })), entries);
  t.strictSame(await run(entries, reduceByKey(add, { partitioner })), [{ ...entries[0], partition: 1, numPartitions: 2 }]);
});

/** Whether a combiner with 256 KB has spilled by the time its input ends. */
async function spills(t, entries, ...steps) {
  const tmp = scratch(t);
  let files;
  async function* source() {
    yield* entries;
    files = spillFiles(tmp);
  }
  await run(source(), aggregateByKey(...steps, assert.fail, { memory: '256KB', tmp }));
  return files.length > 0;
}

t.test('few keys with small accumulators never spill', async (t) => {
  t.notOk(await spills(t, scattered(5000, 100), 0, add));
  t.notOk(await spills(t, scattered(5000, 100), { sum: 0 }, ({ sum }, n) => ({ sum: sum + n })));
});

t.test('many keys spill, and so do accumulators that grow', async (t) => {
  const text = (n) => `${n}`.padEnd(200);
  t.ok(await spills(t, scattered(5000), 0, add), 'keys');
  t.ok(await spills(t, scattered(1000, 2), [], (list, n) => [list.push(text(n)), list][1]), 'arrays');
  t.ok(await spills(t, scattered(1000, 2), new Set(), (set, n) => set.add(text(n))), 'sets');
  t.ok(await spills(t, scattered(1000, 2), '', (all, n) => all + text(n)), 'strings');
  t.ok(
    await spills(t, scattered(1000, 2), { by: {} }, ({ by }, n) => ({ by: Object.assign(by, { [n]: text(n) }) })),
    'nested objects',
  );
});
