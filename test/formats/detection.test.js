import t from 'tap';
import { noticesOf, recordsOf, textOf } from '../support/text.js';

const TWO_ROWS = [
  { a: '1', b: 'x' },
  { a: '2', b: 'y' },
];

t.test('one table, however it is spelled', async (t) => {
  const spellings = {
    commas: 'a,b\n1,x\n2,y\n',
    semicolons: 'a;b\n1;x\n2;y\n',
    tabs: 'a\tb\n1\tx\n2\ty\n',
    bars: 'a|b\n1|x\n2|y\n',
    CRLF: 'a,b\r\n1,x\r\n2,y\r\n',
    CR: 'a,b\r1,x\r2,y\r',
    'mixed row ends': 'a,b\r\n1,x\r2,y\n',
    'doubled CR': 'a,b\r\r\n1,x\r\r\n2,y\r\r\n',
    'no last row end': 'a,b\n1,x\n2,y',
    'all quoted': '"a";"b"\n"1";"x"\n"2";"y"\n',
    'a sep= line': 'sep=:\r\na:b\r\n1:x\r\n2:y\r\n',
    'a space after each separator': 'a, b\n1, "x"\n2, y\n',
    'a space after most separators': 'a, b\n1,"x"\n2, y\n',
    NDJSON: '{"a":"1","b":"x"}\r\n\n{"a":"2","b":"y"}',
    'a JSON array': ' [\n {"a": "1", "b": "x"},\n {"a": "2", "b": "y"}\n]\n',
    'objects over several lines': '{\n  "a": "1",\n  "b": "x"\n}\n{\n  "a": "2",\n  "b": "y"\n}\n',
    'objects run together': '{"a":"1","b":"x"}{"a":"2","b":"y"}',
  };
  for (const [name, content] of Object.entries(spellings)) {
    t.strictSame(await recordsOf(content, { strict: true }), TWO_ROWS, name);
    t.strictSame(await recordsOf(content, { chunkSize: 1 }), TWO_ROWS, `${name}, a byte at a time`);
  }
});

t.test('a separator inside the cells does not win', async (t) => {
  t.strictSame(await recordsOf('a;b\n1,5;2,5\n'), [{ a: '1,5', b: '2,5' }]);
  t.strictSame(await recordsOf('1,5;2,5\n', { noHeader: true }), [{ 1: '1,5', 2: '2,5' }]);
  t.strictSame(await recordsOf('id,tags\n1,a;b;c\n'), [{ id: '1', tags: 'a;b;c' }]);
  t.strictSame(await recordsOf('last, first\tn\nDoe, Jo\t1\n'), [{ 'last, first': 'Doe, Jo', n: '1' }]);
});

t.test('nor does a comma in a name, or one that is punctuation', async (t) => {
  t.strictSame(await recordsOf('name;price, EUR\nx;1,5\n', { strict: true }), [{ name: 'x', 'price, EUR': '1,5' }]);
  t.strictSame(await recordsOf('id;street, town\n1;High St, Hull\n'), [{ id: '1', 'street, town': 'High St, Hull' }]);
  t.strictSame(await recordsOf('id,a; b\n1,x; y\n'), [{ id: '1', 'a; b': 'x; y' }]);
});

t.test('NDJSON under a banner is NDJSON', async (t) => {
  const log = `starting\nready\n${'{"a":1,"b":2}\n'.repeat(3)}`;
  await t.rejects(textOf(log), { line: 1, message: /malformed JSON/ });
  t.equal((await recordsOf(log, { rejects: '/dev/null' })).length, 3);
});

t.test('a single column stays whole', async (t) => {
  t.strictSame(await recordsOf('v\na b\nc|d\ne\n'), [{ v: 'a b' }, { v: 'c|d' }, { v: 'e' }]);
  t.strictSame(await recordsOf('v\n1,5\n2,25\n'), [{ v: '1,5' }, { v: '2,25' }]);
  t.strictSame(await recordsOf('v\n1,5\n2\n3\n', { decimal: ',' }), [{ v: '1,5' }, { v: '2' }, { v: '3' }]);
  t.strictSame(await recordsOf('v\na;b\nc;d\n', { skip: 0 }), [{ v: 'a;b' }, { v: 'c;d' }]);
});

t.test('a tie between two separators is told, and --delimiter settles it', async (t) => {
  t.match(await noticesOf('a,b|c\nx,y|z\n'), [/split at ",", though "\|" fits too; choose with --delimiter/]);
  t.strictSame(await recordsOf('a,b|c\nx,y|z\n', { delimiter: '|', strict: true }), [{ 'a,b': 'x,y', c: 'z' }]);
});

t.test('a bracket does not make a header JSON', async (t) => {
  t.strictSame(await recordsOf('[id],n\n1,2\n'), [{ '[id]': '1', n: '2' }]);
  t.strictSame(await recordsOf('{id},n\n1,2\n'), [{ '{id}': '1', n: '2' }]);
});

t.test('an object whose first line ends inside an array is one record', async (t) => {
  t.equal(await textOf('{"a": [\n{"b": 1},\n2\n]}\n'), '{"a":[{"b":1},2]}\n');
});

t.test('rows keep their separator, quotes and digits, and get LF', async (t) => {
  t.equal(await textOf('\ufeff"a";b\r\n"x\r\ny";007\r\n5" nail;1,50'), '"a";b\n"x\r\ny";007\n5" nail;1,50\n');
});
