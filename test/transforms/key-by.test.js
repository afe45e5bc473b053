import { keyBy, mapValues, values } from 'rpart';
import t from 'tap';
import { keysOf, run } from './support.js';

const keys = async (by, records) => keysOf(await run(records, keyBy(by)));

t.test('a function gives any key, and the record is the value', async (t) => {
  t.strictSame(
    await run(
      [3],
      keyBy((n) => [n % 2]),
    ),
    [{ key: [1], value: 3 }],
  );
});

t.test('a column gives tidy text, or null', async (t) => {
  const cells = [' a ', 'e\u0301', 55, 9007199254740993n, true, new Date(0), { b: [1n] }, '', ' ', null, undefined];
  const texts = ['a', 'é', '55', '9007199254740993', 'true', '1970-01-01T00:00:00.000Z', '{"b":[1]}', null, null, null, null];
  t.strictSame(
    await keys(
      'k',
      cells.map((k) => ({ k })),
    ),
    texts,
  );
});

t.test('several columns give an array', async (t) => {
  const value = { a: '1', b: '' };
  t.strictSame(await run([value], keyBy(['a', 'b'])), [{ key: ['1', null], value, keyColumns: ['a', 'b'] }]);
  t.strictSame(await keys('a,b', [value]), [['1', null]]);
  t.strictSame(await keys(['a'], [value]), ['1'], 'one column is one column, however it is given');
  t.strictSame(await keys('a,b', [{ ...value, 'a,b': 'x' }]), ['x'], 'a real name wins over the list');
});

t.test('columns are found by name, by path and loosely', async (t) => {
  t.strictSame(await keys('u.c', [{ u: { c: 'FR' } }, { 'u.c': 'DE', u: { c: 'FR' } }, { u: null }]), ['FR', 'DE', null]);
  t.strictSame(await keys('id', [{ ID: 1, id: 2 }]), ['2']);
  t.match(await run([{ ' City ': 'Oslo' }], keyBy('city')), [{ key: 'Oslo', keyColumns: [' City '] }]);
  await t.rejects(keys('id', [{ ID: 1, Id: 2 }]), { code: 'UNKNOWN_COLUMN', message: /ambiguous/ });
});

t.test('a column that no record has is an error', async (t) => {
  await t.rejects(keys('citty', [{ city: 'Oslo' }, { n: 1 }]), { code: 'UNKNOWN_COLUMN', message: /"citty".*"city", "n"/ });
  await t.rejects(keys('constructor', [{ a: 1 }]), { code: 'UNKNOWN_COLUMN' });
  t.strictSame(await keys('k', [{}, { k: 'late' }]), [null, 'late']);
  t.strictSame(await keys('k', []), []);
});

t.test('mapValues keeps the labels, and values drops them', async (t) => {
  const entry = Object.freeze({ key: 'k', value: 1, partition: 1, numPartitions: 2, keyColumns: ['c'] });
  t.strictSame(
    await run(
      [entry],
      mapValues((value, key) => key + value),
    ),
    [{ ...entry, value: 'k1' }],
  );
  t.strictSame(await run([entry, { key: 0, value: 0 }], values()), [1, 0]);
  await t.rejects(run([{ key: 1, value: null }, entry], values()), { code: 'BAD_VALUE' }, 'null does not end the stream early');
});
