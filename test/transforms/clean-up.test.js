import fs from 'node:fs';
import { join } from 'node:path';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import * as rpart from 'rpart';
import t from 'tap';
import { add, failureOf, run, scattered, scratch, spillFiles } from './support.js';

const COUNT = 400;
const operators = {
  sortWithinPartition: rpart.sortWithinPartition,
  sortByKey: rpart.sortByKey,
  reduceByKey: (options) => rpart.reduceByKey(add, options),
  groupByKey: rpart.groupByKey,
  mapGroups: (options) => rpart.mapGroups(() => 0, options),
  distinctByKey: rpart.distinctByKey,
  cogroup: (options) => rpart.cogroup([scattered(COUNT)], options),
  joinByKey: (options) => rpart.joinByKey(scattered(COUNT), options),
  subtractByKey: (options) => rpart.subtractByKey(scattered(COUNT / 2), options),
  mapPartitions: (options) => rpart.mapPartitions((entries) => entries, options),
};
const boom = new Error('boom');
const fail = () => {
  throw boom;
};
const never = () => new Promise(() => {});

/** Each ending gets the operator, its abort controller, and a function to call at the moment it strikes. */
const endings = {
  success: (operator, _, strike) =>
    pipeline(
      source(strike),
      operator,
      sink(() => {}),
    ),
  'a failed source': (operator, _, strike) =>
    pipeline(
      source(() => fail(strike())),
      operator,
      sink(fail),
    ),
  'a failed sink': (operator, _, strike) =>
    pipeline(
      source(),
      operator,
      sink(() => fail(strike()), 100),
    ),
  'an abort while reading': (operator, control, strike) =>
    pipeline(
      source(() => control.abort(strike())),
      operator,
      sink(() => {}),
    ),
  'an abort while writing': (operator, control, strike) =>
    pipeline(
      source(),
      operator,
      sink(() => control.abort(strike()), 100),
    ),
  'a reader that leaves': (operator, _, strike) =>
    pipeline(source(), operator, async (entries) => {
      let count = 0;
      for await (const _ of entries) if (++count === 100) return strike();
    }),
};

function* source(atEnd) {
  for (const entry of scattered(COUNT)) yield { ...entry, partition: 0, numPartitions: 2 };
  atEnd?.();
}

function sink(call, at = -1) {
  let count = 0;
  return new Writable({
    objectMode: true,
    write(_entry, _encoding, callback) {
      Promise.resolve()
        .then(() => ++count === at && call())
        .then(() => callback(), callback);
    },
  });
}

for (const [name, make] of Object.entries(operators)) {
  t.test(`${name} has removed its spills when the pipeline settles`, async (t) => {
    const tmp = scratch(t);
    for (const [ending, start] of Object.entries(endings)) {
      const control = new AbortController();
      let spills = [];
      const strike = () => {
        spills = spillFiles(tmp);
      };
      const error = await start(make({ memory: '8KB', tmp, signal: control.signal }), control, strike).catch((error) => error);
      t.strictSame([spills.length > 0, fs.readdirSync(tmp)], [true, []], ending);
      if (ending.includes('failed')) t.equal(error, boom);
      if (ending.includes('abort')) t.match(error, { name: 'AbortError', code: 'ABORT_ERR' });
    }
  });
}

t.test("what a user's function throws arrives unchanged", async (t) => {
  const options = { memory: 64, tmp: scratch(t) };
  const late = (a, b) => (b === 90 ? fail() : a);
  const failing = [
    () => rpart.keyBy(fail),
    () => rpart.mapValues(fail),
    () => rpart.partitionBy({ numPartitions: 1, getPartition: fail }),
    () => rpart.sortWithinPartition({ ...options, by: (value) => late(0, value) }),
    () =>
      rpart.sortWithinPartition({ ...options, compare: (a, b) => (Math.abs(a.value - b.value) > 50 ? fail() : a.key - b.key) }),
    () => rpart.sortWithinPartition({ ...options, codec: { encode: (value) => late(0, value), decode: Number } }),
    () => rpart.sortWithinPartition({ ...options, codec: { encode: String, decode: fail } }),
    () => rpart.reduceByKey(late, options),
    () => rpart.mapGroups(async () => fail(), options),
    () => rpart.mapPartitions(fail, options),
  ];
  for (const make of failing) {
    t.equal(await failureOf(run(scattered(100, 7), make())), boom);
    t.strictSame(fs.readdirSync(options.tmp), []);
  }
  await t.rejects(
    run(
      scattered(1),
      rpart.mapGroups(() => Promise.reject()),
    ),
    /threw undefined/,
  );
});

t.test('an abort does not wait for a function that hangs', async (t) => {
  const [tmp, control] = [scratch(t), new AbortController()];
  const hanging = rpart.mapGroups(() => never(control.abort('enough')), { memory: 64, tmp, signal: control.signal });
  await t.rejects(run(scattered(100), hanging), { name: 'AbortError', cause: 'enough' });
  t.strictSame(fs.readdirSync(tmp), []);
});

t.test('a signal that has already fired fails the pipeline, and nothing is written', async (t) => {
  const [folder, signal] = [scratch(t), AbortSignal.abort()];
  await t.rejects(run(scattered(100), rpart.groupByKey({ signal })), { name: 'AbortError' });
  await t.rejects(run(rpart.readRecords('examples/sales.csv', { signal }), rpart.keyBy('id')), { name: 'AbortError' });
  await t.rejects(pipeline(scattered(1), rpart.writeParts(`${folder}/out`, { signal })), { name: 'AbortError' });
  t.strictSame(fs.readdirSync(folder), []);
});

t.test('an error in any input destroys the others', async (t) => {
  for (const make of [rpart.joinByKey, rpart.subtractByKey, (other) => rpart.cogroup([[], other])]) {
    for (const failing of [0, 1]) {
      const inputs = [0, 1].map(() => new PassThrough({ objectMode: true }));
      const running = run(inputs[0], make(inputs[1]));
      inputs[failing].destroy(boom);
      t.equal(await failureOf(running), boom);
      t.ok(inputs[1 - failing].destroyed);
    }
    const cut = new PassThrough({ objectMode: true }).destroy();
    await t.rejects(
      run(scattered(9), make(cut)),
      { code: 'ERR_STREAM_PREMATURE_CLOSE' },
      'an input that is cut off has not ended',
    );
  }
});

t.test('an operator that never ran still destroys its other input', async (t) => {
  const other = Readable.from(scattered(9));
  rpart.joinByKey(other).destroy();
  t.ok(other.destroyed);
});

t.test('tmp matters only once there is something to spill', async (t) => {
  const tmp = join(scratch(t), 'missing');
  t.equal((await run(scattered(9), rpart.sortByKey({ tmp }))).length, 9);
  await t.rejects(run(scattered(9), rpart.sortByKey({ tmp, memory: 64 })), { code: 'SPILL', message: /missing/ });
});
