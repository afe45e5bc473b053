import { aggregate, sort } from 'rpart';
import t from 'tap';
import { linesOf, runOn } from '../support/text.js';

/** The key of the only row. */
async function keyOf(content, by) {
  return linesOf((await runOn(aggregate, content, { by, to: 'tsv' })).text)[1]
    .split('\t')
    .slice(0, -1);
}

const countsOf = async (content, options) => (await runOn(aggregate, content, { by: 'k', to: 'csv', ...options })).text;

t.test('a column is found by exact name, then loosely, then by number', async (t) => {
  const table = 'id,ID, City ,1\na,b,c,d\n';
  t.strictSame(await keyOf(table, 'ID,id,city'), ['b', 'a', 'c']);
  t.strictSame(await keyOf(table, ['1', '2']), ['d', 'b']);
  await t.rejects(keyOf(table, 'Id'), { code: 'UNKNOWN_COLUMN', message: /ambiguous, so give its number/ });
  await t.rejects(keyOf(table, '5'), { code: 'UNKNOWN_COLUMN', column: '5', message: /the columns are "id", "ID"/ });
});

t.test('a real name with a comma or a colon wins', async (t) => {
  t.strictSame(await keyOf('a,b,"a,b",c\n1,2,3,4\n', 'a,b,c'), ['3', '4']);
  t.strictSame(await keyOf('{"a":1,"a,b":2}\n', 'a,b'), ['2']);
  t.equal((await runOn(sort, 'a,a:desc\n2,2\n1,1\n', { by: 'a:desc' })).text, 'a,a:desc\n1,1\n2,2\n');
});

t.test('in JSON a member comes before a dotted path', async (t) => {
  t.strictSame(await keyOf('{"a":{"b":1,"c":2},"a.b":3}\n', 'a.b,a.c'), ['3', '2']);
});

t.test('a member is unknown only if no record has it', async (t) => {
  const many = '{"a":1}\n'.repeat(20_000);
  t.equal(await countsOf(`${many}{"k":"x"}\n`), 'k,count\nx,1\n,20000\n');
  await t.rejects(countsOf(many), { code: 'UNKNOWN_COLUMN', message: /the columns are "a"/ });
});

t.test("a key is the cell's text", async (t) => {
  t.equal(await countsOf(['k\n7\n007\n"7"\n', '{"k":7}\n{"k":"\\u0037"}\n{"k":7.0}\n']), 'k,count\n007,1\n7,4\n7.0,1\n');
  t.equal(await countsOf('{"k":null}\n{"k":""}\n{}\n{"k":"NA"}\n', { null: 'NA' }), 'k,count\nNA,1\n,3\n');
});

t.test('outer spaces and composition are ignored with a notice, unless keys are exact', async (t) => {
  const table = 'k\n\u00e9\ne\u0301\n\u00e9\u00a0\n';
  const { text, notices } = await runOn(aggregate, table, { by: 'k' });
  t.equal(text, 'k,count\n\u00e9,3\n');
  t.match(notices, [/line 3: .*Unicode composition; --exact-keys/]);
  t.equal(await countsOf(table, { exactKeys: true, strict: true }), 'k,count\ne\u0301,1\n\u00e9,1\n\u00e9\u00a0,1\n');
});
