import { Readable, Transform } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import * as rpart from 'rpart';
import t from 'tap';
import { run, scattered } from './support.js';

/** Resolves to a count once it has stood still for twenty turns of the event loop. */
async function settled(count) {
  for (let still = 0, last = -1; ; last = count()) {
    await setImmediate();
    still = count() === last ? still + 1 : 0;
    if (still === 20) return last;
  }
}

t.test('an operator that streams stops reading while nobody reads it', async (t) => {
  const streaming = [
    rpart.partitionBy(2),
    rpart.distinctByKey(),
    rpart.subtractByKey([]),
    rpart.mapPartitions((entries) => entries),
  ];
  for (const operator of streaming) {
    let read = 0;
    Readable.from(scattered(1000))
      .on('data', () => read++)
      .pipe(operator);
    t.type(operator, Transform);
    t.ok((await settled(() => read)) < 200);
    t.equal((await run(operator)).length, 1000);
  }
});

t.test('an operator that holds its input makes results only as they are read', async (t) => {
  let calls = 0;
  const operator = Readable.from(scattered(1000)).pipe(rpart.mapGroups(() => calls++));
  await new Promise((resolve) => operator.once('readable', resolve));
  t.ok((await settled(() => calls)) < 50);
  t.equal((await run(operator)).length, 1000);
});

t.test('an endless result lets the event loop turn, so that it can be aborted', async (t) => {
  const control = new AbortController();
  function* endless() {
    setImmediate().then(() => control.abort());
    while (true) yield 1;
  }
  const operator = rpart.mapPartitions(endless, { signal: control.signal }).end().resume();
  t.match(await new Promise((resolve) => operator.on('error', resolve)), { name: 'AbortError' });
});
