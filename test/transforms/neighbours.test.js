// Streams that cooperate, and somebody who comes between them.
import fs from 'node:fs';
import { PassThrough, Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import { setImmediate } from 'node:timers/promises';
import * as rpart from 'rpart';
import t from 'tap';
import { failureOf, run, scratch, valuesOf } from './support.js';

const { keyBy, partitionBy, readRecords, sortWithinPartition, writeParts } = rpart;
const ROWS = 3000;
const table = (first, count = ROWS) =>
  Buffer.from(`k,n\n${Array.from({ length: count }, (_, n) => `k${n % 7},${first + n}\n`).join('')}`);
const numbers = (records) => records.map(({ n }) => Number(n));
const range = (first, count) => Array.from({ length: count }, (_, n) => first + n);
const numbersIn = async (directory) => numbers(await run(readRecords(directory)));

/** Two tables as one source, which calls `between` once the first has gone out. */
function halves(between) {
  async function* second() {
    // Planning reads the top of each input, so the pause comes well after that.
    const bytes = table(ROWS, 30 * ROWS);
    yield bytes.subarray(0, 100_000);
    await between();
    yield bytes.subarray(100_000);
  }
  return readRecords([table(0), second()]);
}
const ALL = range(0, 31 * ROWS);

t.test('a stretch with no function writes no chunk to any stream', async (t) => {
  const streams = [
    keyBy('k'),
    partitionBy(3),
    sortWithinPartition({ by: 'n:desc' }),
    writeParts(`${scratch(t)}/out`, { format: 'csv' }),
  ];
  const writes = streams.map((stream) => t.capture(stream, 'write', stream.write));
  await pipeline(readRecords(table(0)), ...streams);
  t.strictSame(
    writes.flatMap((calls) => calls()),
    [],
  );
  t.match(streams.at(-1).stats, { rowsIn: ROWS, rowsOut: ROWS, filesWritten: 3 });
});

t.test('a listener or a second pipe gets every chunk from when it comes', async (t) => {
  for (const place of [0, 1, 2]) {
    const out = `${scratch(t)}/out`;
    const seen = [];
    const note = (chunk) => seen.push(chunk.value ?? chunk);
    const second = new Writable({ objectMode: true, write: (chunk, _, callback) => callback(void note(chunk)) });
    const streams = [
      halves(() => (place === 1 ? streams[1].pipe(second) : streams[place].on('data', note))),
      keyBy('k'),
      partitionBy(1),
    ];
    await pipeline(...streams, sortWithinPartition({ by: 'n:desc' }), writeParts(out, { format: 'csv' }));
    t.ok(seen.length > ROWS && seen.length < ALL.length);
    t.equal(numbers(seen).join(), ALL.slice(-seen.length).join());
    t.equal((await numbersIn(out)).join(), ALL.toReversed().join());
  }
});

t.test('after a late unpipe, each row is in one place', async (t) => {
  const out = `${scratch(t)}/out`;
  const [keyed, parts] = [keyBy('k'), writeParts(out, { format: 'csv' })];
  let rest;
  const source = halves(() => {
    rest = keyed.unpipe(parts).toArray();
    parts.end();
  });
  await finished(source.pipe(keyed).pipe(parts));
  const written = await numbersIn(out);
  t.ok(written.length >= ROWS);
  t.equal([...written, ...numbers(valuesOf(await rest))].join(), ALL.join());
});

t.test('a listener that a function adds gets the very next chunk', async (t) => {
  const seen = [];
  const mapped = rpart.map((record) => {
    if (record.n === '1000') mapped.on('data', (chunk) => seen.push(chunk));
    return record;
  });
  t.equal((await run(readRecords(table(0)), mapped, keyBy('k'))).length, ROWS);
  t.equal(numbers(seen).join(), range(1000, ROWS - 1000).join());
});

t.test('a paused stream, or a reader that is behind, holds the functions back', async (t) => {
  let calls = 0;
  const counted = rpart.map((record) => ++calls && record);
  const keyed = readRecords(table(0)).pipe(counted).pipe(keyBy('k'));
  while (calls === 0) await setImmediate();
  for (const _ of range(0, 20)) await setImmediate();
  t.ok(calls <= 64);
  keyed.on('data', ({ value }) => value.n === '500' && counted.pause());
  for (const _ of range(0, 20)) await setImmediate();
  t.ok(calls > 500 && calls < 600);
  await finished(counted.resume());
  t.equal(calls, ROWS);
});

t.test('a column that comes after rows have been staged is in every part', async (t) => {
  for (const options of [{ maxRows: 1000 }, { by: 'k' }, { gzip: true }]) {
    const out = `${scratch(t)}/out`;
    const parts = writeParts(out, { format: 'csv', ...options });
    await pipeline(readRecords(table(0)), keyBy('k'), partitionBy(2), parts, { end: false });
    await pipeline(readRecords(Buffer.from('late,k,n\nx,k0,-1\n')), keyBy('k'), partitionBy(2), parts);
    const records = (await run(readRecords(out))).toSorted((a, b) => a.n - b.n);
    t.equal(numbers(records).join(), range(-1, ROWS + 1).join());
    t.strictSame(records.slice(0, 2), [
      { k: 'k0', n: '-1', late: 'x' },
      { k: 'k0', n: '0', late: '' },
    ]);
    t.equal((await rpart.verify({ input: out })).rows, ROWS + 1);
  }
});

t.test('a join that has spilled takes the rest of its rows as text', async (t) => {
  const right = () => Array.from({ length: 9000 }, (_, n) => ({ key: String(7 * n), value: 'r'.repeat(100) }));
  const joined = (...between) =>
    run(
      halves(() => {}),
      keyBy('n'),
      ...between,
      rpart.joinByKey(right(), { memory: '2MB' }),
    );
  const pairs = await joined();
  t.equal(pairs.length, 9000);
  t.equal(JSON.stringify(pairs), JSON.stringify(await joined(new PassThrough({ objectMode: true }))));
});

t.test('a row comes through as soon as its line has, if the format is given', async (t) => {
  const input = new PassThrough();
  const lines = rpart
    .chain(input, rpart.parseRecords({ format: 'ndjson' }), keyBy('a'), rpart.values(), rpart.formatRecords())
    [Symbol.asyncIterator]();
  for (const line of ['{"a":1}\n', '{"a":2}\n']) {
    input.write(line);
    t.equal(String((await lines.next()).value), line);
  }
  await lines.return();
});

t.test('when a pipeline of rows fails, its files are gone by the time it settles', async (t) => {
  const boom = new Error('boom');
  for (const options of [{ format: 'csv' }, { gzip: true }]) {
    for (const sorts of [false, true]) {
      const tmp = scratch(t);
      let files;
      const source = halves(() => {
        files = fs.readdirSync(tmp);
        source.destroy(boom);
      });
      const stages = [keyBy('k'), partitionBy(3), ...(sorts ? [sortWithinPartition({ memory: '32KB', tmp })] : [])];
      t.equal(await failureOf(pipeline(source, ...stages, writeParts(`${tmp}/out`, { ...options, tmp }))), boom);
      t.strictSame([files.length, fs.readdirSync(tmp)], [1, []]);
    }
  }
});
