// An async function where a plain one belongs. tap fails a test whose process has an unhandled rejection.
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import * as rpart from 'rpart';
import t from 'tap';
import { add, run, scattered, scratch } from './support.js';

const rejecting = async () => {
  throw new Error('nobody awaits this');
};
const REFUSAL = { code: 'BAD_VALUE', message: /promise.*mapAsync/ };

t.test('a promise is never written', async (t) => {
  const out = `${scratch(t)}/out`;
  const stages = [
    () => [rpart.mapValues(rejecting)],
    () => [rpart.mapValues(() => ({ deep: [{ in: Promise.resolve() }] }))],
    () => [rpart.map(rejecting)],
    () => [rpart.reduceByKey(rejecting)],
    () => [rpart.keyBy(rejecting), rpart.reduceByKey(add)],
  ];
  for (const format of ['csv', 'ndjson']) {
    for (const make of stages) await t.rejects(pipeline(scattered(50, 3), ...make(), rpart.writeParts(out, { format })), REFUSAL);
    await t.rejects(pipeline(scattered(9), rpart.writeParts(out, { format, record: rejecting })), REFUSAL);
    await t.rejects(run([1, 2], rpart.map(rejecting), rpart.formatRecords({ format })), REFUSAL);
  }
  t.notOk(fs.existsSync(out));
});

t.test('nor spilled or compared', async (t) => {
  const stages = [
    () => [rpart.mapValues(rejecting), rpart.sortByKey({ memory: 1 })],
    () => [rpart.sortByKey({ memory: 1, codec: { encode: rejecting, decode: String } })],
    () => [rpart.mapValues(rejecting), rpart.sortWithinPartition({ by: 'n' })],
    () => [rpart.mapValues(rejecting), rpart.sortWithinPartition({ by: (value) => value.n })],
    () => [rpart.mapValues(rejecting), rpart.sortWithinPartition({ compare: (a, b) => a.value - b.value })],
    () => [rpart.sortWithinPartition({ by: rejecting })],
    () => [rpart.keyBy(rejecting), rpart.partitionBy(2)],
    () => [rpart.map(rejecting), rpart.keyBy('k')],
    () => [rpart.map(rejecting), rpart.filter('k > 1')],
    () => [rpart.filter(rejecting)],
    () => [rpart.flatMap(rejecting)],
  ];
  for (const make of stages) await t.rejects(run(scattered(9), ...make()), REFUSAL, String(make));
});

t.test('a comparison must be a number', async (t) => {
  for (const compare of [() => Number.NaN, (a, b) => a.key > b.key, () => {}, () => '1', rejecting]) {
    for (const memory of ['1MB', 1])
      await t.rejects(run(scattered(9), rpart.sortWithinPartition({ compare, memory })), {
        code: 'BAD_OPTION',
        message: /compare/,
      });
  }
  await t.rejects(run(scattered(9), rpart.partitionBy({ numPartitions: 2, getPartition: rejecting })), { code: 'BAD_OPTION' });
  await t.rejects(run(scattered(9), rpart.mapPartitions(rejecting)), { code: 'BAD_OPTION' });
});

t.test('a Map or a Set is never written as an empty object', async (t) => {
  const text = async (record, format) => String(await run([record], rpart.formatRecords({ format })));
  const nested = { a: new Map([['k', new Set([1])]]), b: { toJSON: () => new Set([2]) } };
  t.equal(await text(nested), '{"a":[["k",[1]]],"b":[2]}\n');
  for (const format of ['csv', 'ndjson']) {
    await t.rejects(text(new Map([['k', 1]]), format), { code: 'BAD_RECORD', message: /Object.fromEntries/ });
    await t.rejects(pipeline(scattered(1), rpart.writeParts(`${scratch(t)}/out`, { format, record: () => new Set([1]) })), {
      code: 'BAD_RECORD',
    });
  }
});
