// The streams find columns, and read numbers, by the rules of the jobs.
import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import fc from 'fast-check';
import { aggregate, keyBy, readRecords, sort, sortWithinPartition, values } from 'rpart';
import t from 'tap';
import { runOn } from '../support/text.js';
import { holds, keysOf, run } from './support.js';

const NAMES = ['id', 'ID', ' City ', 'a,b', 'a', 'b', '2024', '1', 'é', 'x.y'];
const ASKED = [...NAMES, 'Id', 'city', 'A', 'e\u0301', '2', '3', '9', '0', 'a,1', 'id,2', 'nope'];
const headers = fc.uniqueArray(fc.constantFrom(...NAMES), { minLength: 1, maxLength: 5 });
const CSV = { format: 'csv', delimiter: ',', header: true };

const outcomeOf = (promise) => promise.catch((error) => error.code ?? Promise.reject(error));
const apart = () => new PassThrough({ objectMode: true });

/** The cells that each door takes for the key of a table's only row. */
async function keysBy(text, by, options) {
  const job = runOn(aggregate, text, { ...options, by, to: 'tsv' }).then(({ text }) =>
    text.split('\n')[1].split('\t').slice(0, -1),
  );
  const stream = run(readRecords(Buffer.from(text), options), apart(), keyBy(by)).then((entries) => keysOf(entries).flat());
  return Promise.all([outcomeOf(job), outcomeOf(stream)]);
}

await holds(
  t,
  'both doors find the same columns in a table',
  [headers, fc.constantFrom(...ASKED)],
  async (names, by) => {
    const [job, stream] = await keysBy(`${names.map((name) => `"${name}"`)}\n${names.map((_, index) => `c${index}`)}\n`, by, CSV);
    assert.deepEqual(Array.isArray(stream) ? [...new Set(stream)] : stream, Array.isArray(job) ? [...new Set(job)] : job);
  },
  100,
);

await holds(
  t,
  'and the same members in JSON, where only the streams take positions',
  [headers, fc.constantFrom(...ASKED)],
  async (names, by) => {
    const record = { ...Object.fromEntries(names.map((name, index) => [name, `c${index}`])), x: { y: 'nested' } };
    const [job, stream] = await keysBy(`${JSON.stringify(record)}\n`, by);
    if (job !== 'UNKNOWN_COLUMN' || !/(^|,)[1-9]$/.test(by)) assert.deepEqual(stream, job);
  },
  60,
);

t.test('by position, and ignoring case', async (t) => {
  t.strictSame(await keysBy('name,2024\na,b\n', '1', CSV), [['a'], ['a']]);
  t.strictSame(await keysBy('{"K":"a"}\n', 'k'), [['a'], ['a']]);
  t.strictSame(await run([{ a: 'x', b: 'y' }], keyBy('2')), [{ key: 'y', value: { a: 'x', b: 'y' }, keyColumns: ['b'] }]);
});

const CELLS = [
  '1',
  '10',
  '-2',
  '0',
  '',
  '1.5',
  '1,5',
  '1.250',
  '1,250',
  '1.234,5',
  '1,234.5',
  '2 000',
  '1e3',
  '$5',
  '$1,5',
  '€7',
  '(3)',
  'x',
];
const orders = fc.constantFrom('v', 'v:desc', 'v:num', '2:num:desc', 'v:natural');

await holds(
  t,
  'both doors read numbers alike',
  [fc.array(fc.constantFrom(...CELLS), { minLength: 1, maxLength: 5 }), orders, fc.boolean()],
  async (cells, by, isApart) => {
    const text = `id,v\n${cells.map((cell, id) => `${id},"${cell}"\n`).join('')}`;
    const job = runOn(sort, text, { ...CSV, by }).then(({ text }) => text.match(/^\d+/gm));
    const stages = [keyBy('id'), ...(isApart ? [apart()] : []), sortWithinPartition({ by }), values()];
    const stream = run(readRecords(Buffer.from(text), CSV), ...stages).then((records) => records.map(({ id }) => id));
    assert.deepEqual(...(await Promise.all([outcomeOf(stream), outcomeOf(job)])));
  },
  150,
);
