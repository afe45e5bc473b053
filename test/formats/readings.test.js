// Ordinary files that are read right with no flag, and get a notice that names the flag for the other reading.
import { aggregate, cat, parseRecords } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { chunked, noticesOf, recordsOf, runOn, textOf } from '../support/text.js';

const one = (notice) => ({ length: 1, 0: notice });

t.test('a header that comes again is skipped', async (t) => {
  for (const again of ['k,v', '\ufeffk,v', '"k","v"', '\ufeff"k",v', '"k" ,v', 'k,v\r']) {
    const result = await runOn(cat, `k,v\na,1\n${again}\nb,2\n${again}\n`);
    t.match(result, { text: /^k,v\na,1\nb,2\n$/, notices: one(/line 3: .*--keep-headers.*--no-header/) }, JSON.stringify(again));
    t.equal(result.stats.rowsIn, 2);
  }
  const joined = 'k,v\na,1\nk,v\n';
  for (const options of [{ keepHeaders: true }, { header: false }])
    t.equal(await textOf(joined, { ...options, strict: true }), joined);
  await t.rejects(textOf(joined, { strict: true }), { code: 'STRICT' });
  t.equal(await textOf('k,n\nk,1\nK,2\nkk,3\n', { strict: true }), 'k,n\nk,1\nK,2\nkk,3\n', 'rows that only start alike stay');
  t.match(await runOn(cat, 'k\na\nk\n'), { text: 'k\na\nk\n', notices: one(/--no-header/) }, 'one column is too little to go by');
});

t.test('a dataset keeps a row that equals its header', async (t) => {
  const folder = scratch(t);
  await cat({ input: chunked('k,v\na,1\nk,v\n'), out: folder.path('d'), keepHeaders: true });
  t.equal(await textOf([], { input: folder.path('d'), strict: true }), 'k,v\na,1\nk,v\n');
});

t.test('row names are a first column with an empty name', async (t) => {
  const tables = [
    ['"x";"y"\n"r1";1;10\n"r2";2;20\n', '"";"x";"y"\n"r1";1;10\n"r2";2;20\n'],
    ['x\ty\nr1\t1\t10\nr2\t2\t\n', '\tx\ty\nr1\t1\t10\nr2\t2\t\n'],
    ['"x" "y"\n"r 1" 1 10\n', '"" "x" "y"\n"r 1" 1 10\n'],
  ];
  for (const [table, text] of tables) {
    t.match(await runOn(cat, table), { text, notices: one(/row names; --ragged/) });
    t.has((await recordsOf(table))[0], { x: '1', y: '10' });
  }
  t.equal(await textOf(tables[0][0].repeat(2)), `${tables[0][1]}"r1";1;10\n"r2";2;20\n`, 'their header may come again');
  t.match(await runOn(cat, tables[0][0], { ragged: true }), { text: tables[0][0], notices: one(/wider than the header/) });
});

t.test('other long rows are not row names', async (t) => {
  for (const table of ['a,b\n1,2,3\n', 'a,b\n1,2,3\n4,5\n', 'Sales, 2024\ncity,n,m\nOslo,1,2\n'])
    await t.rejects(textOf(table), { code: 'BAD_RECORD', line: 2 }, JSON.stringify(table));
  t.equal(await textOf('a,b\n1,2,\n3,4,"\n"\n'), 'a,b\n1,2\n3,4\n', 'a blank last cell is dropped');
});

t.test('quotes are plain text in a TSV that is even only without them', async (t) => {
  for (const title of ['"Go" west', '"Go west']) {
    const table = `id\ttitle\n${'1\tPlain\n'.repeat(500)}2\t${title}\n3\tlast\n`;
    t.equal((await recordsOf(table)).at(-2).title, title);
    t.match(await runOn(cat, table), { text: table, notices: one(/--quote '"'/) });
    await t.rejects(textOf(table, { quote: '"' }), { code: 'BAD_RECORD', line: 502 });
  }
  t.equal((await recordsOf(`a\tb\n1\t"open\n${'2\tplain\n'.repeat(10_000)}`)).length, 10_001, 'a quote that outlasts the sample');
  t.strictSame(await recordsOf('a\tb\n1\t"x ""y"""\n', { strict: true }), [{ a: '1', b: 'x "y"' }], 'good quotes are quotes');
  await t.rejects(textOf('a\tb\n1\t"x\ty"\n2\t"z" w\n'), { code: 'BAD_RECORD', line: 3 }, 'uneven either way');
});

