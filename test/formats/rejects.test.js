import { aggregate, cat, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { bytes, linesOf, runOn, textOf } from '../support/text.js';

/** Also resolves to `rejected`, the line and text of each record that was set aside. */
async function withRejects(t, job, content, options) {
  const folder = scratch(t);
  const result = await runOn(job, content, { rejects: folder.path('bad.ndjson'), ...options });
  const records = linesOf(folder.read('bad.ndjson')).map((line) => JSON.parse(line));
  return { ...result, records, rejected: records.map(({ line, text }) => [line, text]) };
}

t.test('bad CSV rows are set aside, and the rest goes on', async (t) => {
  const content = bytes('a,b\n1,\xc3\xa9\n2,"x\ny",z\n3,"x"y\n4,\xff\n5,"open\n6,ok\n7');
  const { text, records, rejected, stats } = await withRejects(t, cat, content);
  t.equal(text, 'a,b\n1,é\n6,ok\n');
  t.strictSame(rejected, [
    [3, '2,"x\ny",z'],
    [5, '3,"x"y'],
    [6, '4,\ufffd'],
    [7, '5,"open'],
    [9, '7'],
  ]);
  t.strictSame(Object.keys(records[0]), ['file', 'line', 'reason', 'text']);
  t.hasStrict(stats, { rowsIn: 7, rowsOut: 2, rowsRejected: 5 });
});

t.test('a bad line of NDJSON is set aside once, though the input is read twice', async (t) => {
  const { text, rejected } = await withRejects(t, cat, '{"a":\n{"a":1}\n7\n{"b":2}\n', { to: 'csv' });
  t.equal(text, 'a,b\n1,\n,2\n');
  t.strictSame(rejected, [
    [1, '{"a":'],
    [3, '7'],
  ]);
});

t.test('in an array, an item can be set aside, but not broken syntax', async (t) => {
  t.hasStrict(await withRejects(t, cat, '[{"a":1},\nnull,{"a":2}]'), { text: '{"a":1}\n{"a":2}\n', rejected: [[2, 'null']] });
  await t.rejects(withRejects(t, cat, '[{"a":1},\n{"a"},{"a":2}]'), { code: 'BAD_RECORD', line: 2 });
});

t.test('a row with a bad value counts for nothing', async (t) => {
  const content = 'k,n\na,1\na,lots\nb,?\n';
  t.equal((await withRejects(t, aggregate, content, { by: 'k', count: true, sum: 'n' })).text, 'k,count,n_sum\na,1,1\n');
  t.equal((await withRejects(t, sort, content, { by: 'n:num' })).text, 'k,n\na,1\n');
});

t.test('a record that is too large to hold is set aside whole', async (t) => {
  const long = 'x'.repeat(3_000_000);
  const { text, rejected } = await withRejects(t, cat, `a\n${long}\r\nok\n1,2\n`, { maxRecord: '1KB' });
  t.equal(text, 'a\nok\n');
  t.strictSame(
    rejected.map(([line, row]) => [line, row.length]),
    [
      [2, long.length],
      [4, 3],
    ],
  );
});

t.test('--max-rejects allows exactly that many', async (t) => {
  const content = 'a,b\n1,2\n1,2,3\n1,2,3\n';
  t.equal((await withRejects(t, cat, content, { maxRejects: 2 })).stats.rowsRejected, 2);
  await t.rejects(withRejects(t, cat, content, { maxRejects: 1 }), { line: 4, message: /--max-rejects/ });
});

t.test('--strict makes each notice an error', async (t) => {
  for (const content of ['a,b\n1\n', 'Title\na,b\n1,2\n', bytes('a\nK\xf6ln\n'), '']) {
    await t.rejects(textOf(content, { strict: true }), { code: 'STRICT', message: /--strict/ });
  }
});
