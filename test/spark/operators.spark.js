// The operators give what Spark's RDD operators give, and the commands what its SQL gives.
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import fc from 'fast-check';
import * as rpart from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { add, pairsOf, run } from '../transforms/support.js';
import { AWKWARD, ask, sorted } from './support.js';

/** Pairs in three partitions. Each side has keys of its own, and both have the null key. */
function side(keys, seed) {
  const pair = fc.tuple(fc.option(fc.constantFrom(...keys), { freq: 20 }), fc.integer({ min: -99, max: 99 }));
  return [0, 1, 2].map((partition) => [[null, partition], ...fc.sample(pair, { seed: seed + partition, numRuns: 60 })]);
}
const [left, right] = [side(AWKWARD.slice(0, -10), 10), side(AWKWARD.slice(10), 20)];
const entriesOf = (partitions) =>
  partitions.flatMap((pairs, partition) => pairs.map(([key, value]) => ({ key, value, partition, numPartitions: 3 })));

const addPairs = (a, b) => [a[0] + b[0], a[1] + b[1]];
const addValue = (pair, value) => addPairs(pair, [value, 1]);
const ascending = (numbers) => numbers.toSorted((a, b) => a - b);
const joining = (how) => (options) => [rpart.joinByKey(entriesOf(right), { how, ...options })];

// The zeros and `create` change the result, so that it shows how often they are used. Spark's groups have no order.
const OPERATORS = {
  reduceByKey: (options) => [rpart.reduceByKey(add, options)],
  foldByKey: (options) => [rpart.foldByKey(1000, add, options)],
  aggregateByKey: (options) => [rpart.aggregateByKey([1000, 0], addValue, addPairs, options)],
  combineByKey: (options) => [rpart.combineByKey((value) => [-value, 1], addValue, addPairs, options)],
  groupByKey: (options) => [rpart.groupByKey(options), rpart.mapValues(ascending)],
  cogroup: (options) => [rpart.cogroup([entriesOf(right)], options), rpart.mapValues((sides) => sides.map(ascending))],
  inner: joining('inner'),
  left: joining('left'),
  right: joining('right'),
  full: joining('full'),
  subtractByKey: (options) => [rpart.subtractByKey(entriesOf(right), options)],
};

const QUERIES = {
  'aggregate l.csv --by k --count --sum v --min v --max v --distinct v':
    'SELECT k, count(*), sum(int(v)), min(int(v)), max(int(v)), count(DISTINCT v) FROM l GROUP BY k',
  // Spark interpolates in doubles, which rounding brings back to the exact result.
  'aggregate l.csv --by k --median v --percentile v:0,v:33.3,v:90,v:100': `SELECT k, ${[0.5, 0, 0.333, 0.9, 1].map(
    (share) => `round(percentile(int(v), ${share}), 9)`,
  )} FROM l GROUP BY k`,
  'distinct l.csv --by k --keep last':
    'SELECT k, max_by(v, place) FROM (SELECT *, monotonically_increasing_id() AS place FROM l) GROUP BY k',
  'distinct l.csv': 'SELECT DISTINCT * FROM l',
  'join l.csv r.csv --on k': 'SELECT * FROM l JOIN r USING (k)',
  'join l.csv r.csv --on k --how left': 'SELECT * FROM l LEFT JOIN r USING (k)',
  'join l.csv r.csv --on k --how right': 'SELECT * FROM l RIGHT JOIN r USING (k)',
  'join l.csv r.csv --on k --how full': 'SELECT * FROM l FULL JOIN r USING (k)',
  'join l.csv r.csv --on k --how semi': 'SELECT * FROM l SEMI JOIN r USING (k)',
  'subtract l.csv r.csv --on k': 'SELECT * FROM l ANTI JOIN r USING (k)',
  'subtract l.csv r.csv': 'SELECT * FROM l ANTI JOIN r ON l.k <=> r.k AND l.v <=> r.v',
};

const csvOf = (partitions) => stringify([['k', 'v'], ...partitions.flat().map(([key, value]) => [key, (value + 100) % 5])]);
const folder = scratch(t, { 'l.csv': csvOf(left), 'r.csv': csvOf(right) });
const spark = ask(
  folder,
  Object.fromEntries([
    ...Object.keys(OPERATORS).map((name) => [name, ['by_key', name, left, right]]),
    ...Object.entries(QUERIES).map(([command, query]) => [command, ['sql', query, { l: 'l.csv', r: 'r.csv' }]]),
  ]),
);

for (const [name, operators] of Object.entries(OPERATORS)) {
  t.test(name, async (t) => {
    t.ok(spark[name].length > 10, 'the input gives a result to compare');
    for (const memory of ['64MB', 500])
      t.strictSame(sorted(pairsOf(await run(entriesOf(left), ...operators({ memory })))), sorted(spark[name]), `in ${memory}`);
  });
}

for (const command of Object.keys(QUERIES)) {
  t.test(command, async (t) => {
    const { status, stdout } = folder.rpart(`${command} --exact-keys`);
    t.equal(status, 0);
    t.ok(spark[command].length > 10, 'the input gives a result to compare');
    t.strictSame(sorted(parse(stdout, { from: 2 })), sorted(spark[command].map((row) => row.map((cell) => String(cell ?? '')))));
  });
}
