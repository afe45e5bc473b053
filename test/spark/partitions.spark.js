// Every key goes to the partition that Spark chooses, and coalesce joins the partitions that Spark joins.
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import * as rpart from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { run } from '../transforms/support.js';
import { AWKWARD, ask } from './support.js';

const sample = (arbitrary, numRuns = 150) => fc.sample(arbitrary, { seed: 1, numRuns });
const isLong = (number) => Number.isInteger(number) && number >= -(2 ** 63) && number < 2 ** 63;

/** Keys of each of Spark's types. A whole number is a long to rpart, so it is no example of a double. */
const VALUES = {
  string: ['', '\0', 'a\r\nb', ...AWKWARD, ...sample(fc.string({ unit: 'binary', maxLength: 12 }))],
  long: [0, 1, -1, 1n, 2 ** 31 - 1, 2 ** 31, -(2 ** 31), -(2 ** 31) - 1, 2 ** 53, 2n ** 63n - 1n, -(2n ** 63n)].concat(
    sample(fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n))),
  ),
  double: [
    0.5,
    -0.1,
    2 ** 63,
    1e300,
    Number.NaN,
    Infinity,
    -Infinity,
    ...sample(fc.double().filter((number) => !isLong(number))),
  ],
  boolean: [true, false],
  timestamp: [0, -1, ...sample(fc.integer({ min: -(2 ** 43), max: 2 ** 43 }))].map((time) => new Date(time)),
};
const TYPES = Object.keys(VALUES);
const tuples = (types) => sample(fc.tuple(...types.map((type) => fc.option(fc.constantFrom(...VALUES[type])))));
const KEYS = [
  ...TYPES.map((type) => ({ types: [type], keys: [null, ...VALUES[type]].map((key) => [key]) })),
  ...[['string', 'string'], TYPES].map((types) => ({ types, keys: [types.map(() => null), ...tuples(types)] })),
];
const spelled = (key) => (key === null ? null : String(key instanceof Date ? key.getTime() : key));

/** A real shuffle runs a task for each partition. The partitioner alone can be asked about nearly the whole hash. */
const HASHES = [
  { hash: 'murmur3', oracle: 'repartition', count: 23 },
  { hash: 'java', oracle: 'hash_partitioner', count: 2 ** 31 - 1 },
];
const COALESCES = [
  [10, 3],
  [7, 2],
  [9, 4],
  [13, 5],
  [11, 10],
  [6, 1],
  [4, 4],
  [3, 8],
];
const PARTS = 13;
const cells = tuples(['string', 'string']).map((pair) => pair.map((cell) => (cell && !/[\0\r]/.test(cell) ? cell : null)));
const table = [...AWKWARD.map((text) => [text, null]), ...cells];
const folder = scratch(t, { 'keys.csv': stringify([['id', 'a', 'b'], ...table.map((row, id) => [id, ...row])]) });

/** The partition of each row of a dataset, in the order of the column `id`. */
async function placesIn(dataset) {
  const entries = await run(rpart.readParts(folder.path(dataset)));
  return entries.sort((a, b) => a.value.id - b.value.id).map(({ partition }) => partition);
}

const questions = {};
for (const { hash, oracle, count } of HASHES)
  for (const { types, keys } of KEYS) questions[`${hash} ${types}`] = [oracle, types, keys.map((key) => key.map(spelled)), count];
for (const by of [['a'], ['a', 'b']]) {
  questions[`murmur3 by ${by}`] = ['repartition_file', 'keys.csv', by, PARTS];
  questions[`java by ${by}`] = ['hash_partitioner', by.map(() => 'string'), table.map((row) => row.slice(0, by.length)), PARTS];
}
for (const counts of COALESCES) questions[`coalesce ${counts}`] = ['coalesce', ...counts];
const spark = ask(folder, questions);

for (const { hash, count } of HASHES) {
  t.test(`hashPartitioner with ${hash}`, async (t) => {
    const { getPartition } = rpart.hashPartitioner(count, { hash });
    for (const { types, keys } of KEYS) {
      const places = keys.map((key) => getPartition(key.length === 1 ? key[0] : key));
      t.strictSame(places, spark[`${hash} ${types}`], `${keys.length} keys of ${types}`);
    }
  });

  t.test(`partition --hash ${hash}`, async (t) => {
    for (const by of ['a', 'a,b']) {
      const { status } = folder.rpart(`partition keys.csv --by ${by} -n ${PARTS} --hash ${hash} --exact-keys -o ${hash}-${by}`);
      t.equal(status, 0);
      t.strictSame(await placesIn(`${hash}-${by}`), spark[`${hash} by ${by}`], `${table.length} rows by ${by}`);
    }
  });
}

for (const [before, after] of COALESCES) {
  t.test(`coalesce ${before} partitions to ${after}`, async (t) => {
    const expected = spark[`coalesce ${before},${after}`];
    const entries = Array.from({ length: before }, (_, id) => ({ key: id, value: id, partition: id, numPartitions: before }));
    const places = (await run(entries, rpart.coalesce(after))).map(({ partition }) => partition);
    t.strictSame(places, expected, 'the operator');

    const dataset = `parts-${before}`;
    folder.rpart(`partition -n ${before} -o ${dataset}`, { input: ['id', ...entries.keys(), ''].join('\n') });
    t.equal(folder.rpart(`coalesce ${dataset} -n ${after}`).status, 0);
    t.strictSame(await placesIn(dataset), expected, 'the command');
  });
}
