import { gzipSync } from 'node:zlib';
import { cat } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { noticesOf, runOn, textOf } from '../support/text.js';

t.test('inputs align by name, each in its own dialect', async (t) => {
  t.equal(await textOf(['', 'w,h\n3,4\n', gzipSync('h;w\r\n6,5;5\r\n')], { strict: true }), 'w,h\n3,4\n5,"6,5"\n');
});

t.test('names that differ in case and outer spaces are one column, with a notice', async (t) => {
  const { text, notices } = await runOn(cat, ['w,h\n3,4\n', 'H ,w\n6,5\n']);
  t.equal(text, 'w,h\n3,4\n5,6\n');
  t.match(notices, [/aligned by name/]);
});

t.test('different sets of columns are joined up, with a notice', async (t) => {
  for (const second of ['b,c\n3,4\n', '{"b":3,"c":4}\n']) {
    const { text, notices } = await runOn(cat, ['a,b\n1,2\n', second]);
    t.equal(text, 'a,b,c\n1,2,\n,3,4\n');
    t.match(notices, [/"b", "c", and .* "a", "b"; they are aligned by name/]);
  }
});

/** Reads a directory of these files. */
const directory = (t, files, options) => runOn(cat, [], { input: scratch(t, files).cwd, ...options });

t.test("Spark's directories get their key columns back", async (t) => {
  const files = {
    _SUCCESS: '',
    'k=10/part-00000-5f2.c000.csv': 'id\n1\n',
    'k=10/.part-00000-5f2.c000.csv.crc': '\0\0',
    'k=10/part-00001-5f2.c000.csv': '',
    'k=9/part-00000-5f2.c000.csv.gz': gzipSync('id\n2\n'),
    'k=a%3Ab,c/part-00000-5f2.c000.csv': 'id\n3\n',
    'k=NULL/part-00000-5f2.c000.csv': 'id\n4\n',
    'k=__HIVE_DEFAULT_PARTITION__/part-00000-5f2.c000.csv': 'id\n5\n',
    '_temporary/0/part-00002.csv': 'id\n6\n',
  };
  t.equal((await directory(t, files, { strict: true })).text, 'id,k\n2,9\n1,10\n4,NULL\n3,"a:b,c"\n5,\n');
});

t.test("so do DuckDB's, unless the rows have them", async (t) => {
  const files = {
    'a%20b=%C3%A9/data_0.json': '{"id":1}\n',
    'a%20b=NULL/data_0.json': '{"id":2}\n',
    'a%20b=null/data_0.json': '{"id":3}\n',
  };
  t.equal((await directory(t, files)).text, '{"id":2,"a b":null}\n{"id":3,"a b":"null"}\n{"id":1,"a b":"é"}\n');
  t.equal((await directory(t, { 'k=7/data_0.csv': 'k,id\n007,1\n' })).text, 'k,id\n007,1\n');
});

t.test('a part file has no title rows', async (t) => {
  t.equal((await directory(t, { 'k=x/data_0.csv': 'tags\na|b\nc|d\n' }, { strict: true })).text, 'tags,k\na|b,x\nc|d,x\n');
});

t.test('files are read in natural order, and what is not data is told', async (t) => {
  const { text, notices } = await directory(t, { 'day10.csv': 'n\n10\n', 'day2.csv': 'n\n2\n', 'README.md': 'hello' });
  t.equal(text, 'n\n2\n10\n');
  t.match(notices, [/passed over .*README\.md/]);
  await t.rejects(directory(t, {}), { code: 'INPUT_MISSING' });
});

t.test('JSON whose members differ from the columns of a table gets one notice, whatever the output', async (t) => {
  for (const to of ['csv', 'ndjson']) {
    t.match(await noticesOf(['{"v":1}\n', 'V\n2\n'], { to }), { length: 1, 0: /members "v", and the other inputs "V"/ });
    t.strictSame(await noticesOf(['{"b":1,"a":2}\n', 'a,b\n3,4\n'], { to }), []);
  }
});
