// The options for text that is not standard CSV or a list of JSON records. The fuzzer cuts such text at every kind of place.
import { aggregate, cat, parseRecords, partition, sort } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { chunked, recordsOf, runOn, textOf } from '../support/text.js';

t.test('--quote names the quote character, which the output keeps', async (t) => {
  const table = `'id',name\n2,'Doe, Jo'\n1,'it''s "x"'\n3,'b'\n4,b\n`;
  const quote = "'";
  t.strictSame((await recordsOf(table, { quote })).slice(0, 2), [
    { id: '2', name: 'Doe, Jo' },
    { id: '1', name: `it's "x"` },
  ]);
  t.equal(await textOf(table, { quote, strict: true }), table);
  t.equal((await runOn(aggregate, table, { quote, by: 'name' })).text, `name,count\n'Doe, Jo',1\nb,2\n'it''s "x"',1\n`);
  t.equal(await textOf(table, { quote, to: 'csv' }), 'id,name\n2,"Doe, Jo"\n1,"it\'s ""x"""\n3,b\n4,b\n');
  t.equal(await textOf('a,b\n=1,x\n', { quote, escapeFormulas: true }), "a,b\n'''=1',x\n");

  const folder = scratch(t);
  await partition({ input: chunked(table), quote, partitions: 1, out: folder.path('d') });
  t.equal(JSON.parse(folder.read('d/_manifest.json')).version, 2);
  t.strictSame(await recordsOf([], { input: folder.path('d') }), await recordsOf(table, { quote }), 'a dataset remembers it');
});

t.test('--relax-quotes mends the cells that need it, and no others', async (t) => {
  const table = 'n;c\n"AL "MICK" SELF";"ACME; INC"\n"plain";5" nail\n';
  t.equal(await textOf(table, { relaxQuotes: true, strict: true }), 'n;c\n"""AL ""MICK"" SELF""";"ACME; INC"\n"plain";5" nail\n');
  t.strictSame(
    await recordsOf('"a"1;"b"2\n"c"3;4\n', { relaxQuotes: true }),
    [{ '"a"1': '"c"3', '"b"2': '4' }],
    'in the header too',
  );
  await t.rejects(textOf(`${table}x;y;z\n`, { relaxQuotes: true }), { code: 'BAD_RECORD', line: 4, message: /3 cells/ });
  await t.rejects(textOf(`${table}x;"y\n`, { relaxQuotes: true }), { line: 4, message: /unclosed quote/ });
  await t.rejects(textOf(`${table}x;"${'y'.repeat(3e6)}`, { relaxQuotes: true, maxRecord: 100 }), {
    line: 4,
    message: /--max-record/,
  });
});

t.test('--row-end makes other line breaks part of a cell', async (t) => {
  t.equal(await textOf('a;b\r\n1;x\ny\r\n2;z\r\n', { rowEnd: 'crlf', strict: true }), 'a;b\n1;"x\ny"\n2;z\n');
  t.strictSame(await recordsOf('a\tb\n"1\tx\ry\n', { rowEnd: 'lf', quote: false }), [{ a: '"1', b: 'x\ry' }]);
  t.strictSame(await recordsOf('two\nlines\ra,b\r1,2', { rowEnd: 'cr', skip: 1 }), [{ a: '1', b: '2' }]);
  t.strictSame(await recordsOf('1%\r2%\n"done"\n', { rowEnd: 'lf', format: 'lines' }), [{ 1: '1%\r2%' }, { 1: '"done"' }]);
  await t.rejects(textOf(`a,b\r\n${'1,2\n'.repeat(600_000)}`, { rowEnd: 'crlf', maxRecord: 100 }), { message: /--max-record/ });
});

t.test('--delimiter whitespace splits at runs, and writes one space', async (t) => {
  const options = { delimiter: 'whitespace', comment: '#', strict: true };
  const table = '#  kept  as it is\n  PID \t CMD  \n\n   12   "a  b"\n7\t\tsh\r\n';
  t.equal((await runOn(sort, table, { ...options, by: 'PID' })).text, '#  kept  as it is\nPID CMD\n7 sh\n12 "a  b"\n');
  t.equal(
    await textOf('   x   y\nr1 1   2\nr2 3   4\n', { delimiter: 'whitespace' }),
    '"" x y\nr1 1 2\nr2 3 4\n',
    'as R prints a table',
  );
  const folder = scratch(t);
  const rejects = folder.path('bad');
  t.equal(await textOf('a b\n1  "x\n2   y\n', { delimiter: 'whitespace', rejects }), 'a b\n2 y\n', 'it goes on after a bad row');
  t.has(JSON.parse(folder.read('bad')), { line: 2, text: '1  "x' });
});

