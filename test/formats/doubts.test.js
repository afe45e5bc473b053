// Ambiguous files keep their plain reading and get a notice. Files that only resemble them get none.
import { gzipSync } from 'node:zlib';
import { cat } from 'rpart';
import t from 'tap';
import { scratch } from '../support/command.js';
import { noticesOf, runOn, textOf } from '../support/text.js';

async function isDoubted(t, content, notice, settling, options = {}) {
  const name = JSON.stringify(content.slice(-60));
  t.match(await noticesOf(content, options), { length: 1, 0: notice }, name);
  await t.rejects(textOf(content, { ...options, strict: true }), { code: 'STRICT' });
  for (const more of settling) t.strictSame(await noticesOf(content, { ...options, ...more }), [], JSON.stringify(more));
}

async function areClean(t, contents, options) {
  for (const content of contents) t.strictSame(await noticesOf(content, options), [], JSON.stringify(content.slice(-60)));
}

t.test('two stray quotes', async (t) => {
  const rows = '1,"Go west,5\n2,Plain,6\n3,Pipe 12",7\n';
  const settling = [{ quote: false }, { quote: '"' }];
  await isDoubted(t, `id,title,n\n${rows}${rows}`, /line 2: .*--no-quote/, settling);
  await isDoubted(t, `id,title,n\n${'0,x,0\n'.repeat(20_000)}${rows}`, /line 20002: .*--no-quote/, settling);
  await isDoubted(t, `id,title,n\n${rows}`.replaceAll(',', '\t').replaceAll('\n', '\r\n'), /--no-quote/, settling);
  await areClean(t, ['id,address\n1,"1 Elm St\nSalem, OR"\n', 'a,b,c\n1,"x\ny",2\n', 'a\n"x\ny"\n', 'a,b\n1,"x\n\ny,z"\n']);
});

t.test('a header that is one more row', async (t) => {
  const columns = [
    ['bc01', 'bc04', 'bc01'],
    ['2024-01-05', '2024-02-11'],
    ['5/3/2024', '11/3/2024'],
    ['5 Mar 2024', '11 April 2024'],
    ['09:30', '10:45:07'],
    ['ann@example.com', 'bo@example.org'],
    ['10.0.0.1', '192.168.1.20'],
    ['https://example.com/a', 'http://example.org'],
    ['12 Elm Street', '7 Mill Rd'],
  ];
  for (const cells of columns) {
    const table = cells.map((cell, index) => `row${index}\t${cell}\n`).join('');
    await isDoubted(t, table, /line 1 .* looks like data.*--no-header/, [{ header: false }, { skip: 0 }]);
  }
  await areClean(t, [
    'land,2024-01-01,2024-02-01\nFR,1,2\nDE,3,4\n',
    'name,length\nname,4\nid,2\n',
    'email,date\nann@example.com,2024-01-05\n',
    'who,09:30\nann,in\nbo,out\n',
    ',v\n,a\n,b\n',
  ]);
});

t.test('cells in single quotes', async (t) => {
  for (const table of ["id,name\n1,'Jo'\n2,'Al'\n", "'id','name'\n1,Jo\n"])
    await isDoubted(t, table, /single quotes.*--quote/, [{ quote: "'" }, { quote: '"' }, { quote: false }]);
  await t.rejects(textOf("id,name\n1,'Doe, Jo'\n2,'Roe, Al'\n", { strict: true }), { message: /single quotes/ });
  await areClean(t, ["id,title\n1,'Tis\n2,O'Neil\n", "id,title\n1,'Salem'\n2,It\n", "id,zip\n1,'00501\n2,'00544\n"]);
});

t.test('one JSON object around its rows', async (t) => {
  const features = (count) => Array.from({ length: count }, (_, id) => ({ type: 'Feature', id, at: [id, id] }));
  const settling = [{ records: 'data.features' }, { format: 'json' }];
  for (const text of [
    JSON.stringify({ data: { features: features(3) } }, null, 2),
    JSON.stringify({ data: { features: features(3000) } }),
  ])
    await isDoubted(t, text, /"data.features".*--records/, settling);
  const itemPerLine = `{"data":{"features":[${features(3000)
    .map((item) => JSON.stringify(item))
    .join(',\n')}]}}`;
  await isDoubted(t, itemPerLine, /--records/, settling);
  const page = (count) => `${JSON.stringify({ items: features(count) })}\n`;
  await areClean(t, [
    page(3).repeat(2),
    page(3000).repeat(2),
    '{"v":[1,2,3,4,5,6]}',
    `{"text":"${'x'.repeat(50)}","tags":[{"a":1}]}`,
  ]);
  await t.rejects(textOf(page(3000), { maxRecord: '10KB' }), { message: /--max-record.*--records/ });
});

t.test('runs of spaces', async (t) => {
  await t.rejects(textOf('A B\n1   90\n  1 10\n', { delimiter: ' ', strict: true }), { message: /--delimiter whitespace/ });
  await isDoubted(t, 'A  B\n1  2\n', /runs of spaces/, [{ delimiter: 'whitespace' }], { delimiter: ' ' });
  await areClean(t, ['a b c\n1  3\n4 5 6\n', 'a b\n"x  y" 1\n'], { delimiter: ' ' });
});

t.test('a row of totals at the end of a file', async (t) => {
  const noticesOfFile = async (content, options, name = 'in.csv') => {
    const folder = scratch(t, { [name]: content });
    return (await runOn(cat, [], { input: folder.path(name.split('/')[0]), ...options })).notices;
  };
  const top = 'city,kind,n\nOslo,a,1\nRome,b,2\n';
  const notice = { length: 1, 0: /last row of .* starts with .*--skip-last/ };
  for (const last of ['Total,,3\n', '"TOTAL:",,3', ',Grand Total,3\r\n\r\n', 'Summe,,3\n', 'Total (2 rows),,3\n', '合計,,3\n'])
    t.match(await noticesOfFile(top + last), notice, last);
  t.match(await noticesOfFile(gzipSync(`${top}${'Bern,c,0\n'.repeat(20_000)}Total,,3\n`)), notice, 'compressed');
  t.match(scratch(t, { 'in.csv': `${top}Total,,3\n` }).shell('rpart cat < in.csv').stderr, notice[0], 'on standard input');
  for (const skipLast of [0, 1]) t.strictSame(await noticesOfFile(`${top}Total,,3\n`, { skipLast }), []);
  for (const last of [
    'Total Recall,film,3\n',
    'Totally,,3\n',
    'Total,,3\nBern,c,4\n',
    'Bern,Total,3\n',
    'Total,a,1\nTotal,b,2\n',
  ])
    t.strictSame(await noticesOfFile(top + last), [], last);
  t.strictSame(await noticesOfFile(`${top}Total,,3\n`, {}, 'd/part-00000.csv'), [], 'a part ends anywhere');
});
