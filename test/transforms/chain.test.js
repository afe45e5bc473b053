import fs from 'node:fs';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { TransformStream } from 'node:stream/web';
import { setImmediate } from 'node:timers/promises';
import * as rpart from 'rpart';
import t from 'tap';
import { add, failureOf, scattered, scratch, spillFiles } from './support.js';

const { chain, filter, flatMap, keyBy, map } = rpart;
const boom = new Error('boom');
const fail = () => {
  throw boom;
};
const closing = (stream) => new Promise((resolve) => stream.on('close', resolve));

t.test("a chain is a Readable of its last stage's chunks", async (t) => {
  const words = chain(
    ['a b', '', 'b'],
    filter((line) => line !== ''),
    flatMap((line) => line.split(' ')),
    keyBy((word) => word),
    rpart.mapValues(() => 1),
    rpart.reduceByKey(add),
    map(({ key, value }) => key + value),
  );
  t.ok(words instanceof Readable && words.write === undefined);
  t.strictSame(await words.toArray(), ['a1', 'b2']);
  const text = chain([{ a: 1 }], rpart.formatRecords()).setEncoding('utf8');
  t.strictSame([text.readableObjectMode, await text.toArray()], [false, ['{"a":1}\n']]);
});

t.test('a source is a stream or any iterable', async (t) => {
  async function* later() {
    yield* [1, 2];
  }
  const sources = [
    [1, Promise.resolve(2)],
    new Set([1, 2]),
    later(),
    Readable.from([1, 2]),
    Readable.toWeb(Readable.from([1, 2])),
    chain([1, 2]),
  ];
  for (const source of sources) t.strictSame(await chain(source, map(String)).toArray(), ['1', '2']);
  t.strictSame(await chain('a\n1\n', rpart.parseRecords()).toArray(), [{ a: '1' }], 'text is one chunk');
  t.strictSame(await chain([]).toArray(), []);
});

t.test('a stage may be foreign', async (t) => {
  async function* doubled(numbers) {
    for await (const number of numbers) yield 2 * number;
  }
  const next = new TransformStream({ transform: (number, out) => out.enqueue(number + 1) });
  t.strictSame(
    await chain([1, 2], new PassThrough({ objectMode: true }), doubled, next, map(String), doubled).toArray(),
    [6, 10],
  );
});

t.test('a generator that ends early ends the chain, and its source', async (t) => {
  async function* first(chunks) {
    for await (const chunk of chunks) return yield chunk;
  }
  const source = Readable.from(scattered(1000));
  t.strictSame(await chain(source, rpart.values(), first, map(String)).toArray(), ['0']);
  t.ok(source.destroyed);
});

t.test('an error anywhere reaches the reader, and destroys every stage', async (t) => {
  for (const place of [0, 1, 2]) {
    const parts = [new PassThrough({ objectMode: true }), map(String), new PassThrough({ objectMode: true })];
    const reading = chain(...parts).toArray();
    await setImmediate();
    parts[place].destroy(boom);
    t.equal(await failureOf(reading), boom);
    t.ok(parts.every(({ destroyed }) => destroyed));
  }
  t.equal(await failureOf(chain([1], map(fail)).toArray()), boom);
  t.equal(await failureOf(chain({ [Symbol.iterator]: fail }).toArray()), boom);
  t.equal(
    await failureOf(
      chain([1], async function* (chunks) {
        for await (const _ of chunks) yield fail();
      }).toArray(),
    ),
    boom,
  );
  t.equal(await failureOf(chain(new PassThrough().destroy(boom)).toArray()), boom, 'also one from before the first read');
  await t.rejects(chain([1, null]).toArray(), { code: 'BAD_VALUE' });
});

t.test('nothing is read before the chain is, and a reader that leaves stops the source', async (t) => {
  let [made, isOver] = [0, false];
  function* endless() {
    try {
      while (true) yield made++;
    } finally {
      isOver = true;
    }
  }
  const numbers = chain(endless(), map(String));
  await setImmediate();
  t.equal(made, 0);
  for await (const _ of numbers) break;
  await setImmediate();
  t.ok(isOver && made < 100);
  const unread = [new PassThrough(), rpart.parseRecords()];
  await closing(chain(...unread).destroy());
  t.ok(unread.every(({ destroyed }) => destroyed));
});

t.test("a chain's spills are gone when a pipeline around it settles", async (t) => {
  const tmp = scratch(t);
  let spills;
  const failing = new Writable({
    objectMode: true,
    write(_entry, _encoding, callback) {
      spills = spillFiles(tmp);
      callback(boom);
    },
  });
  t.equal(
    await failureOf(
      pipeline(
        chain(
          scattered(500),
          rpart.sortByKey({ memory: 2000, tmp }),
          map((entry) => entry),
        ),
        failing,
      ),
    ),
    boom,
  );
  t.strictSame([spills.length > 0, fs.readdirSync(tmp)], [true, []]);
});

t.test('a stream that has been read to its end is not taken for an empty one', async (t) => {
  const used = Readable.from(scattered(1));
  await used.toArray();
  await t.rejects(chain(used).toArray(), { code: 'BAD_INPUT', message: /already been read/ });
  await t.rejects(chain(scattered(1), rpart.joinByKey(used)).toArray(), {
    code: 'BAD_INPUT',
    message: /joinByKey.*already been read/,
  });
});

t.test('what is no source or no stage is refused at once', async (t) => {
  t.throws(() => chain(), { code: 'BAD_OPTION' });
  t.throws(() => chain([], {}), { code: 'BAD_OPTION', message: /stage 1/ });
  t.throws(() => chain([], map(String), rpart.writeParts('out')), { code: 'BAD_OPTION', message: /stage 2.*pipeline\(chain/ });
  await t.rejects(chain([1], (number) => Number(number)).toArray(), { code: 'BAD_OPTION', message: /map\(fn\)/ });
});