t.test('--skip-last passes over rows, good or bad, at the end of each input', async (t) => {
  const table = 'k,n\na,1\n"Total\nof all",1\n\n"Made" by x, on y, at z\n,\n';
  t.equal(await textOf([table, table], { skipLast: 2, strict: true }), 'k,n\na,1\na,1\n');
  t.equal(await textOf(table, { skipLast: 9 }), 'k,n\n');
  t.equal(await textOf('{"a":1}\n{"a":2}\n{"cut', { skipLast: 1 }), '{"a":1}\n{"a":2}\n');
  t.equal(await textOf('{"d":[{"a":1},\n{"a":"}"}]}', { skipLast: 1, records: 'd' }), '{"a":1}\n');
  const long = `k,n\n${'a,1\n'.repeat(300_000)}`;
  const folder = scratch(t, { 'in.csv': long });
  t.equal((await runOn(aggregate, [], { input: folder.path('in.csv'), skipLast: 100_000, sum: 'n' })).text, 'n_sum\n200000\n');
  await t.rejects(textOf(long, { skipLast: 1e9, maxRecord: 100 }), { code: 'BAD_INPUT', message: /--skip-last.*--max-record/ });
});

t.test('--records reads the array at a path, tokens unchanged', async (t) => {
  const items = ['{"id":9007199254740993,"s":"\\u00e9\\/]"}', '{"id":2.50,"v":NaN}'];
  const lines = items.map((item) => `${item}\n`).join('');
  const documents = [
    ['data.items', `{"items":[1],"mean":NaN,"data":{"note":"[","items":[${items}]},"next":[{}]}`],
    ['.data[]', `{"data": [\n${items.join(',\n')}\n]}\n`],
    ['a.b', `{"a.b":[${items}]}`],
    ['pages.1.é', `{"pages":[{"é":[{}]},{"\\u00e9":[${items}]}]}`],
    ['data', items.map((item) => `{"data":[${item}]}\n`).join('')],
  ];
  for (const [records, text] of documents) t.equal(await textOf(text, { records, strict: true }), lines, records);
  t.strictSame(await parseRecords({ records: 'd' }).end('{"d":[{"a":1}]}').toArray(), [{ a: 1 }]);
  const folder = scratch(t, { 'in.json': `{"d":[${'{"n":1},'.repeat(100_000)}{"m":2}]}` });
  const options = { input: folder.path('in.json'), records: 'd', maxRecord: 100, to: 'csv' };
  t.equal((await runOn(cat, [], options)).text.slice(-6), '1,\n,2\n', 'larger than a record, and read twice');
});

t.test('--records names what is wrong, and where', async (t) => {
  const faults = [
    ['{"d":{"items":[]},"e":[]}', { code: 'UNKNOWN_COLUMN', message: /no array at "d".*"d.items", "e"/ }],
    ['{"d":[{}]}\n{"error":"busy"}\n', { code: 'BAD_RECORD', line: 2, message: /no array at "d"/ }],
    ['{\n"d":[\n{},\n{"a":01}]}', { code: 'BAD_RECORD', line: 4, message: /malformed JSON at "1/ }],
    ['{"d":[\n1]}', { line: 2, message: /must be an object/ }],
    ['{"d":[{}\n],\n"e":oops}', { code: 'BAD_RECORD', line: 3, message: /malformed JSON/ }],
    ['{"d":[{}', { code: 'BAD_RECORD', message: /cut off/ }],
    ['{"d":[{}],"e":', { code: 'BAD_RECORD', message: /cut off/ }],
    ['a,b\n1,2\n', { code: 'BAD_RECORD', message: /malformed JSON.*--records/ }],
  ];
  for (const [text, error] of faults) await t.rejects(textOf(text, { records: 'd' }), error, text);
});

t.test('options that cannot be are refused', async (t) => {
  const bad = [
    { quote: 'ab' },
    { quote: ',' },
    { quote: '|', delimiter: '|' },
    { quote: "'", noQuote: true },
    { relaxQuotes: true, quote: false },
    { rowEnd: 'nul' },
    { skipLast: -1 },
    { records: '' },
    { records: 'd', format: 'csv' },
  ];
  for (const options of bad) await t.rejects(textOf('a\n', options), { code: 'BAD_OPTION' }, JSON.stringify(options));
});