t.test('a backslash or a space before a quote is read as meant, where it must be', async (t) => {
  const cells = [
    ['"say \\"hi\\""', 'say "hi"'],
    ['"5\\", long"', '5", long'],
    [' "Doe, Jo"', 'Doe, Jo'],
    ['  "a, \\"b\\""', 'a, "b"'],
  ];
  for (const [cell, b] of cells) {
    const table = `a,b\n1,plain\n2,${cell}\n`;
    t.strictSame((await recordsOf(table))[1], { a: '2', b }, cell);
    t.match(await runOn(cat, table), { text: table, notices: one(/--escape/) });
    await t.rejects(textOf(table, { escape: '"' }), { code: 'BAD_RECORD', line: 3 });
  }
  t.strictSame(await noticesOf('a,b\n1,x\n2, "Doe, Jo"\n', { quote: '"' }), [], '--quote confirms the spaces');
  t.strictSame(
    await recordsOf('a,b\n"C:\\", "x"\n', { strict: true }),
    [{ a: 'C:\\', b: ' "x"' }],
    'a well-formed file is left alone',
  );
});

t.test('files that start alike are each read as their rows require', async (t) => {
  const tables = ['"a","b"\n1,"C:\\"\n', '"a","b"\n2,"x\\"y"\n', '"a","b"\n"r",3,z\n', '"a","b"\n4,"D:\\"\n'];
  const rows = (await recordsOf(tables)).map(({ a, b }) => `${a} ${b}`);
  t.strictSame(rows, ['1 C:\\', '2 x"y', '3 z', '4 D:\\']);
});

t.test("Python's NaN and Infinity pass through JSON", async (t) => {
  const lines = '{"v":NaN}\n{"v":[Infinity, -Infinity],"s":"a:NaN"}\n';
  t.equal(await textOf(lines, { strict: true }), lines);
  t.equal(await textOf('[{"v": NaN}, {"v": -Infinity}]', { to: 'csv' }), 'v\nNaN\n-Infinity\n');
  t.strictSame(await parseRecords().end(lines).toArray(), [{ v: NaN }, { v: [Infinity, -Infinity], s: 'a:NaN' }]);
  await t.rejects(runOn(aggregate, '{"v":1}\n{"v":NaN}\n', { sum: 'v' }), { code: 'BAD_VALUE', value: 'NaN' });
  t.equal((await runOn(aggregate, '{"v":1}\n{"v":NaN}\n', { sum: 'v', null: 'NaN' })).text, '{"v_sum":1}\n');
  for (const word of ['None', 'Inf', '-NaN', 'NaNa']) await t.rejects(textOf(`{}\n{"v":${word}}\n`), { line: 2 }, word);
});

t.test('a last row with no row end is whole if the row before is as short', async (t) => {
  t.match(await runOn(cat, 'a,b,c\n1,2\n3,4'), { text: 'a,b,c\n1,2,\n3,4,\n', notices: one(/2 rows made as wide/) });
  for (const table of ['a,b,c\n1,2\n3', 'a,b,c\n1,2\n1,2,3\n3,4', 'a,b,c\n3,4'])
    await t.rejects(textOf(table), { message: /cut off/ }, JSON.stringify(table));
});

t.test('parts with no extension are data', async (t) => {
  const names = [
    '000000_0',
    '000000_0_copy_1',
    '0000_part_00',
    '20240105_101500_00042_ab3xz_bucket-00000',
    'export-000000000001',
    'run-1700000000000-part-r-00000',
    'venue_0001_part_03',
  ];
  const folder = scratch(t, { ...Object.fromEntries(names.map((name) => [`d/${name}`, `${name},1\n`])), 'd/README': 'words\n' });
  const { text, notices } = await runOn(cat, [], { input: folder.path('d'), header: false });
  t.strictSame(text.match(/^[^,\n]+/gm).sort(), names);
  t.match(notices, one(/passed over "[^"]*README", which/));
});
