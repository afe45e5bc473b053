// Mistakes and awkward timing around `chain` lose no chunk, and never hang or crash the process.
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  aggregate,
  cat,
  chain,
  filter,
  flatMap,
  formatRecords,
  head,
  keyBy,
  map,
  parseRecords,
  partition,
  readRecords,
  values,
  writeParts,
} from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { printed } from '../support/jobs.js';

const rows = (count) => Buffer.from(`k,v\n${'a,1\n'.repeat(count)}`);
const reject = () => Promise.reject(new Error('from a callback'));

t.test('a stage that has been used, or was not called, is refused', async (t) => {
  const stage = map((chunk) => chunk);
  await chain([1], stage).toArray();
  await t.rejects(chain([2], stage).toArray(), { code: 'BAD_INPUT' });
  await t.rejects(chain(readRecords(rows(1)), keyBy('k'), values).toArray(), { code: 'BAD_OPTION', message: /values\(\)/ });
});

t.test('a chain that is read late has every chunk, or the error', async (t) => {
  let heard = 0;
  const listened = chain(
    readRecords(rows(3000)).on('data', () => heard++),
    keyBy('k'),
  );
  const missing = chain(fs.createReadStream(`${t.testdirName}/missing.csv`), parseRecords());
  await sleep(50);
  t.equal((await listened.toArray()).length, 3000);
  t.equal(heard, 3000);
  await t.rejects(missing.toArray(), { code: 'ENOENT' });
});

t.test('null in a web stream is not its end', async (t) => {
  await t.rejects(chain(ReadableStream.from([1, null, 3])).toArray(), { code: 'BAD_VALUE' });
});

t.test("a callback's rejection is never left unhandled", async (t) => {
  t.equal((await printed(cat, { input: rows(0), onNotice: reject, onProgress: reject })).text, 'k,v\n');
  await t.rejects(
    chain(
      [1, 2],
      flatMap(() => [reject(), reject()]),
      formatRecords(),
    ).toArray(),
    { code: 'BAD_VALUE' },
  );
  await sleep(10);
});

t.test('filter can be told the decimal mark and the words for null', async (t) => {
  const records = [{ v: '1.250' }, { v: '1,5' }, { v: 'NA' }, { v: 2.125 }];
  t.strictSame(await chain(records, filter('v > 2', { decimal: ',', null: 'NA' })).toArray(), [records[0], records[3]]);
});

t.test('numbers with a dot are not added to a table with decimal commas', async (t) => {
  const out = scratch(t).path('d');
  await partition({ input: Buffer.from('k;v\na;1,5\n'), decimal: ',', partitions: 1, out });
  const append = (v, options) =>
    pipeline(chain([{ k: 'a', v }], keyBy('k')), writeParts(out, { format: 'csv', mode: 'append', ...options }));
  await t.rejects(append(1.125), { code: 'DATASET_MISMATCH', message: /decimal mark/ });
  await append('1,125', { decimal: ',' });
  t.equal((await printed(aggregate, { input: out, sum: 'v' })).text, 'v_sum\n2,625\n');
});

t.test('head takes its count as rows or as n', async (t) => {
  for (const count of [{ rows: 2 }, { n: 2 }]) t.equal((await printed(head, { input: rows(20), ...count })).rowsOut, 2);
});
