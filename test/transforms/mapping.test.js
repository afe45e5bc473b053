import { Transform } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { chain, filter, flatMap, keyBy, map, mapAsync, reduceByKey } from 'rpart';
import t from 'tap';
import { add, entriesOf, failureOf, keysOf, run } from './support.js';

const range = (count) => [...Array(count).keys()];

t.test('each chunk goes through all the functions before the next does', async (t) => {
  const calls = [];
  const noting = (name) => (chunk) => calls.push(name + chunk) && chunk;
  t.strictSame(await chain([1, 2], map(noting('a')), filter(noting('b')), map(noting('c'))).toArray(), [1, 2]);
  t.equal(calls.join(), 'a1,b1,c1,a2,b2,c2');
});

t.test('flatMap takes its items only as they are read', async (t) => {
  let made = 0;
  function* endless() {
    while (true) yield made++;
  }
  t.strictSame(await chain([0], flatMap(endless)).take(3).toArray(), [0, 1, 2]);
  t.ok(made < 100);
  t.strictSame(
    await run(
      [0, 1, 2],
      flatMap((count) => new Set(range(count))),
    ),
    [0, 0, 1],
  );
  for (const items of ['text', undefined, 5, chain([])])
    await t.rejects(
      run(
        [0],
        flatMap(() => items),
      ),
      { code: 'BAD_VALUE', message: /iterable/ },
    );
});

t.test('an endless flatMap that is filtered away still lets the event loop turn', async (t) => {
  function* endless() {
    while (true) yield 0;
  }
  const nothing = chain([0], flatMap(endless), filter(Boolean));
  const reading = nothing.toArray();
  await setImmediate();
  nothing.destroy(new Error('enough'));
  await t.rejects(reading, /enough/);
});

t.test('filter takes an expression, on records or on entries', async (t) => {
  const records = [
    { City: 'Oslo', n: '10' },
    { City: 'Rome', n: 9 },
    { City: 'Oslo', n: '' },
  ];
  t.strictSame(await run(records, filter("city = 'Oslo' and n > 9")), [records[0]]);
  t.strictSame(keysOf(await run(records, keyBy('city'), filter('n < 10'))), ['Rome']);
  t.strictSame(keysOf(await run(records, keyBy('city'), filter("key = 'Rome' or value.n is null"))), ['Rome', 'Oslo']);
  const counts = entriesOf([...'abbcc'].map((key) => [key, 1]));
  t.strictSame(keysOf(await run(counts, reduceByKey(add), filter("value > 1 and key <> 'c'"))), ['b']);
  t.throws(() => filter('n >'), { code: 'BAD_OPTION' });
  await t.rejects(run(records, filter('citty is null')), { code: 'UNKNOWN_COLUMN' });
  await t.rejects(run(records, filter('city > 1')), { code: 'BAD_VALUE', value: 'Oslo' });
});

/** Runs calls that each take some turns of the event loop, and resolves to the results and the most that ran at once. */
async function overlap(turns, options) {
  let [running, most] = [0, 0];
  async function wait(count) {
    most = Math.max(most, ++running);
    for (const _ of range(count)) await setImmediate();
    running--;
    return count;
  }
  return { results: await run(turns, mapAsync(wait, options)), most };
}

t.test('mapAsync keeps the order, and its concurrency', async (t) => {
  const turns = range(60).map((index) => 1 + ((index * 7) % 5));
  t.strictSame(await overlap(turns), { results: turns, most: 1 });
  for (const concurrency of [3, 40]) t.strictSame(await overlap(turns, { concurrency }), { results: turns, most: concurrency });
  t.strictSame(
    await run(
      [1, 2],
      mapAsync((n) => n),
    ),
    [1, 2],
    'the function need not be async',
  );
  t.type(mapAsync(String), Transform);
});

t.test('a slow call holds up only so many others', async (t) => {
  let started = 0;
  const results = chain(
    range(1000),
    mapAsync((n) => (started++ === 0 ? new Promise(() => {}) : n), { concurrency: 4 }),
  ).resume();
  while (started <= 4) await setImmediate();
  for (const _ of range(20)) await setImmediate();
  t.ok(started < 20);
  results.destroy();
});

t.test('a rejection fails the stream in its turn, and starts no more calls', async (t) => {
  let started = 0;
  async function call(n) {
    started++;
    if (n === 1) await setImmediate();
    if (n > 0) throw new Error(`call ${n}`);
  }
  t.equal((await failureOf(run(range(100), mapAsync(call, { concurrency: 3 })))).message, 'call 1');
  t.ok(started < 6);
  await t.rejects(
    run(
      [1],
      mapAsync(async () => null),
    ),
    { code: 'BAD_VALUE' },
  );
});

t.test('an abort reaches the calls, and does not wait for them', async (t) => {
  const control = new AbortController();
  let given;
  function hang(_, { signal }) {
    given = signal;
    control.abort();
    return new Promise(() => {});
  }
  await t.rejects(run([1], mapAsync(hang, { signal: control.signal })), { name: 'AbortError' });
  t.ok(given.aborted);
});
